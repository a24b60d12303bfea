import { Notices } from "../common/notice.ts";
import type { Data } from "../data/dataset.ts";
import type { AutoParams } from "../models/auto/params.ts";
import { ClassificationModel } from "../models/classification_model.ts";
import type { Core } from "../models/core.ts";
import { seenClasses } from "../tree/ensemble.ts";
import { drawConfusion } from "./confusion_matrix.ts";
import { drawCoverage } from "./coverage.ts";
import { drawCurves, rankingsOf } from "./curves.ts";
import { compareClasses, compareNumbers, type Comparison } from "./metrics.ts";
import { scoredOf, type ScoredRows } from "./predictions.ts";
import type { ReportCharts } from "./report_figure.ts";
import { drawResiduals } from "./residuals.ts";

export const REPORT_ACT = "make the report";

/** How well a model predicts, in figures and in the charts that suit it. */
export interface Performance extends Comparison {
  readonly charts: Omit<ReportCharts, "importances">;
  readonly rows: string;
}

/** `data` holds the rows as the tree model meets them. */
export function performanceOf(
  core: Core,
  data: Data,
  weightCol?: string,
): Promise<Performance> {
  return core.tree instanceof ClassificationModel
    ? classifierPerformance(core, data, weightCol)
    : regressorPerformance(core, data, weightCol);
}

async function classifierPerformance(
  core: Core,
  data: Data,
  weightCol?: string,
): Promise<Performance> {
  const tree = core.tree as ClassificationModel;
  // A model may have been told to write neither column.
  const predictionCol = tree.params.predictionCol || "prediction";
  const probabilityCol = tree.params.probabilityCol || "probability";
  const output = tree.copy({ predictionCol, probabilityCol }).transform(data);
  const predicted = await scoredIn(core, output, predictionCol, weightCol);
  const ranked = await scoredIn(core, output, probabilityCol, weightCol);
  const confusionMatrix = await drawConfusion(predicted, REPORT_ACT);
  const seen = seenClasses(tree.learned.ensemble), isBinary = seen.length === 2;
  const rankings = await rankingsOf(
    ranked,
    isBinary ? tree.classes[seen[1]] : undefined,
    REPORT_ACT,
  );
  const [rocCurve, prCurve] = rankings.length === 0
    ? []
    : (["roc", "pr"] as const)
      .map((kind) => drawCurves(kind, ranked, rankings));
  const binary = rocCurve && isBinary
    ? { roc: rocCurve.data[0], pr: prCurve.data[0] }
    : undefined;
  return {
    ...await compareClasses(ranked, confusionMatrix.data, binary),
    charts: { confusionMatrix, ...rocCurve && { rocCurve, prCurve } },
    rows: predicted.rows,
  };
}

async function regressorPerformance(
  core: Core,
  data: Data,
  weightCol?: string,
): Promise<Performance> {
  const predictionCol = core.tree.params.predictionCol || "prediction";
  const output = core.tree.copy({ predictionCol }).transform(data);
  const scored = await scoredIn(core, output, predictionCol, weightCol);
  const residuals = await drawResiduals(scored, REPORT_ACT);
  const comparison = await compareNumbers(scored, residuals.data, REPORT_ACT);
  const { interval } = core.description,
    { timeCol } = core.tree.params as Partial<AutoParams>;
  const coverage = interval &&
    await drawCoverage(scored, interval.level, timeCol, REPORT_ACT);
  return {
    ...comparison,
    metrics: {
      ...comparison.metrics,
      ...coverage && { coverage: coverage.data.coverage },
    },
    charts: { residuals, ...coverage && { coverage } },
    rows: scored.rows,
  };
}

/** One of the tree model's columns, in the names that the whole pipeline gives. */
async function scoredIn(
  { tree, description: { target, classes } }: Core,
  output: Data,
  column: string,
  weightCol?: string,
): Promise<ScoredRows> {
  const { labelCol } = tree.params;
  const scored = await scoredOf(
    output,
    { labelCol, weightCol },
    column,
    "prediction",
    REPORT_ACT,
  );
  const names = new Map(
    tree.learned.classes.map((label, i) => [label, classes[i]]),
  );
  return {
    ...scored,
    target,
    // The warnings say the same, in the names of the raw table.
    notices: Notices.muted(),
    nameOf: (label) => names.get(label) ?? scored.nameOf(label),
  };
}
