import { range, sum } from "../../common/arrays.ts";
import { Grower } from "../growth/grower.ts";
import { growBestFirst } from "../growth/orders.ts";
import {
  type PackedTree,
  PackedTreeWriter,
  readRecord,
  STATS_OFFSET,
} from "../growth/packed_tree.ts";
import type { Kernels } from "../kernels/kernels.ts";
import { monotoneValues } from "../monotone.ts";
import { leavesOf } from "../node.ts";
import { treeSeed } from "../random.ts";
import type { Span } from "../threads/batch.ts";
import { Stripes } from "../threads/stripes.ts";
import { CategoryOrder } from "./category_order.ts";
import { NUM_STATS, VALUE } from "./cut_search.ts";
import {
  type FinderScratch,
  GradientFinder,
  type GradientRules,
} from "./gradient_finder.ts";
import {
  type GradientHistogram,
  type Quantized,
  scaleFor,
} from "./gradient_histogram.ts";
import { LeafRows } from "./leaf_rows.ts";
import {
  type Loss,
  objectiveOf,
  type SecondOrderObjective,
} from "./objectives.ts";
import {
  type BoostedRows,
  listOf,
  type RowBuffers,
  type RowPasses,
  rowPassesOf,
  SUMS,
} from "./row_passes.ts";
import { unpackGradientTree } from "./unpack.ts";

export interface BoosterSettings extends GradientRules {
  readonly loss: Loss;
  readonly stepSize: number;
  readonly subsamplingRate: number;
  readonly seed: number;
}

/** One sequence of trees and the scores that it has reached. */
export interface BoosterState extends BoostedRows {
  readonly settings: BoosterSettings;
  /** Some of the rows that it learns from, which stand for all in `spreadOf`. */
  readonly sample: Uint32Array;
  /** The rows that it is judged on. */
  readonly test: Uint32Array;
}

/** The shared memory of a booster at work. */
export interface BoosterBuffers extends RowBuffers {
  readonly histograms: readonly GradientHistogram[];
}

/** A leaf's span, and the place of its value in the packed tree. */
interface Leaf extends Span {
  readonly at: number;
}

/** The part of the thread of one `rank` in a booster's passes over the rows. */
export function stripesOf(
  state: BoosterState,
  buffers: BoosterBuffers,
  kernels: Kernels,
  rank: number,
): Stripes<RowPasses> {
  const passes = rowPassesOf(
    state,
    objectiveOf(state.settings.loss),
    buffers,
    kernels,
    rank,
  );
  return new Stripes(buffers.board, passes, rank, buffers.scratches.length);
}

/** Adds rounds of trees to a state. A round has a tree for each output. */
export class Booster {
  readonly stripes: Stripes<RowPasses>;
  readonly #objective: SecondOrderObjective;
  readonly #finderScratch: FinderScratch;
  readonly #writer = new PackedTreeWriter();

  constructor(
    private readonly state: BoosterState,
    private readonly buffers: BoosterBuffers,
    private readonly kernels: Kernels,
  ) {
    const { settings, table: { binning } } = state;
    this.stripes = stripesOf(state, buffers, kernels, 0);
    this.#objective = objectiveOf(settings.loss);
    this.#finderScratch = {
      marks: new Uint8Array(binning.arities.length),
      sampledFeatures: new Uint32Array(settings.featuresPerNode),
      order: new CategoryOrder(binning.mostBins),
      stats: [],
    };
  }

  /** Grows the trees of the round at `index`, and adds them to the scores. It yields after each split. */
  *grow(index: number): Generator<number, PackedTree[]> {
    const { settings, labels, scores, sample } = this.state,
      { drawn, histograms } = this.buffers;
    const { numOutputs, spreadOf, leafValue } = this.#objective,
      seed = treeSeed(settings.seed, index),
      trees = [];
    const spread = spreadOf?.(
      Float64Array.from(sample, (row) => labels[row] - scores[row]),
    ) ?? 0;
    this.stripes.run(
      "computeGradients",
      seed,
      settings.subsamplingRate,
      spread,
    );
    if (sum(drawn.counts) === 0) {
      this.stripes.run("computeGradients", seed, 1, spread);
    }
    for (let output = 0; output < numOutputs; output++) {
      const rows = this.#atRoot(sum(drawn.counts)),
        quantized = this.#quantize(output, rows.size);
      const finder = new GradientFinder(
        settings,
        rows,
        this.#finderScratch,
        quantized,
        treeSeed(seed, output),
      );
      const leaves: Leaf[] = [];
      const grower = new Grower(
        finder,
        rows,
        ({ start, end }, record) =>
          leaves.push({ start, end, at: record + STATS_OFFSET + VALUE }),
        this.#writer,
      );
      for (const _ of growBestFirst(grower, histograms, settings.maxLeaves)) {
        yield 0;
      }
      const tree = grower.writer.finish(),
        unit = quantized.hessianScale / quantized.gradientScale;
      for (const { at } of leaves) tree[at] *= unit;
      if (leafValue) this.#renewLeaves(tree, rows, leaves, spread);
      this.#addToScores(tree, rows, leaves, output);
      trees.push(tree);
    }
    return trees;
  }

  /** Adds a tree that was grown earlier to the scores. */
  replay(tree: PackedTree, output: number): void {
    const { arities } = this.state.table.binning, leaves: Leaf[] = [];
    const recordAt = (place: number) => readRecord(tree, place, NUM_STATS),
      rows = this.#atRoot(recordAt(0).count);
    const visit = (place: number, start: number, end: number): void => {
      const { split } = recordAt(place);
      if (!split) {
        return void leaves.push({
          start,
          end,
          at: place + STATS_OFFSET + VALUE,
        });
      }
      const leftBins = arities[split.feature]
        ? split.leftBins
        : split.leftBins[0];
      const middle = rows.partition({ start, end }, {
        ...split,
        leftBins,
        left: recordAt(split.left),
      });
      visit(split.left, start, middle);
      visit(split.right, middle, end);
    };
    visit(0, 0, rows.size);
    this.#addToScores(tree, rows, leaves, output);
  }

  /** The sum of the test rows' weighted losses. */
  testLoss(): number {
    const { test, labels, weights, scores } = this.state,
      { loss, numOutputs } = this.#objective;
    let total = 0;
    for (let i = 0; i < test.length; i++) {
      const row = test[i];
      total += loss(labels[row], scores, row * numOutputs) *
        (weights ? weights[row] : 1);
    }
    return total;
  }

  #atRoot(numDrawn: number): LeafRows {
    return new LeafRows(
      numDrawn,
      this.state.table.binning,
      this.buffers,
      this.stripes,
      this.kernels,
    );
  }

  #quantize(output: number, numDrawn: number): Quantized {
    const { sums } = this.buffers, { numOutputs } = this.#objective;
    const reported = (k: number): number => {
      let total = 0;
      for (
        let at = SUMS * output + k;
        at < sums.length;
        at += SUMS * numOutputs
      ) total += sums[at];
      return total;
    };
    const gradientScale = scaleFor(reported(0)),
      hessianScale = scaleFor(reported(1));
    this.stripes.run("quantize", output, gradientScale, hessianScale);
    const [gradient, hessian, squares] = range(3).map(reported);
    return {
      gradientScale,
      hessianScale,
      gradient,
      hessian,
      noise: squares / Math.max(hessian, 1),
      rowHessian: hessian / numDrawn,
    };
  }

  /** Replaces Newton's steps by the objective's own leaf values, which `monotone` has not yet bounded. */
  #renewLeaves(
    tree: PackedTree,
    rows: LeafRows,
    leaves: Leaf[],
    spread: number,
  ): void {
    const { labels, weights, scores, table, settings } = this.state,
      { buffers } = this;
    // Such an objective has one output, so the derivatives are no longer needed.
    const residuals = buffers.derivatives,
      rowWeights = buffers.derivatives.subarray(rows.size);
    const next = new Uint32Array(leaves.length);
    for (const leaf of leaves) next[rows.leafOf(leaf)] = leaf.start;
    for (const stripe of buffers.drawn.counts.keys()) {
      for (const row of listOf(buffers.drawn, stripe)) {
        const at = next[buffers.leaves[row]]++;
        residuals[at] = labels[row] - scores[row];
        rowWeights[at] = weights ? weights[row] : 1;
      }
    }
    for (const { start, end, at } of leaves) {
      tree[at] = this.#objective.leafValue!(
        residuals.subarray(start, end),
        rowWeights.subarray(start, end),
        spread,
      );
    }
    if (!settings.monotone.some(Boolean)) return;
    const root = unpackGradientTree(tree, table.binning);
    const values = monotoneValues(
      root,
      settings.monotone,
      ({ prediction }) => prediction,
    );
    leaves.sort((a, b) => a.start - b.start);
    leavesOf(root).forEach((leaf, i) => tree[leaves[i].at] = values.get(leaf)!);
  }

  #addToScores(
    tree: PackedTree,
    rows: LeafRows,
    leaves: readonly Leaf[],
    output: number,
  ): void {
    for (const leaf of leaves) {
      this.buffers.steps[rows.leafOf(leaf)] = tree[leaf.at] *
        this.state.settings.stepSize;
    }
    this.stripes.run("step", output);
  }
}
