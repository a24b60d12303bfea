// Gradients and hessians are rounded to whole numbers, whose sums do not depend on the order of
// addition. So a sibling's histogram by subtraction is exact, and so is any sharing among threads.

import type { Binning } from "../bins/binning.ts";
import type { SparseBins } from "../bins/sparse_bins.ts";
import { VECTOR_BYTES } from "../kernels/constants.ts";
import type { Workspace } from "../threads/workspace.ts";

/** A cell for each bin of each feature: the sum of gradients, the sum of hessians, and the number of rows. */
export type GradientHistogram = Int32Array;
export const CELL = VECTOR_BYTES / Int32Array.BYTES_PER_ELEMENT;

export function allocateGradientHistogram(
  workspace: Workspace,
  { thresholds }: Binning,
): GradientHistogram {
  return workspace.allocate(Int32Array, CELL * thresholds.length);
}

/** One tree's derivatives, once rounded. */
export interface Quantized {
  /** What a gradient of 1, and a hessian of 1, have become. */
  readonly gradientScale: number;
  readonly hessianScale: number;
  /** The sums of the whole numbers. */
  readonly gradient: number;
  readonly hessian: number;
  /** Σg² / Σh of the whole numbers: what a split at random gains, on average. */
  readonly noise: number;
  /** The mean of the hessians. */
  readonly rowHessian: number;
}

/** The finest scale at which no sum can overflow. It leaves room below 2³¹ for every row to be rounded up. */
export function scaleFor(totalSize: number): number {
  return 2 ** 30 / Math.max(totalSize, 1e-200);
}

/** Adds sparse rows to a histogram. `pairs` has each row's gradient and hessian. */
export function addSparseRows(
  histogram: GradientHistogram,
  { rowStarts, features, bins, zeroBins, binning: { firstBins } }: SparseBins,
  rows: Uint32Array,
  pairs: Int32Array,
): void {
  const add = (
    bin: number,
    gradient: number,
    hessian: number,
    count: number,
  ): void => {
    histogram[CELL * bin] += gradient;
    histogram[CELL * bin + 1] += hessian;
    histogram[CELL * bin + 2] += count;
  };
  let gradient = 0, hessian = 0;
  for (const row of rows) {
    gradient += pairs[2 * row];
    hessian += pairs[2 * row + 1];
    // Every row is counted in the bin for 0 below, so an entry moves its row out of that.
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
      const first = firstBins[features[at]];
      add(first + bins[at], pairs[2 * row], pairs[2 * row + 1], 1);
      add(
        first + zeroBins[features[at]],
        -pairs[2 * row],
        -pairs[2 * row + 1],
        -1,
      );
    }
  }
  zeroBins.forEach((bin, feature) =>
    add(firstBins[feature] + bin, gradient, hessian, rows.length)
  );
}
