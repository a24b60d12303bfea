// Every formula keeps Spark's order of operations, so that its rounding is Spark's too.

import { argMax, sum } from "../common/arrays.ts";

/** How the mix of labels in a node is measured. */
export type Impurity = "gini" | "entropy" | "variance";

/** The total row weight behind a node's `stats`. */
export function weightOf(kind: Impurity, stats: ArrayLike<number>): number {
  return kind === "variance" ? stats[0] : sum(stats);
}

/** The heaviest class (the lowest on a tie) or the mean target; 0 for an empty node. */
export function predictionOf(kind: Impurity, stats: ArrayLike<number>): number {
  if (weightOf(kind, stats) === 0) return 0;
  return kind === "variance" ? stats[1] / stats[0] : argMax(stats);
}

/** The impurity of a node's `stats`; 0 for an empty node. */
export function impurityOf(kind: Impurity, stats: ArrayLike<number>): number {
  const weight = weightOf(kind, stats);
  if (weight === 0) return 0;
  if (kind === "variance") {
    return (stats[2] - stats[1] * stats[1] / weight) / weight;
  }
  let impurity = kind === "gini" ? 1 : 0;
  for (let label = 0; label < stats.length; label++) {
    const share = stats[label] / weight;
    if (kind === "gini") impurity -= share * share;
    else if (share !== 0) impurity -= share * (Math.log(share) / Math.LN2);
  }
  return impurity;
}
