import { checkOptions, COLUMN } from "../common/options.ts";
import type { Data } from "../data/dataset.ts";
import { modelFigure } from "../display/tree/figure.ts";
import { ClassificationModel } from "../models/classification_model.ts";
import type { Traceable } from "../pipeline/lineage.ts";
import { TunedModel } from "../pipeline/tuning/tuned_model.ts";
import { seenClasses } from "../tree/ensemble.ts";
import { drawConfusion } from "./confusion_matrix.ts";
import { drawCurves, rankingsOf } from "./curves.ts";
import { compareClasses, compareNumbers, type Comparison } from "./metrics.ts";
import { plotImportances } from "./plot_importances.ts";
import { drawLoss } from "./plot_loss.ts";
import { plotTuning } from "./plot_tuning.ts";
import { type Scored, scoredOf } from "./predictions.ts";
import { Report, type ReportCharts } from "./report_figure.ts";
import { drawResiduals } from "./residuals.ts";
import { type Core, coreOf } from "../models/core.ts";

/** How {@linkcode report} counts the rows. */
export interface ReportOptions {
  /** A column of row weights. Without one, each row weighs 1, however the model was fitted. */
  weightCol?: string;
}

/** How well a model predicts, in figures and in the charts that suit its task. */
interface Verdict extends Comparison {
  readonly charts: Omit<ReportCharts, "importances">;
  readonly rows: string;
}

const ACT = "make the report";

/**
 * How well a model does on some rows, best those that it was not fitted on: its metrics beside a
 * trivial baseline, the charts that suit its task, its importances, its tree and its parameters.
 *
 * @example The metrics are plain data too
 * ```ts
 * import assert from "node:assert/strict";
 * import { DecisionTreeClassifier, pl, report } from "@dendro/dendro";
 *
 * const data = pl.DataFrame({ age: [20, 30, 40, 70], label: ["no", "no", "no", "yes"] });
 * const model = await new DecisionTreeClassifier().fit(data);
 * const { metrics, baseline } = await report(model, data);
 * assert.equal(metrics.accuracy, 1);
 * assert.equal(baseline.accuracy, 0.75);
 * ```
 */
export async function report(
  model: Traceable,
  data: Data,
  options: ReportOptions = {},
): Promise<Report> {
  checkOptions(ACT, options, { weightCol: COLUMN });
  const core = coreOf(model, ACT), { tree, description } = core;
  const { weightCol } = options, prepared = core.prepare(data);
  const judge = tree instanceof ClassificationModel
    ? judgeClassifier
    : judgeRegressor;
  const verdict = await judge(core, prepared, weightCol);
  const charts = {
    ...verdict.charts,
    ...!description.ensemble.isAveraged && {
      loss: await drawLoss(
        tree.copy({ weightCol: weightCol ?? "" }),
        [["data", prepared]],
        description.target,
      ),
    },
    ...model instanceof TunedModel && { tuning: await plotTuning(model) },
    importances: await plotImportances(model, { top: 10 }),
  };
  return new Report({
    ...verdict,
    charts,
    tree: modelFigure(
      description,
      description.ensemble.trees.length === 1 ? {} : { tree: 0 },
    ),
    stage: tree,
  });
}

async function judgeClassifier(
  core: Core,
  data: Data,
  weightCol: string | undefined,
): Promise<Verdict> {
  const tree = core.tree as ClassificationModel;
  // A model may have been told to write neither column.
  const predictionCol = tree.params.predictionCol || "prediction";
  const probabilityCol = tree.params.probabilityCol || "probability";
  const output = tree.copy({ predictionCol, probabilityCol }).transform(data);
  const predicted = await scoredIn(core, output, predictionCol, weightCol);
  const ranked = await scoredIn(core, output, probabilityCol, weightCol);
  const confusionMatrix = await drawConfusion(predicted, ACT);
  const seen = seenClasses(tree.learned.ensemble), isBinary = seen.length === 2;
  const rankings = await rankingsOf(
    ranked,
    isBinary ? tree.classes[seen[1]] : undefined,
    ACT,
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

async function judgeRegressor(
  core: Core,
  data: Data,
  weightCol: string | undefined,
): Promise<Verdict> {
  const predictionCol = core.tree.params.predictionCol || "prediction";
  const output = core.tree.copy({ predictionCol }).transform(data);
  const scored = await scoredIn(core, output, predictionCol, weightCol);
  const residuals = await drawResiduals(scored, ACT);
  return {
    ...await compareNumbers(scored, residuals.data, ACT),
    charts: { residuals },
    rows: scored.rows,
  };
}

/** One of the tree model's columns, in the names that the whole pipeline gives. */
async function scoredIn(
  { tree, description: { target, classes } }: Core,
  output: Data,
  column: string,
  weightCol: string | undefined,
): Promise<Scored> {
  const { labelCol } = tree.params;
  const scored = await scoredOf(
    output,
    { labelCol, weightCol },
    column,
    "prediction",
    ACT,
  );
  const names = new Map(
    tree.learned.classes.map((label, i) => [label, classes[i]]),
  );
  return {
    ...scored,
    target,
    nameOf: (label) => names.get(label) ?? scored.nameOf(label),
  };
}
