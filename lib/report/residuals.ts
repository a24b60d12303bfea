import { action } from "../common/action.ts";
import { DendroError, quote } from "../common/error.ts";
import type { Data } from "../data/dataset.ts";
import type { Chart } from "../display/charts/chart.ts";
import { type Extent, padded } from "../display/charts/encodings.ts";
import {
  type Cluster,
  type PanelAxes,
  residualChart,
  type Residuals,
} from "../display/charts/residuals.ts";
import { RegressionEvaluator } from "../evaluation/regression_evaluator.ts";
import {
  type Bins,
  DensityJob,
  type Quantity,
  SummaryJob,
} from "./aggregates.ts";
import {
  predictedOf,
  type PredictionOptions,
  type ScoredRows,
} from "./predictions.ts";

const ACT = "draw the residuals";
/** Up to this many rows are dots, joined only where they would hide each other. */
const MOST_DOTS = 1000;
const DOT_BINS = 140;
const CELL_BINS = 40;

/**
 * Draws a regressor's predictions against the labels, and its residuals against the predictions.
 * Many rows are drawn as their density.
 *
 * @example Every prediction is 1 too low
 * ```ts
 * import assert from "node:assert/strict";
 * import { pl, residuals } from "@dendro/dendro";
 *
 * const chart = await residuals(pl.DataFrame({ label: [2, 4, 6], prediction: [1, 3, 5] }));
 * assert.equal(chart.data.bias, 1);
 * ```
 */
export function residuals(
  predictions: Data,
  options: PredictionOptions = {},
): Promise<Chart<Residuals>> {
  return action(async () => {
    const scored = await predictedOf(predictions, options, ACT);
    if (!scored.output.classes) return await drawResiduals(scored, ACT);
    throw new DendroError(
      `Cannot ${ACT}: column ${
        quote(scored.output.name)
      } comes from a classifier; ` +
        "use confusionMatrix()",
    );
  });
}

export async function drawResiduals(
  { data, output: { name: predictionCol }, labelCol, weightCol, target, rows }:
    ScoredRows,
  act: string,
): Promise<Chart<Residuals>> {
  const actual = { column: labelCol, minus: 0 };
  const predicted = { column: predictionCol, minus: 0 };
  const residual = { column: labelCol, minus: predictionCol };
  const [labels, predictions, errors] = await Promise.all(
    [actual, predicted, residual].map((quantity) =>
      data.plan.run(new SummaryJob(quantity, weightCol, act))
    ),
  );
  const evaluator = new RegressionEvaluator({
    labelCol,
    predictionCol,
    weightCol,
  });
  const [rmse, mae, r2] = await Promise.all(
    (["rmse", "mae", "r2"] as const).map((metricName) =>
      evaluator.evaluate(data, { metricName })
    ),
  );

  const isScatter = await data.count() <= MOST_DOTS;
  const numBins = isScatter ? DOT_BINS : CELL_BINS;
  const largestError = Math.max(-errors.min, errors.max);
  const both = padded([
    Math.min(labels.min, predictions.min),
    Math.max(labels.max, predictions.max),
  ]);
  const grids = {
    actual: { x: both, y: both },
    residual: {
      x: padded([predictions.min, predictions.max]),
      y: padded([-largestError, largestError]),
    },
    numBins,
    isScatter,
  };
  const bins = (quantity: Quantity, [start, end]: Extent): Bins => ({
    quantity,
    start,
    step: (end - start) / numBins,
    count: numBins,
  });
  const clustersOf = async (
    up: Quantity,
    { x, y }: PanelAxes,
  ): Promise<Cluster[]> => {
    const job = new DensityJob(bins(predicted, x), bins(up, y), weightCol, act);
    return (await data.plan.run(job)).filter(({ weight }) => weight > 0)
      .sort((a, b) => a.xBin - b.xBin || a.yBin - b.yBin)
      .map(({ x, y, weight }) => ({ predicted: x, value: y, weight }));
  };
  const numbers = {
    rmse,
    mae,
    r2,
    bias: errors.mean,
    actual: await clustersOf(actual, grids.actual),
    residual: await clustersOf(residual, grids.residual),
  };
  return residualChart(numbers, grids, target, rows);
}
