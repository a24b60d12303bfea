import { DendroError, quote } from "../common/error.ts";
import { Notices } from "../common/notice.ts";
import type { Label } from "../common/value.ts";
import type { Data } from "../data/dataset.ts";
import type { AutoParams } from "../models/auto/params.ts";
import { ClassificationModel } from "../models/classification_model.ts";
import type { Core } from "../models/core.ts";
import { seenClasses } from "../tree/ensemble.ts";
import { drawConfusion } from "./confusion_matrix.ts";
import { drawCoverage } from "./coverage.ts";
import { type ClassRanking, drawCurves, rankingsOf } from "./curves.ts";
import { compareClasses, compareNumbers, type Comparison } from "./metrics.ts";
import { scoredOf, type ScoredRows } from "./predictions.ts";
import type { ReportCharts } from "./report_figure.ts";
import { drawResiduals } from "./residuals.ts";

export const REPORT_ACT = "make the report";

/** How well a model predicts, in figures and in the charts that suit it. */
export interface Performance extends Comparison {
  readonly charts: Omit<ReportCharts, "importances">;
  readonly predicted: ScoredRows;
  /** For a classifier: its probabilities, and how they rank the classes that have curves. */
  readonly ranked?: ScoredRows;
  readonly rankings: readonly ClassRanking[];
}

/** `data` holds the rows as the tree model meets them. */
export async function performanceOf(
  core: Core,
  data: Data,
  weightCol?: string,
  { positiveLabel, act = REPORT_ACT }: { positiveLabel?: Label; act?: string } =
    {},
): Promise<Performance> {
  const { predicted, ranked } = await outputsOf(core, data, weightCol, act);
  if (ranked) {
    return classifierPerformance(core, predicted, ranked, positiveLabel, act);
  }
  if (positiveLabel === undefined) {
    return regressorPerformance(core, predicted, act);
  }
  throw new DendroError(
    `Cannot ${act}: positiveLabel is ${
      quote(positiveLabel)
    }, but a regressor has no classes; leave it out`,
  );
}

/** The tree model's predictions for some rows and, for a classifier, its probabilities. */
export async function outputsOf(
  core: Core,
  data: Data,
  weightCol: string | undefined,
  act: string,
): Promise<Pick<Performance, "predicted" | "ranked">> {
  const { tree } = core;
  // A model may have been told to write neither column.
  const predictionCol = tree.params.predictionCol || "prediction";
  const probabilityCol = tree instanceof ClassificationModel
    ? tree.params.probabilityCol || "probability"
    : undefined;
  const output = tree.copy({
    predictionCol,
    ...probabilityCol && { probabilityCol },
  })
    .transform(data);
  return {
    predicted: await scoredIn(core, output, predictionCol, weightCol, act),
    ranked: probabilityCol &&
      await scoredIn(core, output, probabilityCol, weightCol, act),
  };
}

async function classifierPerformance(
  core: Core,
  predicted: ScoredRows,
  ranked: ScoredRows,
  positiveLabel: Label | undefined,
  act: string,
): Promise<Performance> {
  const tree = core.tree as ClassificationModel;
  const confusionMatrix = await drawConfusion(predicted, act);
  const seen = seenClasses(tree.learned.ensemble), isBinary = seen.length === 2;
  const rankings = await rankingsOf(
    ranked,
    positiveLabel ?? (isBinary ? tree.classes[seen[1]] : undefined),
    act,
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
    predicted,
    ranked,
    rankings,
  };
}

async function regressorPerformance(
  core: Core,
  scored: ScoredRows,
  act: string,
): Promise<Performance> {
  const residuals = await drawResiduals(scored, act);
  const comparison = await compareNumbers(scored, residuals.data, act);
  const { interval } = core.description,
    { timeCol } = core.tree.params as Partial<AutoParams>;
  const coverage = interval &&
    await drawCoverage(scored, interval.level, timeCol, act);
  return {
    ...comparison,
    metrics: {
      ...comparison.metrics,
      ...coverage && { coverage: coverage.data.coverage },
    },
    charts: { residuals, ...coverage && { coverage } },
    predicted: scored,
    rankings: [],
  };
}

/** One of the tree model's columns, in the names that the whole pipeline gives. */
async function scoredIn(
  { tree, description: { target, classes } }: Core,
  output: Data,
  column: string,
  weightCol: string | undefined,
  act: string,
): Promise<ScoredRows> {
  const { labelCol } = tree.params;
  const scored = await scoredOf(
    output,
    { labelCol, weightCol },
    column,
    "prediction",
    act,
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
