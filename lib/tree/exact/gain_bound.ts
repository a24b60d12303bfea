import { numBinsOf } from "../bins/binning.ts";
import { CRITERIA, type Criterion } from "../criterion.ts";
import { cellWidthOf, type Histogram } from "./histogram.ts";
import { type GrowthPlan, sumsAreExact } from "./rules.ts";

/** Bounds from above, from a histogram, the criterion's proxy that each feature's best split can reach. */
export class GainBound {
  readonly #criterion: Criterion;
  readonly #width: number;
  /** The least that a side may weigh. Row counts are known only if rows are unweighted. */
  #leastWeight = 0;
  readonly #total: Float64Array;
  readonly #left: Float64Array;
  readonly #right: Float64Array;

  constructor(private readonly plan: GrowthPlan) {
    this.#criterion = CRITERIA[plan.rules.impurity];
    this.#width = cellWidthOf(plan.rules);
    this.#total = new Float64Array(this.#width);
    this.#left = new Float64Array(this.#width);
    this.#right = new Float64Array(this.#width);
  }

  /**
   * Writes the bound of each listed feature to `bounds`: -Infinity if it has no valid split.
   * Returns the margin by which rounding, ours and Spark's, could make a bound fall short.
   */
  bound(histogram: Histogram, numRows: number, bounds: Float64Array): number {
    const { rules, weights, labelBound, table: { binning } } = this.plan;
    const { sums, features, numListed } = histogram, width = this.#width;
    const error = 16 * Number.EPSILON * histogram.errorBound;
    this.#leastWeight = weights
      ? rules.minWeight - error
      : Math.max(rules.minWeight, rules.minInstances);
    this.#total.fill(0);
    for (let i = 0; i < numListed; i++) {
      const feature = features[i];
      const first = binning.firstBins[feature] * width;
      const missing = first + numBinsOf(binning, feature) * width;
      if (i === 0) {
        for (let at = first; at < missing + width; at++) {
          this.#total[at % width] += sums[at];
        }
      }
      const arity = binning.arities[feature];
      if (arity) {
        // The tight bound takes a sort, which pays only if it can spare a long pass over rows.
        const isWorthSorting = width === 2 && numRows > 32 * arity &&
          !sumsAreExact(this.plan);
        bounds[i] = isWorthSorting
          ? this.#bestGrouping(sums, first, missing + width)
          : this.#eachBinAlone(sums, first, missing + width);
        continue;
      }
      bounds[i] = this.#bestCut(sums, first, missing, false);
      if (!this.#isEmpty(sums, missing)) {
        bounds[i] = Math.max(
          bounds[i],
          this.#bestCut(sums, first, missing, true),
        );
      }
    }
    // Rows of weight 0 can make a split valid without leaving a trace in the sums.
    if (weights) {
      const unsplit = this.#criterion.proxy(this.#total);
      for (let i = 0; i < numListed; i++) {
        bounds[i] = Math.max(bounds[i], unsplit);
      }
    }
    return error * this.#criterion.proxySlope(labelBound);
  }

  /** The best cut between the cells from `first` up to the cell of the `missing` values. */
  #bestCut(
    sums: Float64Array,
    first: number,
    missing: number,
    missingGoesLeft: boolean,
  ): number {
    if (this.#width === 2 && this.#criterion !== CRITERIA.entropy) {
      return this.#bestCutOfPairs(sums, first, missing, missingGoesLeft);
    }
    const left = this.#left, right = this.#right, width = this.#width;
    for (let k = 0; k < width; k++) {
      left[k] = missingGoesLeft ? sums[missing + k] : 0;
    }
    let best = -Infinity;
    for (let cell = first; cell < missing; cell += width) {
      if (this.#isEmpty(sums, cell)) continue;
      let leftWeight = 0, rightWeight = 0;
      for (let k = 0; k < width; k++) {
        leftWeight += left[k] += sums[cell + k];
        rightWeight += right[k] = this.#total[k] - left[k];
      }
      if (Math.min(leftWeight, rightWeight) < this.#leastWeight) continue;
      const proxy = this.#criterion.proxy(left) + this.#criterion.proxy(right);
      if (proxy > best) best = proxy;
    }
    return best;
  }

  /** The same for variance and two-class gini, with everything kept in registers. */
  #bestCutOfPairs(
    sums: Float64Array,
    first: number,
    missing: number,
    missingGoesLeft: boolean,
  ): number {
    const isGini = +this.#criterion.countsClasses;
    const least = Math.max(this.#leastWeight, Number.MIN_VALUE);
    const total0 = this.#total[0], total1 = this.#total[1];
    let left0 = missingGoesLeft ? sums[missing] : 0;
    let left1 = missingGoesLeft ? sums[missing + 1] : 0;
    let best = -Infinity;
    for (let cell = first; cell < missing; cell += 2) {
      if (sums[cell] === 0 && sums[cell + 1] === 0) continue;
      left0 += sums[cell];
      left1 += sums[cell + 1];
      const right0 = total0 - left0, right1 = total1 - left1;
      const leftWeight = left0 + isGini * left1;
      const rightWeight = right0 + isGini * right1;
      if (leftWeight < least || rightWeight < least) continue;
      const proxy = (isGini * left0 * left0 + left1 * left1) / leftWeight +
        (isGini * right0 * right0 + right1 * right1) / rightWeight;
      if (proxy > best) best = proxy;
    }
    return best;
  }

  /** With two classes or a number to predict, the best grouping keeps categories in order of their mean. */
  #bestGrouping(sums: Float64Array, first: number, end: number): number {
    const isClass = +this.#criterion.countsClasses, cells = [];
    for (let at = first; at < end; at += 2) {
      const weight = sums[at] + isClass * sums[at + 1];
      if (weight > 0) cells.push({ at, mean: sums[at + 1] / weight });
    }
    const left = this.#left.fill(0), right = this.#right;
    let best = -Infinity;
    for (const { at } of cells.sort((a, b) => a.mean - b.mean)) {
      for (let k = 0; k < 2; k++) {
        right[k] = this.#total[k] - (left[k] += sums[at + k]);
      }
      best = Math.max(
        best,
        this.#criterion.proxy(left) + this.#criterion.proxy(right),
      );
    }
    return best;
  }

  /** No way to group categories in two is purer than keeping each by itself. */
  #eachBinAlone(sums: Float64Array, first: number, end: number): number {
    const cell = this.#left, width = this.#width;
    let proxy = 0, occupied = 0;
    for (let at = first; at < end; at += width) {
      if (this.#isEmpty(sums, at)) continue;
      for (let k = 0; k < width; k++) cell[k] = sums[at + k];
      proxy += this.#criterion.proxy(cell);
      occupied++;
    }
    return occupied > 1 ? proxy : -Infinity;
  }

  #isEmpty(sums: Float64Array, cell: number): boolean {
    for (let k = 0; k < this.#width; k++) {
      if (sums[cell + k] !== 0) return false;
    }
    return true;
  }
}
