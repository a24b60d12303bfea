import type { Bag } from "../bagging.ts";
import type { TrainingBins } from "../bins/strides.ts";
import type { Directions } from "../monotone.ts";
import type { Impurity } from "../criterion.ts";

/** How a two-class problem lines up the categories of a feature before trying each cut. */
export type CategoryOrder = "share" | "count";

/** Where the search for a split departs from Spark's. */
export interface SearchRules {
  readonly categoryOrder: CategoryOrder;
  /** A feature of more categories has their means shrunk; see category_shrinkage.ts. */
  readonly maxUnshrunkArity: number;
  /** A node of less impurity is not searched. Spark's is `Number.EPSILON`. */
  readonly pureBelow: number;
  /** Whether equal labels are a leaf, whatever gain rounding gives them. */
  readonly stopsAtEqualLabels: boolean;
  /** Whether a node whose sampled features are all constant takes one that is not. */
  readonly redrawsFeatures: boolean;
  /** Whether a split lists the categories of which its node has no rows. */
  readonly listsAbsentCategories: boolean;
  /** Whether an impure node takes a split that gains nothing, as the first of an XOR does. */
  readonly splitsWithoutGain?: boolean;
  /** Whether a feature of more possible splits must gain more, since chance gives it more. */
  readonly discountsChance?: boolean;
  /** A split must move the mean label, or the last class's share, in its feature's direction. */
  readonly monotone?: Directions;
}

/** The settings that shape a tree. */
export interface GrowthRules extends SearchRules {
  readonly impurity: Impurity;
  /** 0 for regression. */
  readonly numClasses: number;
  readonly maxDepth: number;
  readonly minInstances: number;
  readonly minWeight: number;
  readonly minInfoGain: number;
  /** A feature with at most this many categories tries every subset of them. */
  readonly maxUnorderedArity: number;
  readonly featuresPerNode: number;
  /** Splits above this depth keep their histogram, for pictures. */
  readonly pictureDepth: number;
}

/** All that a thread needs to grow one tree, or any part of it. Arrays are in shared memory. */
export interface GrowthPlan extends Bag {
  readonly rules: GrowthRules;
  readonly table: TrainingBins;
  /** No label is larger than this in size. It bounds the rounding error of their sums. */
  readonly labelBound: number;
  readonly weights: Float64Array | undefined;
  /** Decides the features that each node may use. */
  readonly seed: number;
}

/** More bins than this make no readable picture. */
export const MOST_PICTURED_BINS = 257;

/** How many numbers a node's `stats` has. */
export function numStatsOf({ numClasses }: GrowthRules): number {
  return numClasses || 3;
}

/** Whether the histograms hold only whole numbers, which add up exactly in any order. */
export function sumsAreExact({ rules, weights }: GrowthPlan): boolean {
  return rules.numClasses > 0 && !weights;
}
