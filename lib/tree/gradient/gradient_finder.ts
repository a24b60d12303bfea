import { numBinsOf } from "../bins/binning.ts";
import { sampleFeatures } from "../growth/feature_sampling.ts";
import type {
  BinSplit,
  FoundSplit,
  LeafKind,
  OpenNode,
  SplitFinder,
  Totals,
} from "../growth/split_finder.ts";
import { QuickRandom } from "../random.ts";
import type { Span } from "../threads/batch.ts";
import type { CategoryOrder } from "./category_order.ts";
import {
  CutSearch,
  GRADIENT,
  HESSIAN,
  LOWER,
  NUM_STATS,
  UPPER,
  VALUE,
} from "./cut_search.ts";
import {
  CELL,
  type GradientHistogram,
  type Quantized,
} from "./gradient_histogram.ts";
import type { LeafRows } from "./leaf_rows.ts";

/** The settings that shape a boosted tree. */
export interface GradientRules {
  readonly maxLeaves: number;
  readonly maxDepth: number;
  readonly minInstances: number;
  readonly l2: number;
  readonly featuresPerNode: number;
  /** By feature: 1 if a score may only rise with it, -1 if only fall, else 0. */
  readonly monotone: Int8Array;
}

/** One thread's own room for a search. */
export interface FinderScratch {
  /** A 0 for each feature. */
  readonly marks: Uint8Array;
  readonly sampledFeatures: Uint32Array;
  readonly order: CategoryOrder;
  /** The nodes' stats, which each tree takes over from the last. A typed array is slow to make. */
  readonly stats: Float64Array[];
}

/** As in LightGBM. Below it, Newton's step is not to be trusted. */
const LEAST_HESSIAN = 1e-3;

const UNBOUNDED = Float64Array.of(0, 0, 0, -Infinity, Infinity);

/** A split, with the sums of its left side. */
interface Choice extends BinSplit {
  readonly gain: number;
  readonly sawMissing: boolean;
  readonly gradient: number;
  readonly hessian: number;
  readonly count: number;
}

/** Finds splits by second-order gain, as XGBoost and LightGBM do, for one tree. */
export class GradientFinder implements SplitFinder<GradientHistogram> {
  readonly #cuts: CutSearch;
  readonly canSubtract = true;
  #numNodes = 0;

  constructor(
    private readonly rules: GradientRules,
    private readonly rows: LeafRows,
    private readonly scratch: FinderScratch,
    private readonly quantized: Quantized,
    private readonly seed: number,
  ) {
    const { hessianScale } = quantized;
    this.#cuts = new CutSearch({
      minCount: rules.minInstances,
      minHessian: LEAST_HESSIAN * hessianScale,
      l2: rules.l2 * hessianScale,
    });
  }

  rootTotals({ start, end }: Span): Totals {
    const { gradient, hessian } = this.quantized;
    return this.#totals(gradient, hessian, end - start, UNBOUNDED);
  }

  leafKindOf({ count }: Totals, depth: number): LeafKind | undefined {
    return depth >= this.rules.maxDepth || count < 2 * this.rules.minInstances
      ? "leaf"
      : undefined;
  }

  fill(histogram: GradientHistogram, node: OpenNode): void {
    this.rows.fill(histogram, node);
  }

  subtract(parent: GradientHistogram, child: GradientHistogram): void {
    this.rows.subtract(parent, child);
  }

  find(node: OpenNode, histogram: GradientHistogram): FoundSplit | LeafKind {
    if (this.leafKindOf(node, node.depth)) return "leaf";
    const { arities } = this.rows.binning,
      features = this.#featuresOf(node);
    let best: Choice | undefined;
    for (let i = 0; i < features.length; i++) {
      const feature = features[i], toBeat = best?.gain ?? 0;
      best = (arities[feature]
        ? this.#groupCategories(feature, node, histogram, toBeat)
        : this.#cutNumbers(feature, node, histogram, toBeat)) ?? best;
    }
    return best ? this.#describe(node, best) : "leaf";
  }

  #featuresOf({ heapIndex }: OpenNode): Uint32Array {
    const { sampledFeatures } = this.scratch;
    sampleFeatures(
      sampledFeatures.length,
      new QuickRandom(this.seed, heapIndex),
      sampledFeatures,
      this.scratch.marks,
    );
    return sampledFeatures;
  }

  /** Missing values try each side. If the node has none, they will go to the larger. */
  #cutNumbers(
    feature: number,
    node: OpenNode,
    histogram: GradientHistogram,
    toBeat: number,
  ): Choice | undefined {
    const { binning } = this.rows,
      cuts = this.#cuts,
      direction = this.rules.monotone[feature];
    const first = CELL * binning.firstBins[feature],
      numBins = numBinsOf(binning, feature);
    const missing = first + CELL * numBins, numMissing = histogram[missing + 2];
    const goesRight = cuts.search(
      histogram,
      first,
      numBins,
      -1,
      node,
      direction,
      toBeat,
    );
    const goesLeft = numMissing > 0 &&
      cuts.search(
        histogram,
        first,
        numBins,
        missing,
        node,
        direction,
        goesRight ? cuts.gain : toBeat,
      );
    if (!goesRight && !goesLeft) return undefined;
    const { gain, last, gradient, hessian, count } = cuts;
    return {
      feature,
      // With only missing values on the right, values that this node never saw go left too.
      leftBins: !goesLeft && count + numMissing === node.count
        ? numBins - 1
        : last,
      missingGoesLeft: numMissing > 0 ? goesLeft : 2 * count > node.count,
      gain,
      sawMissing: numMissing > 0,
      gradient,
      hessian,
      count,
    };
  }

  /** Missing, rare and absent categories go right together: to the larger side, if the node has none. */
  #groupCategories(
    feature: number,
    node: OpenNode,
    histogram: GradientHistogram,
    toBeat: number,
  ): Choice | undefined {
    const { binning } = this.rows,
      { order } = this.scratch,
      cuts = this.#cuts;
    const first = CELL * binning.firstBins[feature],
      arity = binning.arities[feature];
    order.arrange(histogram, first, arity, node, this.quantized);
    const { bins, cells, length, credit } = order;
    if (
      !(credit > 0) ||
      !cuts.search(cells, 0, length, -1, node, 0, toBeat / credit)
    ) return undefined;
    const before: number[] = [], after: number[] = [];
    for (let i = 0; i < length; i++) {
      (i <= cuts.last ? before : after).push(bins[i]);
    }
    const swaps = before.includes(arity) ||
      (!after.includes(arity) && 2 * cuts.count > node.count);
    return {
      feature,
      leftBins: swaps ? after : before,
      missingGoesLeft: false,
      gain: cuts.gain * credit,
      sawMissing: histogram[first + CELL * arity + 2] > 0,
      gradient: swaps ? node.stats[GRADIENT] - cuts.gradient : cuts.gradient,
      hessian: swaps ? node.stats[HESSIAN] - cuts.hessian : cuts.hessian,
      count: swaps ? node.count - cuts.count : cuts.count,
    };
  }

  #describe({ stats, count }: OpenNode, choice: Choice): FoundSplit {
    const { feature, leftBins, missingGoesLeft, sawMissing, gain } = choice;
    const left = this.#totals(
      choice.gradient,
      choice.hessian,
      choice.count,
      stats,
    );
    const right = this.#totals(
      stats[GRADIENT] - choice.gradient,
      stats[HESSIAN] - choice.hessian,
      count - choice.count,
      stats,
    );
    const direction = this.rules.monotone[feature];
    if (direction) {
      const [low, high] = direction > 0 ? [left, right] : [right, left];
      low.stats[UPPER] =
        high.stats[LOWER] =
          (left.stats[VALUE] + right.stats[VALUE]) / 2;
    }
    const { gradientScale, hessianScale } = this.quantized;
    const priority = gain * hessianScale / gradientScale / gradientScale;
    return {
      feature,
      leftBins,
      missingGoesLeft,
      sawMissing,
      left,
      right,
      priority,
      gain: priority / count,
    };
  }

  #totals(
    gradient: number,
    hessian: number,
    count: number,
    parent: Float64Array,
  ): Totals {
    const stats = this.scratch.stats[this.#numNodes++] ??= new Float64Array(
      NUM_STATS,
    );
    stats[GRADIENT] = gradient;
    stats[HESSIAN] = hessian;
    stats[VALUE] = this.#cuts.valueOf(gradient, hessian, parent);
    stats[LOWER] = parent[LOWER];
    stats[UPPER] = parent[UPPER];
    return { stats, count };
  }
}
