import { DendroError } from "../common/error.ts";
import type { Data, Dataset } from "../data/dataset.ts";
import { isFrame } from "../data/polars_internals.ts";
import type { Chart } from "../display/charts/chart.ts";
import { lossChart, type LossCurve } from "../display/charts/loss.ts";
import { GBTRegressionModel } from "../models/gbt.ts";
import { lossCurve } from "../models/loss_curve.ts";
import type { TreeModel } from "../models/tree_model.ts";
import type { Traceable } from "../pipeline/lineage.ts";
import { coreOf } from "../models/core.ts";

const ACT = "draw the loss";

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
export async function plotLoss(
  model: Traceable,
  data: Data | Readonly<Record<string, Data>>,
): Promise<Chart<LossCurve[]>> {
  const { tree, description, prepare } = coreOf(model, ACT);
  if (description.ensemble.isAveraged) {
    throw new DendroError(
      `Cannot ${ACT}: ${description.title} has no iterations; ` +
        "fit a GBTClassifier or a GBTRegressor",
    );
  }
  const tables = Object.entries(isNamed(data) ? data : { data })
    .map(([name, table]) => [name, prepare(table)] as const);
  return await drawLoss(tree, tables, description.target);
}

/** The tables are as the tree model meets them. */
export async function drawLoss(
  tree: TreeModel,
  tables: readonly (readonly [string, Dataset])[],
  target: string,
): Promise<Chart<LossCurve[]>> {
  const loss = tree instanceof GBTRegressionModel
    ? tree.params.lossType
    : "logistic";
  const curves = [];
  for (const [name, table] of tables) {
    curves.push({ name, losses: await lossCurve(tree, table, loss) });
  }
  const mean = tree.params.weightCol ? "Weighted mean" : "Mean";
  const aside = loss === "logistic" ? " (2 × log loss)" : "";
  return lossChart(curves, `${mean} ${loss} loss${aside}`, target);
}

function isNamed(data: unknown): data is Readonly<Record<string, Data>> {
  return data?.constructor === Object && !isFrame(data) &&
    Object.keys(data as object).length > 0;
}
