import type { Matrix } from "../matrix.ts";
import type { Executor } from "../threads/executor.ts";
import type { Binning, BinningOptions } from "./binning.ts";
import { binDense, type DenseBins } from "./dense_bins.ts";
import { binSparse, type SparseBins } from "./sparse_bins.ts";

/** A matrix with each value replaced by its bin, in shared memory. */
export type BinTable = DenseBins | SparseBins;

export function binMatrix(
  executor: Executor,
  matrix: Matrix,
  binning: Binning,
  options: BinningOptions,
): Promise<BinTable> {
  return matrix.layout === "sparse"
    ? binSparse(executor, matrix, binning, options)
    : binDense(executor, matrix, binning, options);
}
