// Where to cut a feature into bins, given its distinct values, ascending, and the weight of each.

import { range } from "../../common/arrays.ts";

/** Spark's: midpoints between values, wherever the running weight comes closest to an even share. */
export function quantileCuts(
  values: readonly number[],
  weights: readonly number[],
  total: number,
  numBins: number,
): number[] {
  const cuts = [], stride = total / numBins;
  let target = stride, running = weights[0];
  for (let i = 1; i < values.length; i++) {
    const before = running;
    running += weights[i];
    const isClosest = Math.abs(before - target) < Math.abs(running - target);
    if (values.length <= numBins || isClosest) {
      cuts.push((values[i - 1] + values[i]) / 2);
      target += stride;
    }
  }
  return cuts;
}

/**
 * Halves the largest bins until there are `numBins`, so a frequent value takes one bin and no more.
 * Size is measured on t-digest's arcsine scale of quantiles, which makes bins narrow in the tails.
 */
export function balancedCuts(
  values: readonly number[],
  counts: readonly number[],
  numBins: number,
): number[] {
  const ranks = new Float64Array(values.length + 1);
  counts.forEach((count, i) => ranks[i + 1] = ranks[i] + count);
  const total = ranks[values.length];
  // Worked out where it is asked for, which is at few of the values.
  const scale = (at: number): number => Math.asin(2 * ranks[at] / total - 1);
  let starts = values.length <= numBins ? range(values.length) : [0];
  while (starts.length < Math.min(numBins, values.length)) {
    const bins = starts
      .map((start, i) => ({ start, end: starts[i + 1] ?? values.length }))
      .filter(({ start, end }) => end - start > 1)
      .map((bin) => ({ ...bin, size: scale(bin.end) - scale(bin.start) }))
      .sort((a, b) => b.size - a.size);
    const middles = bins.filter(({ size }) => size > bins[0].size / 2)
      .slice(0, numBins - starts.length)
      .map(({ start, end }) => middleOf(scale, start, end));
    starts = starts.concat(middles).sort((a, b) => a - b);
  }
  return starts.slice(1).map((i) => midpoint(values[i - 1], values[i]));
}

/** The position between `start` and `end` whose place on the scale is nearest halfway. */
function middleOf(
  scale: (at: number) => number,
  start: number,
  end: number,
): number {
  const twiceHalfway = scale(start) + scale(end);
  let low = start + 1, high = end - 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (scale(middle) + scale(middle + 1) < twiceHalfway) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** From `below` to less than `above`, even if no double lies between them. */
function midpoint(below: number, above: number): number {
  const middle = below / 2 + above / 2;
  return middle < above ? middle : below;
}
