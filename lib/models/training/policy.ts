// Where a fit follows Spark and where it corrects it. This is decided here alone: the engine is
// given the rules to grow by, and never asks what the columns were.

import type { SplitConventions } from "../../tree/exact/unpack.ts";
import type { CategoryOrder } from "../../tree/exact/rules.ts";
import { sparkUnknownSide } from "../../tree/node.ts";

/** The departures from Spark. docs/trees.md gives the reason for each. */
export interface Corrections {
  /** A column of whole numbers that is named as an id, and never repeats, is no feature. */
  readonly leavesOutIds: boolean;
  readonly dropsWeightlessRows: boolean;
  /** `maxBins` bounds the bins of numbers, and not the number of categories. */
  readonly exemptsCategoriesFromMaxBins: boolean;
  /** Rare values that the sample missed get bins, and a dominant value takes only one. */
  readonly refinesBins: boolean;
  /** The label's origin and unit do not matter, and equal labels are a leaf. */
  readonly guardsAgainstRounding: boolean;
  /** A feature of many categories is credited only with the gain that should hold on new rows. */
  readonly shrinksCategories: boolean;
  /** A node that draws only constant features draws again. */
  readonly redrawsFeatures: boolean;
  /** A category that a node has no rows of goes where missing values go. */
  readonly treatsAbsentAsMissing: boolean;
  /** Unless `pruneTree` is given, pruning spares a split that clearly ranks a class. */
  readonly keepsRankingSplits: boolean;
  /** Unless `rawPredictionCol` is given, a single tree's AUC ranks rows by probability. */
  readonly ranksByProbability: boolean;
}

export interface Policy extends Corrections {
  readonly categoryOrder: CategoryOrder;
  readonly conventions: SplitConventions;
  readonly acceptsMissing: boolean;
}

/** What the policy depends on. */
export interface FitKind {
  /** Plain columns, one vector column, or the functions of `mllib`. */
  readonly input: "columns" | "vector" | "mllib";
  /** As the user gave it. */
  readonly categoryOrder?: CategoryOrder;
  /** There Spark grows the trees, so only what comes before or after that can be corrected. */
  readonly isOnCluster?: boolean;
  /** An Auto estimator need not match Spark, so it treats a vector as it does plain columns. */
  readonly isAuto?: boolean;
}

export function policyOf(
  { categoryOrder, isOnCluster, isAuto, ...kind }: FitKind,
): Policy {
  const input = isAuto ? "columns" : kind.input;
  const corrects = input === "columns" && categoryOrder !== "count";
  const correctsGrowth = corrects && !isOnCluster;
  return {
    categoryOrder: categoryOrder ?? (correctsGrowth ? "share" : "count"),
    conventions: CONVENTIONS[input],
    acceptsMissing: input === "columns",
    leavesOutIds: corrects,
    dropsWeightlessRows: corrects,
    exemptsCategoriesFromMaxBins: corrects,
    refinesBins: correctsGrowth,
    guardsAgainstRounding: correctsGrowth,
    shrinksCategories: correctsGrowth,
    redrawsFeatures: correctsGrowth,
    treatsAbsentAsMissing: correctsGrowth,
    keepsRankingSplits: correctsGrowth,
    ranksByProbability: corrects,
  };
}

const ascending = (left: number[]): number[] => left.sort((a, b) => a - b);

const CONVENTIONS: Readonly<Record<FitKind["input"], SplitConventions>> = {
  columns: {
    missingSide: (_numLeft, _numCategories, heavier) => heavier,
    arrange: ascending,
  },
  // In Spark's DataFrame API, NaN fails `x <= threshold`, and so goes right.
  vector: {
    missingSide: (numLeft, numCategories) =>
      numCategories ? sparkUnknownSide(numLeft, numCategories) : "right",
    arrange: ascending,
  },
  // Spark's RDD API prints a small set of categories in the order that it was built.
  mllib: {
    missingSide: () => "right",
    arrange(left, numCategories, isUnordered) {
      if (left.length > Math.min(4, numCategories >> 1)) return ascending(left);
      return isUnordered ? left.reverse() : left;
    },
  },
};
