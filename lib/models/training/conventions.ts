import type { Conventions } from "../../tree/growth/ledger.ts";
import { sparkUnknownSide } from "../../tree/node.ts";

const ascending = (left: number[]): number[] => left.sort((a, b) => a - b);

/** Spark's DataFrame API. NaN fails `x <= threshold`, and so goes right. */
export const ML_CONVENTIONS: Conventions = {
  missingSide: (numLeft, numCategories) =>
    numCategories ? sparkUnknownSide(numLeft, numCategories) : "right",
  arrange: ascending,
};

export const SHORT_WAY_CONVENTIONS: Conventions = {
  missingSide: (_numLeft, _numCategories, heavier) => heavier,
  arrange: ascending,
};

/** Spark's RDD API, which prints a small set of categories in the order that it was built. */
export const MLLIB_CONVENTIONS: Conventions = {
  missingSide: () => "right",
  arrange(left, numCategories, isUnordered) {
    if (left.length > Math.min(4, numCategories >> 1)) return ascending(left);
    return isUnordered ? left.reverse() : left;
  },
};
