import { range } from "../../common/arrays.ts";
import type { Matrix } from "../matrix.ts";
import type { Executor } from "../threads/executor.ts";
import type { Binning, ValueCheck } from "./binning.ts";
import { binDense, type DenseBins } from "./dense_bins.ts";
import { binSparse, type SparseBins } from "./sparse_bins.ts";

/** A matrix with each value replaced by its bin, in shared memory. */
export type BinTable = DenseBins | SparseBins;

/** Bins a matrix. If `features` is given, the other features' bins may be left undefined. */
export function binMatrix(
  executor: Executor,
  matrix: Matrix,
  binning: Binning,
  { features, checkValue }: {
    features?: readonly number[];
    checkValue?: ValueCheck;
  },
): Promise<BinTable> {
  if (matrix.layout === "sparse") {
    return binSparse(executor, matrix, binning, checkValue);
  }
  const listed = features ?? range(matrix.numFeatures);
  return binDense(executor, matrix, binning, listed, checkValue);
}
