// Every formula keeps Spark's order of operations, so that its rounding is Spark's too.

import { argMax } from "../common/arrays.ts";

/** How the mix of labels in a node is measured. */
export type Impurity = "gini" | "entropy" | "variance";

type Stats = ArrayLike<number>;

/** A split criterion: what a node's `stats` hold, and what follows from them. */
export interface Criterion {
  readonly name: Impurity;
  /** If true the stats are the weight of each class; else they are Σw, Σwy and Σwy². */
  readonly countsClasses: boolean;
  /** The total row weight. */
  weight(stats: Stats): number;
  /** The heaviest class (the lowest on a tie) or the mean label; 0 for an empty node. */
  prediction(stats: Stats): number;
  /** What `monotone` is about: the mean label, or the last class's share. */
  level(stats: Stats): number;
  /** 0 for an empty node. */
  impurity(stats: Stats): number;
  /**
   * A proxy for one side of a split: the gain rises with the sum of the two sides' proxies.
   * Unlike the gain, it needs no Σwy².
   */
  proxy(stats: Stats): number;
  /** The most that the proxy can move for each unit of error in the stats' weight. */
  proxySlope(labelBound: number): number;
}

/** Not the common `sum`, which meets so many kinds of array that it cannot be compiled for any. */
function sum(stats: Stats): number {
  let total = 0;
  for (let k = 0; k < stats.length; k++) total += stats[k];
  return total;
}

const CLASS_WEIGHTS = {
  countsClasses: true,
  weight: sum,
  prediction: (stats: Stats): number => sum(stats) === 0 ? 0 : argMax(stats),
  level: (stats: Stats): number => stats[stats.length - 1] / sum(stats),
};

const GINI: Criterion = {
  ...CLASS_WEIGHTS,
  name: "gini",
  impurity(stats) {
    const weight = sum(stats);
    if (weight === 0) return 0;
    let impurity = 1;
    for (let k = 0; k < stats.length; k++) {
      const share = stats[k] / weight;
      impurity -= share * share;
    }
    return impurity;
  },
  proxy(stats) {
    let weight = 0, squares = 0;
    for (let k = 0; k < stats.length; k++) {
      if (stats[k] <= 0) continue;
      weight += stats[k];
      squares += stats[k] * stats[k];
    }
    return weight === 0 ? 0 : squares / weight;
  },
  proxySlope: () => 2,
};

const TIMES_LOG2 = new Float64Array(1 << 12).map((_, n) => n * Math.log2(n));

/** Most stats are small counts, for which this is looked up. */
function timesLog2(x: number): number {
  return x < TIMES_LOG2.length && (x | 0) === x
    ? TIMES_LOG2[x | 0]
    : x * Math.log2(x);
}

const ENTROPY: Criterion = {
  ...CLASS_WEIGHTS,
  name: "entropy",
  impurity(stats) {
    const weight = sum(stats);
    if (weight === 0) return 0;
    let impurity = 0;
    for (let k = 0; k < stats.length; k++) {
      const share = stats[k] / weight;
      if (share !== 0) impurity -= share * (Math.log(share) / Math.LN2);
    }
    return impurity;
  },
  proxy(stats) {
    let weight = 0, terms = 0;
    for (let k = 0; k < stats.length; k++) {
      if (stats[k] <= 0) continue;
      weight += stats[k];
      terms += timesLog2(stats[k]);
    }
    return weight === 0 ? 0 : terms - timesLog2(weight);
  },
  proxySlope: () => 64,
};

const VARIANCE: Criterion = {
  name: "variance",
  countsClasses: false,
  weight: (stats) => stats[0],
  prediction: (stats) => stats[0] === 0 ? 0 : stats[1] / stats[0],
  level: (stats) => stats[1] / stats[0],
  impurity: (stats) =>
    stats[0] === 0 ? 0 : (stats[2] - stats[1] * stats[1] / stats[0]) / stats[0],
  proxy: (stats) => stats[0] > 0 ? stats[1] * stats[1] / stats[0] : 0,
  proxySlope: (labelBound) => labelBound ** 2,
};

/** By name, which is how a criterion is saved and reaches other threads. */
export const CRITERIA: Readonly<Record<Impurity, Criterion>> = {
  gini: GINI,
  entropy: ENTROPY,
  variance: VARIANCE,
};
