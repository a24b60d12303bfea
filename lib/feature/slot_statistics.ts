// Statistics of each slot of a column of vectors. They round as Spark's `Summarizer` does, which
// takes the rows in order and leaves the zeros for last.

import { range } from "../common/arrays.ts";
import type { Matrix } from "../tree/matrix.ts";

/** Each slot's mean and sample standard deviation, by Welford's method. */
export function momentsOf(matrix: Matrix): { std: number[]; mean: number[] } {
  const { numRows, numFeatures } = matrix;
  const [counts, means, squares] = range(3)
    .map(() => new Float64Array(numFeatures));
  forEachNonZero(matrix, (slot, x) => {
    const deviation = x - means[slot];
    means[slot] += deviation / ++counts[slot];
    squares[slot] += (x - means[slot]) * deviation;
  });
  return {
    std: Array.from(means, (mean, slot) => {
      const count = counts[slot];
      const ofZeros = mean * mean * count * (numRows - count) / numRows;
      const variance = (squares[slot] + ofZeros) / (numRows - 1);
      return numRows > 1 ? Math.sqrt(Math.max(variance, 0)) : 0;
    }),
    mean: Array.from(means, (mean, slot) => mean * (counts[slot] / numRows)),
  };
}

/** Each slot's least and greatest value. NaN is passed over. */
export function extremesOf(matrix: Matrix): { min: number[]; max: number[] } {
  const { numRows, numFeatures } = matrix;
  const counts = new Float64Array(numFeatures);
  const min = range(numFeatures).fill(Number.MAX_VALUE);
  const max = range(numFeatures).fill(-Number.MAX_VALUE);
  const note = (slot: number, x: number): void => {
    if (x < min[slot]) min[slot] = x;
    if (x > max[slot]) max[slot] = x;
    counts[slot]++;
  };
  forEachNonZero(matrix, note);
  counts.forEach((count, slot) => count < numRows && note(slot, 0));
  return { min, max };
}

/** Within a slot, the rows come in order. */
function forEachNonZero(
  matrix: Matrix,
  visit: (slot: number, value: number) => void,
): void {
  if (matrix.layout === "sparse") {
    const { indices, values } = matrix;
    return values.forEach((x, at) => x !== 0 && visit(indices[at], x));
  }
  const values = new Float64Array(matrix.numRows);
  matrix.columns.forEach((column, slot) => {
    column.copyTo(values, 0);
    for (let row = 0; row < values.length; row++) {
      if (values[row] !== 0) visit(slot, values[row]);
    }
  });
}
