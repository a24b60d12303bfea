import { numBinsOf } from "../bins/binning.ts";
import { CRITERIA } from "../criterion.ts";
import type { Span } from "../threads/batch.ts";
import type { Kernels } from "../kernels/kernels.ts";
import type { Totals } from "./candidates.ts";
import type { Histogram } from "./histogram.ts";
import { LedgerWriter, ROOT } from "./ledger.ts";
import { RowPasses } from "./passes.ts";
import { type GrowthPlan, numStatsOf } from "./plan.ts";
import { type Choice, Splitter } from "./splitter.ts";
import type { Desk } from "./studio.ts";

/** A node that is yet to be settled, and its span of the plan's draws. */
export interface Bud extends Span {
  readonly id: number;
  readonly depth: number;
  readonly count: number;
  readonly stats: Float64Array;
  /** False if it is sure to be a leaf, and so needs no histogram. */
  readonly isOpen: boolean;
}

/** More bins than this make no readable picture. */
const MOST_PICTURED_BINS = 257;

/** One thread's work on one tree. What it settles goes into its ledger. */
export class Grower {
  readonly ledger: LedgerWriter = new LedgerWriter();
  readonly passes: RowPasses;
  readonly #splitter: Splitter;

  constructor(
    private readonly plan: GrowthPlan,
    private readonly desk: Desk,
    kernels: Kernels,
  ) {
    this.passes = new RowPasses(plan, desk, kernels);
    this.#splitter = new Splitter(plan, desk, this.passes);
  }

  /** Spark searches the root even where it could be known to stay a leaf. */
  root(): Bud {
    const span = { start: 0, end: this.plan.draws.length };
    const { stats, count } = this.#splitter.rootTotals(span);
    return { id: ROOT, depth: 0, ...span, count, stats, isOpen: true };
  }

  /**
   * Grows a whole subtree, depth first, so that its rows stay in the cache. It yields the work
   * done, in rows times levels. If given, `histogram` is the top's.
   */
  *growBelow(top: Bud, histogram?: Histogram): Generator<number> {
    const free = [...this.desk.histograms];
    const waiting = [{ bud: top, histogram }];
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      const { bud } = next;
      const parent = next.histogram ?? this.fill(free.pop()!, bud);
      const children = this.split(bud, parent);
      yield this.workOf(bud, children);
      const [small, large] = children;
      const sibling = this.canSubtract(children) ? free.pop() : undefined;
      if (sibling) {
        this.subtract(parent, this.fill(sibling, small));
        waiting.push({ bud: large, histogram: parent });
        if (small.isOpen) waiting.push({ bud: small, histogram: sibling });
        else free.push(sibling);
      } else {
        free.push(parent);
        for (const bud of children) {
          if (bud.isOpen) waiting.push({ bud, histogram: undefined });
        }
      }
    }
  }

  /** Settles one node. Returns its children, the smaller first, unless neither is open. */
  split(bud: Bud, histogram: Histogram): Bud[] {
    const { impurity: kind, minInfoGain, maxDepth } = this.plan.rules;
    const choice = this.#splitter.best(
      bud,
      histogram,
      CRITERIA[kind].impurity(bud.stats),
    );
    const exhausted = !choice || choice.candidate.gain < minInfoGain;
    if (exhausted || choice.candidate.gain <= 0 || bud.depth === maxDepth) {
      this.ledger.leaf(bud, { exhausted });
      return [];
    }
    this.#record(bud, choice);
    const { left, right } = choice.candidate;
    const children = [
      this.#child(2 * bud.id, bud.depth + 1, left),
      this.#child(2 * bud.id + 1, bud.depth + 1, right),
    ];
    if (!children[0].isOpen && !children[1].isOpen) return [];
    const middle = bud.start + this.#partition(bud, choice);
    children[0].start = bud.start;
    children[0].end = children[1].start = middle;
    children[1].end = bud.end;
    return left.count <= right.count ? children : children.reverse();
  }

  /** Whether the larger child's histogram is best had by taking its sibling's from the parent's. */
  canSubtract(children: readonly Bud[]): boolean {
    const { rules, table } = this.plan;
    return children[1]?.isOpen === true &&
      rules.featuresPerNode === table.binning.arities.length;
  }

  fill(histogram: Histogram, bud: Bud): Histogram {
    this.passes.fill(histogram, bud.id, bud);
    histogram.drift = this.driftOf(bud);
    return histogram;
  }

  subtract(parent: Histogram, child: Histogram): void {
    this.passes.combine(parent, child, -1);
    parent.drift += child.drift;
  }

  /** Each addition can err by a rounding of the total; the formulas add a few more. */
  driftOf({ count, stats }: Bud): number {
    const weight = Math.abs(CRITERIA[this.plan.rules.impurity].weight(stats));
    return (count + 8 + stats.length) * weight;
  }

  /** The levels that a split settles for its rows: one, or all that are left below a leaf. */
  workOf(bud: Bud, children: readonly Bud[]): number {
    const levels = this.plan.rules.maxDepth - bud.depth;
    let work = bud.count * levels;
    for (const child of children) {
      if (child.isOpen) work -= child.count * (levels - 1);
    }
    return work;
  }

  #child(
    id: number,
    depth: number,
    { stats, count }: Totals,
  ): Bud & { start: number; end: number } {
    const { impurity: kind, maxDepth, minInstances } = this.plan.rules;
    const isSearched = depth < maxDepth &&
      !(Math.abs(CRITERIA[kind].impurity(stats)) < Number.EPSILON);
    const isOpen = isSearched && count >= 2 * minInstances;
    const bud = { id, depth, start: 0, end: 0, count, stats, isOpen };
    if (!isOpen) this.ledger.leaf(bud, { exhausted: isSearched });
    return bud;
  }

  #record(bud: Bud, { feature, candidate, tally }: Choice): void {
    const { rules, table } = this.plan, { gain, leftBins } = candidate;
    const numBins = numBinsOf(table.binning, feature) + 1;
    const numStats = numStatsOf(rules), histogram = [];
    if (bud.depth < rules.pictureDepth && numBins <= MOST_PICTURED_BINS) {
      for (let bin = 0; bin < numBins; bin++) {
        for (let k = 0; k < numStats; k++) {
          histogram.push(tally[bin * (numStats + 1) + k]);
        }
      }
    }
    const hasMissing = tally[numBins * (numStats + 1) - 1] > 0;
    const side = candidate.missingGoesLeft ? "left" : "right";
    this.ledger.split(bud, {
      feature,
      gain,
      missing: hasMissing ? side : undefined,
      leftBins: typeof leftBins === "number" ? [leftBins] : leftBins,
      histogram,
    });
  }

  #partition(bud: Bud, { feature, candidate }: Choice): number {
    const { goesLeft } = this.desk, { leftBins } = candidate;
    const numBins = numBinsOf(this.plan.table.binning, feature);
    const last = typeof leftBins === "number" ? leftBins : -1;
    for (let bin = 0; bin < numBins; bin++) goesLeft[bin] = +(bin <= last);
    if (typeof leftBins !== "number") {
      for (const bin of leftBins) goesLeft[bin] = 1;
    }
    goesLeft[numBins] = +candidate.missingGoesLeft;
    return this.passes.partition(feature, bud);
  }
}
