// Spark's search for one feature's best split, in Spark's order of operations.

import { range } from "../../common/arrays.ts";
import { CRITERIA, type Criterion } from "../criterion.ts";
import type { Totals } from "../growth/split_finder.ts";
import type { CategoryRanking } from "./category_shrinkage.ts";
import { type GrowthRules, numStatsOf } from "./rules.ts";

/** A way to split a node. */
export interface Candidate {
  readonly gain: number;
  /** What candidates are compared by: the gain, less what is put down to chance. */
  readonly score: number;
  /** The last bin that goes left, or for categories all the bins that do. */
  readonly leftBins: number | readonly number[];
  readonly missingGoesLeft: boolean;
  readonly left: Totals;
  readonly right: Totals;
}

/** Calls `visit` with sums of rows that share a bin, in the order that they must be added. */
export type Parts = (visit: (bin: number, part: Totals) => void) => void;

/**
 * Tries the splits of one feature. An exact histogram holds, for each bin and then for the missing
 * values, the stats and the number of rows.
 */
export class ExactSearch {
  readonly #criterion: Criterion;
  readonly #numStats: number;
  readonly #total: Totals;
  readonly #running: Totals;
  readonly #left: Totals;
  readonly #right: Totals;
  readonly #subsets: Totals[] = [];

  constructor(private readonly rules: GrowthRules) {
    this.#criterion = CRITERIA[rules.impurity];
    this.#numStats = numStatsOf(rules);
    this.#total = this.empty();
    this.#running = this.empty();
    this.#left = this.empty();
    this.#right = this.empty();
  }

  empty(): Totals {
    return { stats: new Float64Array(this.#numStats), count: 0 };
  }

  /** The best of all subsets of the categories. */
  unordered(
    parts: Parts,
    numBins: number,
    impurity: number,
  ): Candidate | undefined {
    const { total, lefts } = this.sumSubsets(parts, numBins);
    let best = -1, bestGain = -Infinity;
    lefts.forEach((left, index) => {
      const gain = this.#gain(left, total, impurity);
      if (gain > bestGain) [best, bestGain] = [index, gain];
    });
    if (best < 0) return undefined;
    return {
      gain: bestGain,
      score: bestGain,
      leftBins: range(numBins).filter((bin) => (best + 1) >> bin & 1),
      missingGoesLeft: false,
      left: add(this.empty(), lefts[best]),
      right: this.#rest(total, lefts[best], this.empty()),
    };
  }

  /**
   * Sums each subset directly, as Spark does; subset `i` has the bits of `i + 1`. One bin is
   * in no subset, or each split would come twice: the missing values, else the last category.
   * The sums last until the next search.
   */
  sumSubsets(
    parts: Parts,
    numBins: number,
  ): { total: Totals; lefts: Totals[] } {
    let hasMissing = false;
    parts((bin, { count }) => hasMissing ||= bin === numBins && count > 0);
    const numSubsets = 2 ** (hasMissing ? numBins : numBins - 1) - 1;
    const total = clear(this.#total),
      lefts = range(numSubsets).map((i) =>
        clear(this.#subsets[i] ??= this.empty())
      );
    parts((bin, part) => {
      if (part.count === 0) return;
      add(total, part);
      for (let i = 0; i < numSubsets; i++) {
        if ((i + 1) >> bin & 1) add(lefts[i], part);
      }
    });
    return { total, lefts };
  }

  /** The bins of an exact histogram as {@linkcode Parts}. */
  binsOf(exact: Float64Array, numBins: number): Parts {
    return (visit) => {
      for (let bin = 0; bin <= numBins; bin++) {
        visit(bin, this.#addBin(clear(this.#left), exact, bin));
      }
    };
  }

  /** The categories in the order in which an ordered feature cuts them. */
  sparkOrder(exact: Float64Array, numBins: number): number[] {
    const { numClasses, categoryOrder } = this.rules;
    const keys = new Float64Array(numBins), weighed = [], weightless = [];
    for (let bin = 0; bin < numBins; bin++) {
      const { stats } = this.#addBin(clear(this.#left), exact, bin);
      const weight = this.#criterion.weight(stats);
      if (weight === 0) {
        weightless.push(bin);
        continue;
      }
      weighed.push(bin);
      if (numClasses !== 0 && numClasses !== 2) {
        keys[bin] = this.#criterion.impurity(stats);
      } else {keys[bin] = numClasses === 2 && categoryOrder === "count"
          ? stats[1]
          : stats[1] / weight;}
    }
    return weighed.sort((a, b) => keys[a] - keys[b]).concat(weightless);
  }

  /** The left side of the first cut and the sum of all bins, taking them in `order`. */
  sumFirstCut(
    exact: Float64Array,
    numBins: number,
    order?: readonly number[],
  ): { total: Totals; lefts: Totals[] } {
    return {
      total: this.#sumBins(this.empty(), exact, numBins, order),
      lefts: [this.#addBin(this.empty(), exact, order?.[0] ?? 0)],
    };
  }

  /** The best cut of the bins: in their own order and to one `direction` if that is not 0, or by a ranking of categories. */
  ordered(
    exact: Float64Array,
    numBins: number,
    impurity: number,
    { order, credits, direction = 0 }: Partial<CategoryRanking> & {
      direction?: number;
    },
  ): Candidate | undefined {
    const total = this.#sumBins(this.#total, exact, numBins, order);
    const countAt = (bin: number) =>
      exact[(bin + 1) * (this.#numStats + 1) - 1];
    const numPresent = total.count - countAt(numBins);
    const running = clear(this.#running);
    let score = -Infinity, gain = 0, last = -1, missingGoesLeft = false;
    const consider = (left: Totals, i: number, withMissing: boolean): void => {
      const own = this.#gain(left, total, impurity);
      const credited = credits ? own * credits[i] : own;
      if (!(credited > score)) return;
      if (
        direction &&
        direction *
              (this.#criterion.level(total.stats) -
                this.#criterion.level(left.stats)) < 0
      ) return;
      score = credited;
      gain = own;
      last = i;
      missingGoesLeft = withMissing;
    };
    for (let i = 0; running.count < numPresent; i++) {
      const bin = order ? order[i] : i;
      // An empty bin repeats the cut before it, and the earlier of two equals wins.
      if (countAt(bin) === 0) continue;
      this.#addBin(running, exact, bin);
      consider(running, i, false);
      if (numPresent === total.count) continue;
      const joined = this.#addBin(
        add(clear(this.#left), running),
        exact,
        numBins,
      );
      consider(joined, i, true);
    }
    if (last < 0) return undefined;

    const left = this.empty();
    for (let i = 0; i <= last; i++) {
      this.#addBin(left, exact, order ? order[i] : i);
    }
    // With only missing values on the right, values that this node never saw go left too.
    if (left.count === numPresent) last = numBins - 1;
    if (missingGoesLeft) this.#addBin(left, exact, numBins);
    const leftBins = order ? order.slice(0, last + 1) : last;
    const right = this.#rest(total, left, this.empty());
    return { gain, score, leftBins, missingGoesLeft, left, right };
  }

  /** The gain of a split, or -Infinity if a side is too small. */
  #gain(left: Totals, total: Totals, parentImpurity: number): number {
    const { minInstances, minWeight } = this.rules;
    const right = this.#rest(total, left, this.#right);
    if (left.count < minInstances || right.count < minInstances) {
      return -Infinity;
    }
    const leftWeight = this.#criterion.weight(left.stats);
    const rightWeight = this.#criterion.weight(right.stats);
    if (leftWeight < minWeight || rightWeight < minWeight) return -Infinity;
    const weight = leftWeight + rightWeight;
    return parentImpurity -
      leftWeight / weight * this.#criterion.impurity(left.stats) -
      rightWeight / weight * this.#criterion.impurity(right.stats);
  }

  #sumBins(
    into: Totals,
    exact: Float64Array,
    numBins: number,
    order: readonly number[] | undefined,
  ): Totals {
    clear(into);
    for (let i = 0; i < numBins; i++) {
      this.#addBin(into, exact, order ? order[i] : i);
    }
    return this.#addBin(into, exact, numBins);
  }

  #addBin(into: Totals, exact: Float64Array, bin: number): Totals {
    const numStats = this.#numStats, start = bin * (numStats + 1);
    for (let k = 0; k < numStats; k++) into.stats[k] += exact[start + k];
    into.count += exact[start + numStats];
    return into;
  }

  #rest(total: Totals, left: Totals, into: Totals): Totals {
    for (let k = 0; k < this.#numStats; k++) {
      into.stats[k] = total.stats[k] - left.stats[k];
    }
    into.count = total.count - left.count;
    return into;
  }
}

function clear(totals: Totals): Totals {
  for (let k = 0; k < totals.stats.length; k++) totals.stats[k] = 0;
  totals.count = 0;
  return totals;
}

function add(into: Totals, part: Totals): Totals {
  for (let k = 0; k < into.stats.length; k++) into.stats[k] += part.stats[k];
  into.count += part.count;
  return into;
}
