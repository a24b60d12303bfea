// Spark's search for one feature's best split, in Spark's order of operations.

import { range } from "../../common/arrays.ts";
import { CRITERIA } from "../criterion.ts";
import { type GrowthRules, numStatsOf } from "./plan.ts";

/** A set of rows, summed. */
export interface Totals {
  readonly stats: Float64Array;
  count: number;
}

/** A way to split a node. */
export interface Candidate {
  readonly gain: number;
  /** The last bin that goes left, or for categories all the bins that do. */
  readonly leftBins: number | readonly number[];
  readonly missingGoesLeft: boolean;
  readonly left: Totals;
  readonly right: Totals;
}

/** Calls `visit` with sums of rows that share a bin, in the order that they must be added. */
export type Parts = (visit: (bin: number, part: Totals) => void) => void;

/**
 * Tries the splits of one feature. A tally holds, for each bin and then for the missing
 * values, the stats and the number of rows.
 */
export class CandidateSearch {
  readonly #numStats: number;
  readonly #total: Totals;
  readonly #running: Totals;
  readonly #left: Totals;
  readonly #right: Totals;

  constructor(private readonly rules: GrowthRules) {
    this.#numStats = numStatsOf(rules);
    this.#total = this.empty();
    this.#running = this.empty();
    this.#left = this.empty();
    this.#right = this.empty();
  }

  empty(): Totals {
    return { stats: new Float64Array(this.#numStats), count: 0 };
  }

  /** The best cut of a continuous feature, if any is valid. */
  continuous(
    tally: Float64Array,
    numBins: number,
    impurity: number,
  ): Candidate | undefined {
    return this.#bestPrefix(tally, numBins, undefined, impurity);
  }

  /** The best cut of the categories, once lined up by their labels. */
  ordered(
    tally: Float64Array,
    numBins: number,
    impurity: number,
  ): Candidate | undefined {
    return this.#bestPrefix(
      tally,
      numBins,
      this.lineUp(tally, numBins),
      impurity,
    );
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
      leftBins: range(numBins).filter((bin) => (best + 1) >> bin & 1),
      missingGoesLeft: false,
      left: lefts[best],
      right: this.#rest(total, lefts[best], this.empty()),
    };
  }

  /**
   * Sums each subset directly, as Spark does; subset `i` has the bits of `i + 1`. One bin is
   * in no subset, or each split would come twice: the missing values, else the last category.
   */
  sumSubsets(
    parts: Parts,
    numBins: number,
  ): { total: Totals; lefts: Totals[] } {
    let hasMissing = false;
    parts((bin, { count }) => hasMissing ||= bin === numBins && count > 0);
    const numSubsets = 2 ** (hasMissing ? numBins : numBins - 1) - 1;
    const total = this.empty(),
      lefts = range(numSubsets).map(() => this.empty());
    parts((bin, part) => {
      add(total, part);
      for (let i = 0; i < numSubsets; i++) {
        if ((i + 1) >> bin & 1) add(lefts[i], part);
      }
    });
    return { total, lefts };
  }

  /** The bins of a tally as {@linkcode Parts}. */
  binsOf(tally: Float64Array, numBins: number): Parts {
    return (visit) => {
      for (let bin = 0; bin <= numBins; bin++) {
        visit(bin, this.#addBin(clear(this.#left), tally, bin));
      }
    };
  }

  /** The categories in the order in which an ordered feature cuts them. */
  lineUp(tally: Float64Array, numBins: number): number[] {
    const { impurity, numClasses, categoryOrder } = this.rules;
    const keys = new Float64Array(numBins), weighed = [], weightless = [];
    for (let bin = 0; bin < numBins; bin++) {
      const { stats } = this.#addBin(clear(this.#left), tally, bin);
      const weight = CRITERIA[impurity].weight(stats);
      if (weight === 0) {
        weightless.push(bin);
        continue;
      }
      weighed.push(bin);
      if (numClasses !== 0 && numClasses !== 2) {
        keys[bin] = CRITERIA[impurity].impurity(stats);
      } else {keys[bin] = numClasses === 2 && categoryOrder === "count"
          ? stats[1]
          : stats[1] / weight;}
    }
    return weighed.sort((a, b) => keys[a] - keys[b]).concat(weightless);
  }

  /** The left side of the first cut and the sum of all bins, taking them in `order`. */
  sumFirstCut(
    tally: Float64Array,
    numBins: number,
    order?: readonly number[],
  ): { total: Totals; lefts: Totals[] } {
    return {
      total: this.#sumBins(this.empty(), tally, numBins, order),
      lefts: [this.#addBin(this.empty(), tally, order?.[0] ?? 0)],
    };
  }

  #bestPrefix(
    tally: Float64Array,
    numBins: number,
    order: readonly number[] | undefined,
    impurity: number,
  ): Candidate | undefined {
    const total = this.#sumBins(this.#total, tally, numBins, order);
    const countAt = (bin: number) =>
      tally[(bin + 1) * (this.#numStats + 1) - 1];
    const numPresent = total.count - countAt(numBins);
    const running = clear(this.#running);
    let gain = -Infinity, last = -1, missingGoesLeft = false;
    for (let i = 0; running.count < numPresent; i++) {
      const bin = order ? order[i] : i;
      // An empty bin repeats the cut before it, and the earlier of two equals wins.
      if (countAt(bin) === 0) continue;
      this.#addBin(running, tally, bin);
      const plain = this.#gain(running, total, impurity);
      if (plain > gain) [gain, last, missingGoesLeft] = [plain, i, false];
      if (numPresent === total.count) continue;
      const joined = this.#addBin(
        add(clear(this.#left), running),
        tally,
        numBins,
      );
      const other = this.#gain(joined, total, impurity);
      if (other > gain) [gain, last, missingGoesLeft] = [other, i, true];
    }
    if (last < 0) return undefined;

    const left = this.empty();
    for (let i = 0; i <= last; i++) {
      this.#addBin(left, tally, order ? order[i] : i);
    }
    // With only missing values on the right, values that this node never saw go left too.
    if (left.count === numPresent) last = numBins - 1;
    if (missingGoesLeft) this.#addBin(left, tally, numBins);
    const leftBins = order ? order.slice(0, last + 1) : last;
    const right = this.#rest(total, left, this.empty());
    return { gain, leftBins, missingGoesLeft, left, right };
  }

  /** The gain of a split, or -Infinity if a side is too small. */
  #gain(left: Totals, total: Totals, parentImpurity: number): number {
    const { impurity: kind, minInstances, minWeight } = this.rules;
    const right = this.#rest(total, left, this.#right);
    if (left.count < minInstances || right.count < minInstances) {
      return -Infinity;
    }
    const leftWeight = CRITERIA[kind].weight(left.stats);
    const rightWeight = CRITERIA[kind].weight(right.stats);
    if (leftWeight < minWeight || rightWeight < minWeight) return -Infinity;
    const weight = leftWeight + rightWeight;
    return parentImpurity -
      leftWeight / weight * CRITERIA[kind].impurity(left.stats) -
      rightWeight / weight * CRITERIA[kind].impurity(right.stats);
  }

  #sumBins(
    into: Totals,
    tally: Float64Array,
    numBins: number,
    order: readonly number[] | undefined,
  ): Totals {
    clear(into);
    for (let i = 0; i < numBins; i++) {
      this.#addBin(into, tally, order ? order[i] : i);
    }
    return this.#addBin(into, tally, numBins);
  }

  #addBin(into: Totals, tally: Float64Array, bin: number): Totals {
    const numStats = this.#numStats, start = bin * (numStats + 1);
    for (let k = 0; k < numStats; k++) into.stats[k] += tally[start + k];
    into.count += tally[start + numStats];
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
