import type { Bag } from "../bagging.ts";
import type { Bins } from "../bins/binning.ts";
import type { DenseBins } from "../bins/dense_bins.ts";
import type { SparseBins } from "../bins/sparse_bins.ts";
import type { Impurity } from "../criterion.ts";

/** How a two-class problem lines up the categories of a feature before trying each cut. */
export type CategoryOrder = "share" | "count";

/** The settings that shape a tree. */
export interface GrowthRules {
  readonly impurity: Impurity;
  /** 0 for regression. */
  readonly numClasses: number;
  readonly maxDepth: number;
  readonly minInstances: number;
  readonly minWeight: number;
  readonly minInfoGain: number;
  readonly categoryOrder: CategoryOrder;
  /** A feature with at most this many categories tries every subset of them. */
  readonly maxUnorderedArity: number;
  readonly featuresPerNode: number;
  /** Splits above this depth keep their histogram, for pictures. */
  readonly pictureDepth: number;
}

/** Dense bins in both layouts. */
export type BothWays = DenseBins & { readonly byRow: Bins };

/** Bins that trees can be grown on. */
export type TrainingBins = SparseBins | BothWays;

/** All that a thread needs to grow one tree, or any part of it. Arrays are in shared memory. */
export interface GrowthPlan extends Bag {
  readonly rules: GrowthRules;
  readonly table: TrainingBins;
  /** No target is larger than this in size. It bounds the rounding error of their sums. */
  readonly labelBound: number;
  readonly weights: Float64Array | undefined;
  /** Decides the features that each node may use. */
  readonly seed: number;
}

/** How many numbers a node's `stats` has. */
export function numStatsOf({ numClasses }: GrowthRules): number {
  return numClasses || 3;
}

/** Whether the histograms hold only whole numbers, which add up exactly in any order. */
export function sumsAreExact({ rules, weights }: GrowthPlan): boolean {
  return rules.numClasses > 0 && !weights;
}
