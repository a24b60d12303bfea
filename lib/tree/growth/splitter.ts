import { rowOf, timesOf } from "../bagging.ts";
import { numBinsOf } from "../bins/binning.ts";
import type { Span } from "../threads/batch.ts";
import {
  type Candidate,
  CandidateSearch,
  type Parts,
  type Totals,
} from "./candidates.ts";
import { cellWidthOf, type Histogram } from "./histogram.ts";
import type { RowPasses } from "./passes.ts";
import { type GrowthPlan, numStatsOf } from "./plan.ts";
import { purityOf, Screen } from "./screen.ts";
import type { Desk } from "./studio.ts";

/** A node's best split. */
export interface Choice {
  readonly feature: number;
  readonly candidate: Candidate;
  /** The feature's tally. It lasts until the next search. */
  readonly tally: Float64Array;
}

/**
 * Finds the very split that Spark finds, at the speed of a histogram summed in any order.
 *
 * The histogram only bounds what each feature could achieve. The most promising feature is
 * then summed and searched in Spark's own order, and so is any other whose bound comes within
 * rounding error of the best result. Most of the time there is no other.
 */
export class Splitter {
  readonly #screen: Screen;
  readonly #search: CandidateSearch;
  #bounds = new Float64Array(0);

  constructor(
    private readonly plan: GrowthPlan,
    private readonly desk: Desk,
    private readonly passes: RowPasses,
  ) {
    this.#screen = new Screen(plan);
    this.#search = new CandidateSearch(plan.rules);
  }

  /** The valid split with the largest gain; of equals, the one on the first feature. */
  best(span: Span, histogram: Histogram, impurity: number): Choice | undefined {
    const { features, numListed } = histogram, kind = this.plan.rules.impurity;
    if (this.#bounds.length < numListed) {
      this.#bounds = new Float64Array(numListed);
    }
    const bounds = this.#bounds,
      margin = this.#screen.bound(histogram, span.end - span.start, bounds);
    let top = 0;
    for (let i = 1; i < numListed; i++) if (bounds[i] > bounds[top]) top = i;

    let [tally, spare] = this.desk.tallies;
    let best: Choice | undefined, toBeat = -Infinity;
    for (let turn = 0; turn < numListed; turn++) {
      const i = (top + turn) % numListed, feature = features[i];
      if (bounds[i] === -Infinity || bounds[i] + margin < toBeat) continue;
      this.#tally(feature, span, histogram, tally);
      const candidate = this.#searchFeature(feature, span, tally, impurity);
      if (!candidate || (best && !beats(candidate, feature, best))) continue;
      best = { feature, candidate, tally };
      toBeat = purityOf(kind, candidate.left.stats) +
        purityOf(kind, candidate.right.stats);
      [tally, spare] = [spare, tally];
    }
    return best;
  }

  /**
   * The root's stats. Spark never sums them directly: it adds the two sides of the first
   * candidate that it looks at, and the rounding of that reaches every gain.
   */
  rootTotals(span: Span): Totals {
    const { binning } = this.plan.table, search = this.#search;
    const feature = Math.max(
      0,
      binning.arities.findIndex((arity, f) =>
        arity > 0 || numBinsOf(binning, f) > 1
      ),
    );
    const numBins = numBinsOf(binning, feature), [tally] = this.desk.tallies;
    this.passes.tally(feature, span, tally);
    const { total, lefts: [left] } = this.#isUnordered(feature)
      ? search.sumSubsets(this.#partsOf(feature, span, tally), numBins)
      : search.sumFirstCut(
        tally,
        numBins,
        binning.arities[feature] ? search.lineUp(tally, numBins) : undefined,
      );
    const stats = left.stats.map((part, k) => part + (total.stats[k] - part));
    return { stats, count: total.count };
  }

  #searchFeature(
    feature: number,
    span: Span,
    tally: Float64Array,
    impurity: number,
  ): Candidate | undefined {
    const { binning } = this.plan.table, search = this.#search;
    const numBins = numBinsOf(binning, feature);
    if (this.#isUnordered(feature)) {
      const parts = this.#partsOf(feature, span, tally);
      return search.unordered(parts, numBins, impurity);
    }
    return binning.arities[feature]
      ? search.ordered(tally, numBins, impurity)
      : search.continuous(tally, numBins, impurity);
  }

  #isUnordered(feature: number): boolean {
    const arity = this.plan.table.binning.arities[feature];
    return arity > 1 && arity <= this.plan.rules.maxUnorderedArity;
  }

  /** Without weights, the histogram's counts are whole numbers, and so already exact. */
  #tally(
    feature: number,
    span: Span,
    { sums }: Histogram,
    out: Float64Array,
  ): void {
    const { rules, weights, table: { binning: { firstBins } } } = this.plan;
    if (weights) return this.passes.tally(feature, span, out);
    const width = cellWidthOf(rules), numStats = numStatsOf(rules);
    const numCounts = rules.numClasses || 1;
    for (
      let bin = firstBins[feature], to = 0;
      bin < firstBins[feature + 1];
      bin++
    ) {
      let count = 0;
      for (let k = 0; k < numStats; k++) {
        count += out[to++] = k < numCounts ? sums[bin * width + k] : 0;
      }
      out[to++] = count;
    }
    if (rules.numClasses === 0) this.passes.tallyMoments(feature, span, out);
  }

  /** Whole bins if their sums are exact; otherwise single rows, which Spark adds in turn. */
  #partsOf(feature: number, span: Span, tally: Float64Array): Parts {
    const { table, draws, labels, weights } = this.plan;
    if (!weights) {
      return this.#search.binsOf(tally, numBinsOf(table.binning, feature));
    }
    const { bins, first, rowStep } = this.passes.column(feature, span);
    const part = this.#search.empty();
    return (visit) => {
      for (let i = span.start; i < span.end; i++) {
        const row = rowOf(draws[i]);
        part.count = timesOf(draws[i]);
        part.stats[labels[i]] = part.count * weights[row];
        visit(bins[first + row * rowStep], part);
        part.stats[labels[i]] = 0;
      }
    };
  }
}

function beats({ gain }: Candidate, feature: number, other: Choice): boolean {
  return gain > other.candidate.gain ||
    (gain === other.candidate.gain && feature < other.feature);
}
