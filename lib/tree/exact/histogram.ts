import type { Binning } from "../bins/binning.ts";
import type { Workspace } from "../threads/workspace.ts";
import type { GrowthRules } from "./rules.ts";

/**
 * A node's rows summed by bin, for many features at once and in whatever order is quickest.
 * Unless the sums are whole numbers, they serve only to rule features out.
 */
export interface Histogram {
  /**
   * A cell for each bin of each feature, and a last one for the node's total if the rows are
   * sparse. A cell holds the class weights, or Σw and Σwy, padded to an even length.
   */
  readonly sums: Float64Array;
  /** The features whose cells are set are the first `numListed` here. */
  readonly features: Uint32Array;
  numListed: number;
  /** The rounding error of a sum of weights is at most this times `Number.EPSILON`. */
  errorBound: number;
}

export function cellWidthOf({ numClasses }: GrowthRules): number {
  return Math.max(2, numClasses + numClasses % 2);
}

function sumsLength({ thresholds }: Binning, rules: GrowthRules): number {
  return (thresholds.length + 1) * cellWidthOf(rules);
}

export function histogramBytes(binning: Binning, rules: GrowthRules): number {
  return 8 * sumsLength(binning, rules) + 4 * binning.arities.length;
}

export function allocateHistogram(
  workspace: Workspace,
  binning: Binning,
  rules: GrowthRules,
): Histogram {
  return {
    sums: workspace.allocate(Float64Array, sumsLength(binning, rules)),
    features: workspace.allocate(Uint32Array, binning.arities.length),
    numListed: 0,
    errorBound: 0,
  };
}
