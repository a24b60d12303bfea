// From the summed scores of any number of rows to what a model reports. One row and a million
// go through the same code, so they cannot disagree.

import { range } from "../common/arrays.ts";
import { type Ensemble, scoreWidth } from "../tree/ensemble.ts";

/** Each row's predicted number. */
export function regressionOutputs(
  ensemble: Ensemble,
  scores: Float64Array,
): Float64Array {
  const { kind, trees: { length } } = ensemble;
  return kind === "forest" ? scores.map((total) => total / length) : scores;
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
  const width = scoreWidth(ensemble), numRows = scores.length / width;
  const columns = () =>
    range(ensemble.numClasses).map(() => new Float64Array(numRows));
  const raw = columns(), probability = columns();
  if (ensemble.kind === "boosted") {
    for (let row = 0; row < numRows; row++) {
      raw[0][row] = -scores[row];
      raw[1][row] = scores[row];
      probability[0][row] = 1 / (1 + Math.exp(2 * scores[row]));
      probability[1][row] = 1 - probability[0][row];
    }
  } else {
    for (let row = 0; row < numRows; row++) {
      let total = 0;
      for (let k = 0; k < width; k++) {
        total += raw[k][row] = scores[row * width + k];
      }
      // A leaf whose rows all weigh 0 knows nothing.
      for (let k = 0; k < width; k++) {
        probability[k][row] = total > 0 ? raw[k][row] / total : 1 / width;
      }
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
