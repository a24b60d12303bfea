// A model's metrics as a function of the rows' weights, quick enough to call for each resample.

import { argMax, range, sum } from "../common/arrays.ts";
import type { Label } from "../common/value.ts";
import { MulticlassClassificationEvaluator } from "../evaluation/multiclass_evaluator.ts";
import type { Metrics } from "./metrics.ts";

export type Scorer = (weights: Float64Array) => Metrics;

/** A regressor's result for each row. */
export interface PredictedNumbers {
  readonly labels: Float64Array;
  readonly predictions: Float64Array;
}

/** A classifier's result for each row. */
export interface PredictedClasses {
  readonly labels: readonly Label[];
  readonly predictions: readonly Label[];
  /** The probability that the row's true class was given. */
  readonly ofTruth: Float64Array;
  /** For two classes: one of them, and the probability that it was given. */
  readonly positive?: { readonly label: Label; readonly scores: Float64Array };
}

export function numberScorer(
  { labels, predictions }: PredictedNumbers,
): Scorer {
  // Labels far from 0 would leave nothing of their variance but rounding.
  const centred = labels.map((label) => label - labels[0]);
  const sizes = labels.map((label, row) => Math.abs(label - predictions[row]));
  const [squares, spreads] = [sizes, centred].map((all) =>
    all.map((x) => x * x)
  );
  return (weights) => {
    const mean = (values: Float64Array): number => meanOf(values, weights);
    const mse = mean(squares);
    return {
      rmse: Math.sqrt(mse),
      mae: mean(sizes),
      r2: 1 - mse / (mean(spreads) - mean(centred) ** 2),
    };
  };
}

export function classScorer(
  { labels, predictions, ofTruth, positive }: PredictedClasses,
): Scorer {
  const evaluator = new MulticlassClassificationEvaluator();
  const evaluators = (["accuracy", "balancedAccuracy", "f1"] as const)
    .map((metricName) => evaluator.copy({ metricName }));
  const cells = [...Map.groupBy(labels.keys(), (row) => labels[row]).values()]
    .flatMap((
      rows,
    ) => [...Map.groupBy(rows, (row) => predictions[row]).values()]);
  const { eps } = evaluator.params;
  const losses = ofTruth.map((p) =>
    -Math.log(Math.min(Math.max(p, eps), 1 - eps))
  );
  const rank = positive &&
    rankScorer(
      labels.map((label) => label === positive.label),
      positive.scores,
    );
  return (weights) => {
    const weighted = cells.map((rows) => ({
      actual: labels[rows[0]],
      predicted: predictions[rows[0]],
      weight: totalAt(rows, weights),
    })).filter(({ weight }) => weight > 0);
    const [accuracy, balancedAccuracy, f1] = evaluators
      .map((own) => own.evaluateCells(weighted));
    const logLoss = meanOf(losses, weights);
    return { accuracy, balancedAccuracy, f1, logLoss, ...rank?.(weights) };
  };
}

/** The rows are sorted once; each call is one pass from the highest score down. */
function rankScorer(
  isPositive: readonly boolean[],
  scores: Float64Array,
): Scorer {
  const order = Uint32Array.from(range(scores.length)).sort((a, b) =>
    scores[b] - scores[a]
  );
  const signs = Uint8Array.from(order, (row) => +isPositive[row]);
  const endsTie = Uint8Array.from(
    order,
    (row, i) => +(scores[row] !== scores[order[i + 1]]),
  );
  return (weights) => {
    let found = 0, alarms = 0, foundBefore = 0, alarmsBefore = 0;
    let rocArea = 0, prArea = 0;
    for (let i = 0; i < order.length; i++) {
      const weight = weights[order[i]];
      found += signs[i] * weight;
      alarms += (1 - signs[i]) * weight;
      if (!endsTie[i] || found + alarms === 0) continue;
      rocArea += (alarms - alarmsBefore) * (found + foundBefore) / 2;
      prArea += (found - foundBefore) * found / (found + alarms);
      foundBefore = found;
      alarmsBefore = alarms;
    }
    return {
      areaUnderROC: rocArea / (found * alarms),
      averagePrecision: prArea / found,
    };
  };
}

/** What always predicting the mean makes of the same rows. */
export function baselineNumbers(
  { labels }: PredictedNumbers,
  weights: Float64Array,
): PredictedNumbers {
  const mean = meanOf(labels, weights);
  return { labels, predictions: labels.map(() => mean) };
}

/** What always predicting the commonest class, with the classes' shares, makes of the same rows. */
export function baselineClasses(
  { labels, positive }: PredictedClasses,
  weights: Float64Array,
): PredictedClasses {
  const totals = new Map<Label, number>(), total = sum(weights);
  labels.forEach((label, row) =>
    totals.set(label, (totals.get(label) ?? 0) + weights[row])
  );
  const commonest = [...totals.keys()][argMax([...totals.values()])];
  return {
    labels,
    predictions: labels.map(() => commonest),
    ofTruth: Float64Array.from(labels, (label) => totals.get(label)! / total),
    positive: positive &&
      { ...positive, scores: new Float64Array(labels.length) },
  };
}

function meanOf(values: Float64Array, weights: Float64Array): number {
  let weighted = 0, total = 0;
  for (let row = 0; row < values.length; row++) {
    weighted += values[row] * weights[row];
    total += weights[row];
  }
  return weighted / total;
}

function totalAt(rows: readonly number[], weights: Float64Array): number {
  let total = 0;
  for (let i = 0; i < rows.length; i++) total += weights[rows[i]];
  return total;
}
