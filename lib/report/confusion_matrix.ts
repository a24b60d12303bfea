import { action } from "../common/action.ts";
import { DendroError, quote } from "../common/error.ts";
import { lazy } from "../common/lazy.ts";
import type { Label } from "../common/value.ts";
import type { Data } from "../data/dataset.ts";
import type { Chart } from "../display/charts/chart.ts";
import { type Confusion, confusionChart } from "../display/charts/confusion.ts";
import { scoresByClass } from "../evaluation/confusion.ts";
import { MulticlassClassificationEvaluator } from "../evaluation/multiclass_evaluator.ts";
import { ConfusionJob } from "./aggregates.ts";
import {
  predictedOf,
  type PredictionOptions,
  type ScoredRows,
} from "./predictions.ts";

const ACT = "draw the confusion matrix";

/**
 * Draws which classes are taken for which, with each one's precision and recall.
 *
 * @example One cat is taken for a dog
 * ```ts
 * import assert from "node:assert/strict";
 * import { confusionMatrix, pl } from "@dendro/dendro";
 *
 * const label = ["cat", "cat", "dog", "dog"], prediction = ["cat", "dog", "dog", "dog"];
 * const chart = await confusionMatrix(pl.DataFrame({ label, prediction }));
 * assert.equal(chart.data.accuracy, 0.75);
 * assert.equal(chart.data.classes[0].recall, 0.5);
 * ```
 */
export function confusionMatrix(
  predictions: Data,
  options: PredictionOptions = {},
): Promise<Chart<Confusion>> {
  return action(async () => {
    const scored = await predictedOf(predictions, options, ACT);
    const { name, labelCol, classes } = scored.output;
    if (labelCol !== undefined && !classes) {
      throw new DendroError(
        `Cannot ${ACT}: column ${
          quote(name)
        } comes from a regressor; use residuals()`,
      );
    }
    return await drawConfusion(scored, ACT);
  });
}

export async function drawConfusion(
  { data, output, labelCol, weightCol, target, nameOf, rows, notices }:
    ScoredRows,
  act: string,
): Promise<Chart<Confusion>> {
  const cells = await data.plan.run(
    new ConfusionJob(
      { labelCol, predictionCol: output.name, weightCol },
      act,
      notices,
    ),
  );
  const scores = scoresByClass(cells);
  const predicted = new Set(cells.map((cell) => cell.predicted));
  const labels = new Set([...scores.keys(), ...predicted]);
  const classes = [...labels].map((label) => {
    const { weight = 0, precision = 0, recall = NaN } = scores.get(label) ?? {};
    return {
      label: nameOf(label),
      weight,
      precision: predicted.has(label) ? precision : NaN,
      recall,
    };
  }).sort((a, b) => compareLabels(a.label, b.label));
  const named = cells.map(({ actual, predicted, weight }) => ({
    actual: nameOf(actual),
    predicted: nameOf(predicted),
    weight,
  })).sort((a, b) =>
    compareLabels(a.actual, b.actual) || compareLabels(a.predicted, b.predicted)
  );
  const accuracy = new MulticlassClassificationEvaluator({
    metricName: "accuracy",
  }).evaluateCells(cells);
  return confusionChart({ accuracy, classes, cells: named }, target, rows);
}

const collator = lazy(() => new Intl.Collator("en", { numeric: true }));

/** As people sort, so that a class is easy to find and grades lie beside their neighbours. */
export function compareLabels(a: Label, b: Label): number {
  return typeof a === "number" && typeof b === "number"
    ? a - b
    : collator().compare(String(a), String(b));
}
