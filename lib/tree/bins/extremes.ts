// The least and the greatest training value in each bin. They show what the sample that the
// thresholds came from has missed, and how far a threshold can move with no row changing sides.

import type { BinEdges } from "../description.ts";
import { type Binning, numBinsOf } from "./binning.ts";

/** For each bin of a `Binning`, its least value negated and its greatest. Both are -Infinity if it is empty. */
export type Extremes = Float64Array;

export function widen(extremes: Extremes, bin: number, value: number): void {
  if (-value > extremes[2 * bin]) extremes[2 * bin] = -value;
  if (value > extremes[2 * bin + 1]) extremes[2 * bin + 1] = value;
}

/** The least and greatest value in each of one feature's bins. */
export function rangesOf(
  extremes: Extremes,
  binning: Binning,
  feature: number,
): { least: number; greatest: number }[] {
  const first = binning.firstBins[feature];
  return Array.from({ length: numBinsOf(binning, feature) }, (_, bin) => ({
    least: 0 - extremes[2 * (first + bin)],
    greatest: extremes[2 * (first + bin) + 1],
  }));
}

/** A feature's edges, with the range of all rows and the gap around each threshold in `used`. */
export function measuredEdges(
  { thresholds, whole }: BinEdges,
  ranges: ReturnType<typeof rangesOf>,
  used: ReadonlySet<number>,
): BinEdges {
  const filled = ranges.map((range, bin) => ({ ...range, bin }))
    .filter(({ least, greatest }) => least <= greatest);
  const gaps = new Map<number, readonly [number, number]>();
  filled.slice(1).forEach((above, i) => {
    for (const threshold of thresholds.slice(filled[i].bin, above.bin)) {
      if (used.has(threshold)) {
        gaps.set(threshold, [filled[i].greatest, above.least]);
      }
    }
  });
  return {
    thresholds,
    min: filled[0].least,
    max: filled.at(-1)!.greatest,
    whole: whole &&
      filled.every(({ least, greatest }) =>
        Number.isInteger(least) && Number.isInteger(greatest)
      ),
    gaps,
  };
}
