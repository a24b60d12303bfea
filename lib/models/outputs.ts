// From the summed scores of any number of rows to what a model reports. One row and a million
// go through the same code, so they cannot disagree.

import { range } from "../common/arrays.ts";
import { divisorOf, type Ensemble, type Interval } from "../tree/ensemble.ts";
import { probabilitiesOf } from "../tree/link.ts";

/** Each row's predicted number. */
export function regressionOutputs(
  ensemble: Ensemble,
  scores: Float64Array,
): Float64Array {
  if (ensemble.link.name === "log") return scores.map(Math.exp);
  const divisor = divisorOf(ensemble);
  return divisor === 1 ? scores : scores.map((total) => total / divisor);
}

export interface ClassOutputs {
  /** These two have an array for each class, with a value for each row; or none, if not wanted. */
  readonly raw: readonly Float64Array[];
  readonly probability: readonly Float64Array[];
  /** Each row's predicted class, by number. */
  readonly predicted: Uint32Array;
}

export function allocateClassOutputs(
  { numClasses }: Ensemble,
  numRows: number,
  wanted = { raw: true, probability: true },
): ClassOutputs {
  const columns = (isWanted: boolean): Float64Array[] =>
    range(isWanted ? numClasses : 0).map(() => new Float64Array(numRows));
  return {
    raw: columns(wanted.raw),
    probability: columns(wanted.probability),
    predicted: new Uint32Array(numRows),
  };
}

/** Writes the outputs of the rows that `scores` has into `outputs`, from `firstRow` on. */
export function classOutputs(
  ensemble: Ensemble,
  scores: Float64Array,
  thresholds?: readonly number[],
  outputs: ClassOutputs = allocateClassOutputs(
    ensemble,
    scores.length / ensemble.numOutputs,
  ),
  firstRow = 0,
): ClassOutputs {
  const { link, numClasses, numOutputs } = ensemble,
    { raw, probability, predicted } = outputs;
  const shares = new Float64Array(numClasses);
  for (
    let at = 0, row = firstRow;
    at < scores.length;
    at += numOutputs, row++
  ) {
    if (thresholds || probability.length > 0) {
      probabilitiesOf(
        link,
        scores,
        at,
        shares,
      );
    }
    let largest = -Infinity, winner = 0;
    for (let k = 0; k < numClasses; k++) {
      // One score for two classes counts against the first and for the second.
      const score = numOutputs < numClasses
        ? (2 * k - 1) * scores[at]
        : scores[at + k];
      if (raw.length > 0) raw[k][row] = score;
      if (probability.length > 0) probability[k][row] = shares[k];
      const value = thresholds ? shares[k] / thresholds[k] : score;
      if (Number.isNaN(value)) continue;
      // The first of the largest, with no branch to mispredict.
      winner += (k - winner) * +(value > largest);
      largest = Math.max(largest, value);
    }
    predicted[row] = winner;
  }
  return outputs;
}

/** The range around a prediction, given the scores of its two ends. It always holds the prediction. */
export function rangeAround(
  prediction: number,
  lower: number,
  upper: number,
  { isNonNegative }: Interval,
): [lower: number, upper: number] {
  const least = Math.max(prediction + lower, isNonNegative ? 0 : -Infinity);
  return [
    Math.min(least, prediction),
    Math.max(prediction + upper, prediction),
  ];
}
