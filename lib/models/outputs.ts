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
  /** These two have an array for each class, with a value for each row. */
  readonly raw: readonly Float64Array[];
  readonly probability: readonly Float64Array[];
  /** Each row's predicted class, by number. */
  readonly predicted: Uint32Array;
}

export function classOutputs(
  ensemble: Ensemble,
  scores: Float64Array,
  thresholds?: readonly number[],
): ClassOutputs {
  const { link, numClasses, numOutputs } = ensemble;
  const numRows = scores.length / numOutputs;
  const columns = () => range(numClasses).map(() => new Float64Array(numRows));
  const raw = columns(), probability = columns();
  const ofRow = new Float64Array(numClasses);
  for (let row = 0; row < numRows; row++) {
    const at = row * numOutputs;
    probabilitiesOf(link, scores, at, ofRow);
    for (let k = 0; k < numClasses; k++) {
      probability[k][row] = ofRow[k];
      // One score for two classes counts against the first and for the second.
      raw[k][row] = numOutputs < numClasses
        ? (2 * k - 1) * scores[at]
        : scores[at + k];
    }
  }
  return {
    raw,
    probability,
    predicted: firstLargest(thresholds ? probability : raw, thresholds),
  };
}

function firstLargest(
  byClass: readonly Float64Array[],
  divisors?: readonly number[],
): Uint32Array {
  const winners = new Uint32Array(byClass[0].length);
  for (let row = 0; row < winners.length; row++) {
    let largest = -Infinity;
    for (let k = 0; k < byClass.length; k++) {
      const value = divisors ? byClass[k][row] / divisors[k] : byClass[k][row];
      if (!(value > largest)) continue;
      largest = value;
      winners[row] = k;
    }
  }
  return winners;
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
