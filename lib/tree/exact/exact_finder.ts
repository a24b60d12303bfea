import { range } from "../../common/arrays.ts";
import { rowOf, timesOf } from "../bagging.ts";
import { numBinsOf } from "../bins/binning.ts";
import { CRITERIA, type Criterion } from "../criterion.ts";
import { Grower } from "../growth/grower.ts";
import { Partitioner } from "../growth/partitioner.ts";
import type {
  FoundSplit,
  LeafKind,
  OpenNode,
  SplitFinder,
  Totals,
} from "../growth/split_finder.ts";
import type { Kernels } from "../kernels/kernels.ts";
import { QuickRandom } from "../random.ts";
import type { Span } from "../threads/batch.ts";
import { shrunkRankings } from "./category_sums.ts";
import { type Candidate, ExactSearch, type Parts } from "./exact_search.ts";
import { GainBound } from "./gain_bound.ts";
import type { Histogram } from "./histogram.ts";
import { HistogramBuilder } from "./histogram_builder.ts";
import type { ThreadScratch } from "./histogram_pool.ts";
import { LABEL_ROUNDING, usesJointHistograms } from "./joint_histograms.ts";
import { type GrowthPlan, MOST_PICTURED_BINS, numStatsOf } from "./rules.ts";

/** One feature's best split. */
interface Choice extends Candidate {
  readonly feature: number;
  /** The feature's exact histogram. It lasts until the next search. */
  readonly exact: Float64Array;
}

/** Neighbouring cuts gain nearly alike, so a feature of numbers counts as no more tries than this. */
const MOST_TRIES = 30;

/** Makes one thread's `Grower` for the plan's tree, or for a part of it. */
export function exactGrower(
  plan: GrowthPlan,
  scratch: ThreadScratch,
  kernels: Kernels,
): Grower<Histogram, ExactFinder> {
  const rows = new Partitioner(plan.table, plan, scratch, kernels);
  return new Grower(new ExactFinder(plan, scratch, rows), rows);
}

/**
 * Finds the very split that Spark finds, at the speed of a histogram summed in any order.
 *
 * The histogram only bounds what each feature could gain. The most promising feature is then
 * summed and searched in Spark's own order, and so is any other whose bound comes within rounding
 * error of the best result. Most of the time there is no other.
 */
export class ExactFinder implements SplitFinder<Histogram> {
  readonly builder: HistogramBuilder;
  readonly #criterion: Criterion;
  readonly #bound: GainBound;
  readonly #search: ExactSearch;
  #bounds = new Float64Array(0);

  constructor(
    private readonly plan: GrowthPlan,
    private readonly scratch: ThreadScratch,
    private readonly rows: Partitioner,
  ) {
    this.builder = new HistogramBuilder(plan, scratch, rows);
    this.#criterion = CRITERIA[plan.rules.impurity];
    this.#bound = new GainBound(plan);
    this.#search = new ExactSearch(plan.rules);
  }

  /**
   * Spark never sums the root directly: it adds the two sides of the first candidate that it
   * looks at, and the rounding of that reaches every gain.
   */
  rootTotals(span: Span): Totals {
    const { binning } = this.plan.table, search = this.#search;
    const feature = Math.max(
      0,
      binning.arities.findIndex((arity, f) =>
        arity > 0 || numBinsOf(binning, f) > 1
      ),
    );
    const numBins = numBinsOf(binning, feature),
      [exact] = this.scratch.exactHistograms;
    this.builder.fillExact(exact, feature, span);
    const { total, lefts: [left] } = this.#isUnordered(feature)
      ? search.sumSubsets(this.#partsOf(feature, span, exact), numBins)
      : search.sumFirstCut(
        exact,
        numBins,
        binning.arities[feature]
          ? search.sparkOrder(exact, numBins)
          : undefined,
      );
    const stats = left.stats.map((part, k) => part + (total.stats[k] - part));
    return { stats, count: total.count };
  }

  leafKindOf({ stats, count }: Totals, depth: number): LeafKind | undefined {
    const { maxDepth, minInstances, pureBelow } = this.plan.rules;
    if (
      depth >= maxDepth || Math.abs(this.#criterion.impurity(stats)) < pureBelow
    ) return "leaf";
    return count < 2 * minInstances ? "exhausted" : undefined;
  }

  fill(histogram: Histogram, node: OpenNode): void {
    this.builder.fill(histogram, node, node.heapIndex);
    histogram.errorBound = this.errorBoundOf(node);
  }

  /** Each addition can err by a rounding of the total; the formulas add a few more. */
  errorBoundOf(node: OpenNode): number {
    const { count, stats } = node;
    const roundsLabels = !this.#criterion.countsClasses &&
      usesJointHistograms(this.plan, node);
    const roundings = count + 8 + stats.length +
      (roundsLabels ? LABEL_ROUNDING / Number.EPSILON : 0);
    return roundings * Math.abs(this.#criterion.weight(stats));
  }

  /** Parent and child must list the same features. */
  get canSubtract(): boolean {
    const { rules, table } = this.plan;
    return rules.featuresPerNode === table.binning.arities.length;
  }

  subtract(parent: Histogram, child: Histogram): void {
    this.builder.combine(parent, child, -1);
    parent.errorBound += child.errorBound;
  }

  find(node: OpenNode, histogram: Histogram): FoundSplit | LeafKind {
    const { minInfoGain, maxDepth, stopsAtEqualLabels, splitsWithoutGain } =
      this.plan.rules;
    const best = this.#best(node, histogram) ?? this.#redraw(node, histogram);
    if (!best || best.score < minInfoGain) return "exhausted";
    // Spark searches the root even where `maxDepth` is 0.
    if ((best.score <= 0 && !splitsWithoutGain) || node.depth === maxDepth) {
      return "leaf";
    }
    return stopsAtEqualLabels && this.#hasEqualLabels(node)
      ? "leaf"
      : this.#describe(node, best);
  }

  /** The valid split with the highest score; of equals, the one on the first feature. */
  #best(node: OpenNode, histogram: Histogram): Choice | undefined {
    const { features, numListed } = histogram,
      { proxy, weight } = this.#criterion;
    if (this.#bounds.length < numListed) {
      this.#bounds = new Float64Array(numListed);
    }
    const bounds = this.#bounds,
      margin = this.#bound.bound(histogram, node.end - node.start, bounds);
    let top = 0;
    for (let i = 1; i < numListed; i++) if (bounds[i] > bounds[top]) top = i;

    let [exact, spare] = this.scratch.exactHistograms;
    let best: Choice | undefined, toBeat = -Infinity;
    for (let turn = 0; turn < numListed; turn++) {
      const i = (top + turn) % numListed, feature = features[i];
      if (bounds[i] === -Infinity || bounds[i] + margin < toBeat) continue;
      this.builder.fillExact(exact, feature, node, histogram);
      const found = this.#searchFeature(feature, node, exact);
      if (!found || (best && !beats(found, feature, best))) continue;
      best = { feature, exact, ...found };
      toBeat = proxy(found.left.stats) + proxy(found.right.stats) -
        (found.gain - found.score) * weight(node.stats);
      [exact, spare] = [spare, exact];
    }
    return best;
  }

  #searchFeature(
    feature: number,
    node: OpenNode,
    exact: Float64Array,
  ): Candidate | undefined {
    const { rules, table: { binning } } = this.plan, search = this.#search;
    const numBins = numBinsOf(binning, feature),
      arity = binning.arities[feature];
    const impurity = this.#criterion.impurity(node.stats);
    if (arity > rules.maxUnshrunkArity) {
      return shrunkRankings(this.plan, node, exact, numBins)
        .map((ranking) => search.ordered(exact, numBins, impurity, ranking))
        .reduce((a, b) => b && (!a || b.score > a.score) ? b : a, undefined);
    }
    const found = this.#isUnordered(feature)
      ? search.unordered(this.#partsOf(feature, node, exact), numBins, impurity)
      : search.ordered(
        exact,
        numBins,
        impurity,
        arity
          ? { order: search.sparkOrder(exact, numBins) }
          : { direction: rules.monotone?.[feature] },
      );
    if (!found || !rules.discountsChance || found.gain <= 0) return found;
    // The risk inflation criterion (Foster and George, 1994): the best of m tries gains 2σ² ln m by chance.
    const logTries = arity ? (arity - 2) / 2 : Math.log(
      Math.min(numBins - 1, node.count / rules.minInstances, MOST_TRIES),
    );
    const noise = (impurity - found.gain) / node.count /
      Math.max(1, rules.numClasses - 1);
    return { ...found, score: found.gain - 2 * noise * Math.max(0, logTries) };
  }

  /**
   * If each sampled feature is constant in the node, or has only categories that shrinkage finds to
   * be noise, draws others until one is neither.
   */
  #redraw(node: OpenNode, histogram: Histogram): Choice | undefined {
    const { rules, table: { binning: { arities } }, seed } = this.plan;
    if (!rules.redrawsFeatures || rules.featuresPerNode === arities.length) {
      return undefined;
    }
    const isUnshrunk = (feature: number): boolean =>
      arities[feature] <= rules.maxUnshrunkArity;
    if (this.builder.varyingFeatures(histogram).some(isUnshrunk)) {
      return undefined;
    }
    this.builder.fill(histogram, node, node.heapIndex, arities.length);
    const varying = [...this.builder.varyingFeatures(histogram)];
    const random = new QuickRandom(~seed, node.heapIndex);
    while (varying.length > 0) {
      const [feature] = varying.splice(random.below(varying.length), 1);
      histogram.features[0] = feature;
      histogram.numListed = 1;
      const best = this.#best(node, histogram);
      if (best || isUnshrunk(feature)) return best;
    }
    return undefined;
  }

  #hasEqualLabels({ start, end }: Span): boolean {
    const { labels } = this.plan;
    for (let i = start + 1; i < end; i++) {
      if (labels[i] !== labels[start]) return false;
    }
    return true;
  }

  #describe(node: OpenNode, choice: Choice): FoundSplit {
    const { feature, exact, score, leftBins, missingGoesLeft, left, right } =
      choice;
    const { rules, table: { binning } } = this.plan;
    const numBins = numBinsOf(binning, feature), numStats = numStatsOf(rules);
    const countAt = (bin: number): number =>
      exact[bin * (numStats + 1) + numStats];
    const histogram = [];
    if (node.depth < rules.pictureDepth && numBins < MOST_PICTURED_BINS) {
      for (let bin = 0; bin <= numBins; bin++) {
        for (let k = 0; k < numStats; k++) {
          histogram.push(exact[bin * (numStats + 1) + k]);
        }
      }
    }
    const numCategories = rules.listsAbsentCategories
      ? binning.arities[feature]
      : 0;
    return {
      feature,
      leftBins,
      missingGoesLeft,
      left,
      right,
      gain: score,
      priority: score * this.#criterion.weight(node.stats),
      sawMissing: countAt(numBins) > 0,
      absentBins: range(numCategories).filter((bin) => countAt(bin) === 0),
      histogram,
    };
  }

  #isUnordered(feature: number): boolean {
    const arity = this.plan.table.binning.arities[feature];
    return arity > 1 && arity <= this.plan.rules.maxUnorderedArity;
  }

  /** Whole bins if their sums are exact; otherwise single rows, which Spark adds in turn. */
  #partsOf(feature: number, span: Span, exact: Float64Array): Parts {
    const { table, draws, labels, weights } = this.plan;
    if (!weights) {
      return this.#search.binsOf(exact, numBinsOf(table.binning, feature));
    }
    const { bins, first, rowStep } = this.rows.column(feature, span);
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

function beats({ score }: Candidate, feature: number, other: Choice): boolean {
  return score > other.score ||
    (score === other.score && feature < other.feature);
}
