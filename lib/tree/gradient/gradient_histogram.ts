// Gradients and hessians are rounded to whole numbers, whose sums do not depend on the order of
// addition. So a sibling's histogram by subtraction is exact, and so is any sharing among threads.

import { rowOf } from "../bagging.ts";
import type { Binning } from "../bins/binning.ts";
import type { SparseBins } from "../bins/sparse_bins.ts";
import { stridesForHistogram } from "../bins/strides.ts";
import type { Partitioner } from "../growth/partitioner.ts";
import { VECTOR_BYTES } from "../kernels/constants.ts";
import type { Span } from "../threads/batch.ts";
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

/** Leaves room below 2³¹ for every row to be rounded up. */
const LARGEST_SUM = 2 ** 30;

/** Writes weighted derivatives to `out` as pairs of whole numbers, as finely as no sum can overflow. */
export function quantize(
  derivatives: Float64Array,
  rows: Uint32Array,
  weights: Float64Array | undefined,
  out: Int32Array,
): Quantized {
  let gradientSize = 0, hessianSize = 0;
  for (let i = 0; i < rows.length; i++) {
    const weight = weights ? weights[rows[i]] : 1;
    gradientSize += Math.abs(derivatives[2 * i] *= weight);
    hessianSize += derivatives[2 * i + 1] *= weight;
  }
  const gradientScale = LARGEST_SUM / Math.max(gradientSize, 1e-200);
  const hessianScale = LARGEST_SUM / Math.max(hessianSize, 1e-200);
  let gradient = 0, hessian = 0, squares = 0;
  for (let i = 0; i < rows.length; i++) {
    const own = out[2 * i] = Math.floor(
      derivatives[2 * i] * gradientScale + 0.5,
    );
    gradient += own;
    squares += own * own;
    hessian += out[2 * i + 1] = Math.floor(
      derivatives[2 * i + 1] * hessianScale + 0.5,
    );
  }
  return {
    gradientScale,
    hessianScale,
    gradient,
    hessian,
    noise: squares / Math.max(hessian, 1),
    rowHessian: hessian / rows.length,
  };
}

/** The bag's labels as the pairs of whole numbers that they hold while boosting. */
export function pairsOf(
  { buffer, byteOffset, length }: Float64Array,
): Int32Array {
  return new Int32Array(buffer, byteOffset, 2 * length);
}

/** Sums a span of draws for the listed features. Sparse rows are summed for all. */
export function fillGradients(
  histogram: GradientHistogram,
  rows: Partitioner,
  span: Span,
  features: Uint32Array,
): void {
  const { table, bag: { draws, labels } } = rows, { start, end } = span;
  if (table.layout === "sparse") {
    return fillSparse(histogram, table, draws, pairsOf(labels), span);
  }
  const { bins, rowStep, featureStep } = stridesForHistogram(
    table,
    end - start,
    features.length,
  );
  const binBytes = bins.BYTES_PER_ELEMENT;
  rows.kernels.accumulateGradients(
    binBytes,
    bins.byteOffset,
    rowStep * binBytes,
    featureStep * binBytes,
    draws.byteOffset + 4 * start,
    end - start,
    labels.byteOffset + 8 * start,
    features.byteOffset,
    features.length,
    table.binning.firstBins.byteOffset,
    histogram.byteOffset,
    rows.scratch.kernel.byteOffset,
  );
}

function fillSparse(
  histogram: GradientHistogram,
  { rowStarts, features, bins, zeroBins, binning: { firstBins } }: SparseBins,
  draws: Uint32Array,
  pairs: Int32Array,
  { start, end }: Span,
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
  histogram.fill(0);
  let gradient = 0, hessian = 0;
  for (let i = start; i < end; i++) {
    const row = rowOf(draws[i]);
    gradient += pairs[2 * i];
    hessian += pairs[2 * i + 1];
    // Every row is counted in the bin for 0 below, so an entry moves its row out of that.
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
      const first = firstBins[features[at]];
      add(first + bins[at], pairs[2 * i], pairs[2 * i + 1], 1);
      add(first + zeroBins[features[at]], -pairs[2 * i], -pairs[2 * i + 1], -1);
    }
  }
  zeroBins.forEach((bin, feature) =>
    add(firstBins[feature] + bin, gradient, hessian, end - start)
  );
}
