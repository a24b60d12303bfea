import { range } from "../../common/arrays.ts";
import type { Matrix } from "../matrix.ts";
import type { Team } from "../threads/team.ts";
import type { Binning, Inspector } from "./binning.ts";
import { binDense, type DenseBins } from "./dense_bins.ts";
import { binSparse, type SparseBins } from "./sparse_bins.ts";

/** A matrix with each value replaced by its bin, in shared memory. */
export type BinTable = DenseBins | SparseBins;

/** Bins a matrix. If `features` is given, the other features' bins may be left undefined. */
export function binMatrix(
  team: Team,
  matrix: Matrix,
  binning: Binning,
  { features, inspect }: { features?: readonly number[]; inspect?: Inspector },
): Promise<BinTable> {
  if (matrix.layout === "sparse") {
    return binSparse(team, matrix, binning, inspect);
  }
  const listed = features ?? range(matrix.numFeatures);
  return binDense(team, matrix, binning, listed, inspect);
}
