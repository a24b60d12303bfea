import { action } from "../common/action.ts";
import { DendroError } from "../common/error.ts";
import type { Data, Dataset } from "../data/dataset.ts";
import { isFrame } from "../data/polars_internals.ts";
import type { Chart } from "../display/charts/chart.ts";
import { lossChart, type LossCurve } from "../display/charts/loss.ts";
import { lossOf } from "../models/auto/boosting_learning.ts";
import type { AutoGBTRegressorParams } from "../models/auto/params.ts";
import { GBTRegressionModel } from "../models/gbt.ts";
import { lossCurve } from "../models/loss_curve.ts";
import type { TreeModel } from "../models/tree_model.ts";
import type { Traceable } from "../pipeline/lineage.ts";
import { coreOf } from "../models/core.ts";
import type { Loss } from "../tree/gradient/objectives.ts";
import type { SparkLoss } from "../tree/objective.ts";

const ACT = "draw the loss";

const SPARK_LOSS_NAMES: Readonly<Record<SparkLoss, string>> = {
  squared: "squared loss",
  absolute: "absolute loss",
  logistic: "logistic loss (2 × log loss)",
};
const LOSS_NAMES: Readonly<Record<Loss["name"], string>> = {
  ...SPARK_LOSS_NAMES,
  huber: "absolute loss",
  quantile: "pinball loss",
  poisson: "Poisson deviance",
  logistic: "log loss",
  softmax: "log loss",
};

/**
 * Draws a boosted model's loss after each of its trees, as `evaluateEachIteration` gives it.
 *
 * @param data One table, or several by name, such as `{ train, test }`.
 * @example The loss falls with each tree
 * ```ts
 * import assert from "node:assert/strict";
 * import { GBTClassifier, pl, plotLoss } from "@dendro/dendro";
 *
 * const train = pl.DataFrame({ x: [1, 2, 3, 4], label: [false, false, true, true] });
 * const model = await new GBTClassifier({ maxIter: 3 }).fit(train);
 * const [{ losses }] = (await plotLoss(model, { train })).data;
 * assert.ok(losses[2] < losses[0]);
 * ```
 */
export function plotLoss(
  model: Traceable,
  data: Data | Readonly<Record<string, Data>>,
): Promise<Chart<LossCurve[]>> {
  return action(() => {
    const { tree, description, prepare } = coreOf(model, ACT);
    if (description.ensemble.isAveraged) {
      throw new DendroError(
        `Cannot ${ACT}: ${description.title} has no iterations; ` +
          "fit a boosted model, such as a GBTClassifier or an AutoGBTRegressor",
      );
    }
    const tables = Object.entries(isNamed(data) ? data : { data })
      .map(([name, table]) => [name, prepare(table)] as const);
    return drawLoss(tree, tables, description.target);
  });
}

/** The tables are as the tree model meets them. */
export async function drawLoss(
  tree: TreeModel,
  tables: readonly (readonly [string, Dataset])[],
  target: string,
): Promise<Chart<LossCurve[]>> {
  const { chosen, classes, ensemble } = tree.learned,
    params = tree.params as Partial<AutoGBTRegressorParams>;
  const loss = chosen
    ? lossOf(params, classes.length)
    : tree instanceof GBTRegressionModel
    ? tree.params.lossType
    : "logistic";
  const curves = [];
  for (const [name, table] of tables) {
    curves.push({ name, losses: await lossCurve(tree, table, loss) });
  }
  const mean = tree.params.weightCol ? "Weighted mean" : "Mean";
  const name = typeof loss === "string"
    ? SPARK_LOSS_NAMES[loss]
    : LOSS_NAMES[loss.name];
  return lossChart(
    curves,
    `${mean} ${name}`,
    target,
    ensemble.numOutputs > 1 ? "round" : "tree",
  );
}

function isNamed(data: unknown): data is Readonly<Record<string, Data>> {
  return Object.getPrototypeOf(data ?? 0) === Object.prototype &&
    !isFrame(data) &&
    Object.keys(data as object).length > 0;
}
