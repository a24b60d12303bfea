// Stratified, grouped and ordered splits. Each takes a key for every row and a weight for every
// part, and gives every row the number of its part. Keys are never NaN.

import { range, sum } from "./arrays.ts";
import { type Seed, XorShiftRandom } from "./spark_random.ts";

/** Where each part but the first begins, as a share of the whole. */
export function partStarts(weights: readonly number[]): number[] {
  const total = sum(weights);
  let before = 0;
  return weights.slice(0, -1).map((weight) => (before += weight) / total);
}

/** A class's least draw times this, modulo 1, is a uniform offset that SQL can work out too. */
export const OFFSET_SCALE = 2 ** 20;

/**
 * Gives each part its share of every class, to within one row.
 *
 * Systematic sampling: a class's rows are spread evenly over [0, 1) in random order. They start
 * at a random offset, or the odd rows of all small classes would go to the same part.
 */
export function stratifiedParts(
  classes: ArrayLike<number>,
  weights: readonly number[],
  seed: Seed,
): Uint32Array {
  const { codes, sizes } = numbered(classes), random = new XorShiftRandom(seed);
  const draws = Float64Array.from(codes, () => random.nextDouble());
  const byClass = sizes.map((size) => new Float64Array(size));
  const filled = new Uint32Array(sizes.length);
  codes.forEach((code, row) => byClass[code][filled[code]++] = draws[row]);
  const starts = partStarts(weights);
  const firstDraws = byClass.map((sorted) => {
    const offset = sorted.sort()[0] * OFFSET_SCALE % 1;
    let rank = 0;
    return starts.map((start) => {
      while ((rank + offset) / sorted.length < start) rank++;
      return sorted[rank] ?? Infinity;
    });
  });
  return codes.map((code, row) => countUpTo(firstDraws[code], draws[row]));
}

/**
 * Keeps each group in one part, and the parts' rows near their weights. The order of the rows does
 * not matter. No part that has weight is left empty, if there are groups enough.
 *
 * Groups are taken in random order, and each goes to the part that is least full. Large ones go
 * first, while the others can still make up for them.
 *
 * @param counts How many rows each key stands for, if not one.
 */
export function groupedParts(
  groups: ArrayLike<number>,
  weights: readonly number[],
  seed: Seed,
  counts?: ArrayLike<number>,
): Uint32Array {
  const { codes, sizes } = numbered(groups, counts);
  const random = new XorShiftRandom(seed);
  const draws = sizes.map(() => random.nextDouble());
  const open = range(weights.length).filter((part) => weights[part] > 0);
  const leastShare = Math.min(...open.map((i) => weights[i])) / sum(weights);
  const large = sum(sizes) * leastShare / 2;
  const order = range(sizes.length).sort((a, b) =>
    Math.max(sizes[b], large) - Math.max(sizes[a], large) || draws[a] - draws[b]
  );
  const filled = weights.map(() => 0), parts = new Uint32Array(sizes.length);
  order.forEach((group, done) => {
    const empty = open.filter((part) => filled[part] === 0);
    const choices = order.length - done > empty.length ? open : empty;
    const load = (part: number) =>
      (filled[part] + sizes[group] / 2) / weights[part];
    parts[group] = choices.reduce((a, b) => load(b) < load(a) ? b : a);
    filled[parts[group]] += sizes[group];
  });
  return codes.map((code) => parts[code]);
}

/**
 * Puts earlier rows in earlier parts, and cuts only between two times. No part that has weight is
 * left empty, if there are times enough.
 *
 * @param counts How many rows each key stands for, if not one.
 */
export function orderedParts(
  times: ArrayLike<number>,
  weights: readonly number[],
  counts?: ArrayLike<number>,
): Uint32Array {
  const { codes, sizes } = numbered(times, counts);
  const parts = new Uint32Array(sizes.length);
  let next = 0, rowsLeft = sum(sizes);
  weights.forEach((weight, part) => {
    if (weight === 0 || next === sizes.length) return;
    const later = weights.slice(part + 1).filter((other) => other > 0);
    // A share of what is left, so that one crowded time does not starve the next part.
    const rowsForLater = rowsLeft * sum(later) / (weight + sum(later));
    do {
      parts[next] = part;
      rowsLeft -= sizes[next++];
    } while (
      next < sizes.length - later.length &&
      rowsLeft - sizes[next] / 2 >= rowsForLater
    );
  });
  return codes.map((code) => parts[code]);
}

/** Numbers the distinct keys in ascending order, and counts the rows of each. */
function numbered(
  keys: ArrayLike<number>,
  counts?: ArrayLike<number>,
): { codes: Uint32Array; sizes: number[] } {
  const distinct = new Float64Array(keys).sort()
    .filter((key, i, sorted) => key !== sorted[i - 1]);
  const codes = new Uint32Array(keys.length);
  const sizes = new Array<number>(distinct.length).fill(0);
  for (let row = 0; row < codes.length; row++) {
    codes[row] = countUpTo(distinct, keys[row]) - 1;
    sizes[codes[row]] += counts ? counts[row] : 1;
  }
  return { codes, sizes };
}

/** How many of the ascending values are at most `value`, by binary search. */
function countUpTo(sorted: ArrayLike<number>, value: number): number {
  let low = 0, high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}
