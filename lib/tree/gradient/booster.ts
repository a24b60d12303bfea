import { range } from "../../common/arrays.ts";
import { allocateBag, type Bag, drawOf, rowOf } from "../bagging.ts";
import type { TrainingBins } from "../bins/strides.ts";
import { Grower } from "../growth/grower.ts";
import { growBestFirst } from "../growth/orders.ts";
import {
  type PackedTree,
  readRecord,
  STATS_OFFSET,
} from "../growth/packed_tree.ts";
import {
  allocateRowScratch,
  Partitioner,
  type RowScratch,
} from "../growth/partitioner.ts";
import type { Kernels } from "../kernels/kernels.ts";
import { monotoneValues } from "../monotone.ts";
import { leavesOf } from "../node.ts";
import type { ScoredRows } from "../objective.ts";
import { QuickRandom, treeSeed } from "../random.ts";
import type { Span } from "../threads/batch.ts";
import type { Workspace } from "../threads/workspace.ts";
import { CategoryOrder } from "./category_order.ts";
import { NUM_STATS, VALUE } from "./cut_search.ts";
import {
  type FinderScratch,
  GradientFinder,
  type GradientRules,
} from "./gradient_finder.ts";
import {
  allocateGradientHistogram,
  type GradientHistogram,
  pairsOf,
  quantize,
} from "./gradient_histogram.ts";
import {
  type Loss,
  objectiveOf,
  type SecondOrderObjective,
} from "./objectives.ts";
import { unpackGradientTree } from "./unpack.ts";

export interface BoosterSettings extends GradientRules {
  readonly loss: Loss;
  readonly stepSize: number;
  readonly subsamplingRate: number;
  readonly seed: number;
}

/** One sequence of trees and the scores that it has reached. Arrays are in shared memory. */
export interface BoosterState extends ScoredRows {
  readonly table: TrainingBins;
  readonly settings: BoosterSettings;
  /** The rows that it learns from, and others that it only scores. */
  readonly train: Uint32Array;
  readonly test: Uint32Array;
}

/** One thread's own part of the shared memory. */
export interface BoosterScratch extends RowScratch {
  readonly bag: Bag;
  /** A round's rows: those that it drew, and then the others. */
  readonly rows: Uint32Array;
  readonly derivatives: Float64Array;
  readonly histograms: readonly GradientHistogram[];
  readonly allFeatures: Uint32Array;
  readonly sampledFeatures: Uint32Array;
}

/** With fewer histograms than leaves, more nodes are summed from their rows. */
const HISTOGRAM_BYTES = 64 << 20;

export function allocateBoosterScratch(
  workspace: Workspace,
  table: TrainingBins,
  numOutputs: number,
  maxLeaves: number,
): BoosterScratch {
  const { numRows, binning } = table, features = range(binning.arities.length);
  const histograms = [allocateGradientHistogram(workspace, binning)];
  while (
    histograms.length <= maxLeaves &&
    histograms.length * histograms[0].byteLength < HISTOGRAM_BYTES
  ) {
    histograms.push(allocateGradientHistogram(workspace, binning));
  }
  return {
    ...allocateRowScratch(workspace, table),
    bag: allocateBag(workspace, numRows),
    rows: workspace.allocate(Uint32Array, numRows),
    derivatives: workspace.allocate(Float64Array, 2 * numOutputs * numRows),
    histograms,
    allFeatures: workspace.copy(Uint32Array, features),
    sampledFeatures: workspace.copy(Uint32Array, features),
  };
}

/** A leaf's span of the bag, and the place of its value in the packed tree. */
interface Leaf extends Span {
  readonly at: number;
}

/** Adds rounds of trees to a state, on one thread. A round has a tree for each output. */
export class Booster {
  readonly #objective: SecondOrderObjective;
  readonly #finderScratch: FinderScratch;

  constructor(
    private readonly state: BoosterState,
    private readonly scratch: BoosterScratch,
    private readonly kernels: Kernels,
  ) {
    this.#objective = objectiveOf(state.settings.loss);
    this.#finderScratch = {
      allFeatures: scratch.allFeatures,
      sampledFeatures: scratch.sampledFeatures.subarray(
        0,
        state.settings.featuresPerNode,
      ),
      order: new CategoryOrder(state.table.binning.mostBins),
    };
  }

  /** Grows the trees of the round at `index`, and adds them to the scores. It yields after each split. */
  *grow(index: number): Generator<number, PackedTree[]> {
    const { state, scratch } = this,
      { settings, table, weights } = state,
      { bag } = scratch;
    const seed = treeSeed(settings.seed, index), trees = [];
    const drawn = this.#drawRows(settings.subsamplingRate, seed);
    this.#objective.derive(state, drawn, scratch.derivatives);
    const inBag = new Partitioner(
      table,
      { ...bag, draws: bag.draws.subarray(0, drawn.length) },
      scratch,
      this.kernels,
    );
    for (let output = 0; output < this.#objective.numOutputs; output++) {
      const others = { start: drawn.length, end: this.#resetBag() };
      const derivatives = scratch.derivatives.subarray(
        2 * output * drawn.length,
      );
      const quantized = quantize(
        derivatives,
        drawn,
        weights,
        pairsOf(bag.labels),
      );
      const finder = new GradientFinder(
        settings,
        inBag,
        this.#finderScratch,
        quantized,
        treeSeed(seed, output),
      );
      const leaves: Leaf[] = [];
      const grower = new Grower(
        finder,
        inBag,
        ({ start, end }, record) =>
          leaves.push({ start, end, at: record + STATS_OFFSET + VALUE }),
      );
      for (
        const _ of growBestFirst(grower, scratch.histograms, settings.maxLeaves)
      ) yield 0;
      const tree = grower.writer.finish();
      if (this.#objective.leafValue) this.#renewLeaves(tree, leaves);
      else {for (const { at } of leaves) {
          tree[at] *= quantized.hessianScale / quantized.gradientScale;
        }}
      this.#addToScores(tree, output, [
        ...leaves,
        ...this.#route(tree, others),
      ]);
      trees.push(tree);
    }
    return trees;
  }

  /** Adds a tree that was grown earlier to the scores. */
  replay(tree: PackedTree, output: number): void {
    this.#drawRows(1, 0);
    this.#addToScores(
      tree,
      output,
      this.#route(tree, { start: 0, end: this.#resetBag() }),
    );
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

  /** Lists the round's rows, and returns those that it learns from. */
  #drawRows(rate: number, seed: number): Uint32Array {
    const { train, test } = this.state, { rows } = this.scratch;
    const size = Math.max(1, Math.round(rate * train.length)),
      random = new QuickRandom(seed, 0);
    // Selection sampling: keep each row with probability needed / remaining.
    for (let i = 0, numDrawn = 0; i < train.length; i++) {
      const isDrawn =
        +(rate === 1 || random.below(train.length - i) < size - numDrawn);
      rows[isDrawn * numDrawn + (1 - isDrawn) * (size + i - numDrawn)] =
        train[i];
      numDrawn += isDrawn;
    }
    rows.set(test, train.length);
    return rows.subarray(0, size);
  }

  /** Puts the round's rows in the bag, and returns how many they are. */
  #resetBag(): number {
    const { rows, bag: { draws } } = this.scratch,
      length = this.state.train.length + this.state.test.length;
    for (let i = 0; i < length; i++) draws[i] = drawOf(rows[i]);
    return length;
  }

  /** Sends a span of the bag down a tree. */
  #route(tree: PackedTree, span: Span): Leaf[] {
    const { table } = this.state, leaves: Leaf[] = [];
    const partitioner = new Partitioner(
      table,
      this.scratch.bag,
      this.scratch,
      this.kernels,
    );
    const visit = (record: number, start: number, end: number): void => {
      if (start === end) return;
      const { split } = readRecord(tree, record, NUM_STATS);
      if (!split) {
        return void leaves.push({
          start,
          end,
          at: record + STATS_OFFSET + VALUE,
        });
      }
      const { feature, missingGoesLeft } = split;
      const leftBins = table.binning.arities[feature]
        ? split.leftBins
        : split.leftBins[0];
      const middle = partitioner.partition({ start, end }, {
        feature,
        leftBins,
        missingGoesLeft,
      });
      visit(split.left, start, middle);
      visit(split.right, middle, end);
    };
    visit(0, span.start, span.end);
    return leaves;
  }

  /** Replaces Newton's steps by the objective's own leaf values, which `monotone` has not yet bounded. */
  #renewLeaves(tree: PackedTree, leaves: Leaf[]): void {
    const { labels, weights, scores, table, settings } = this.state;
    const { draws, labels: residuals, spareLabels: rowWeights } =
      this.scratch.bag;
    for (const { start, end, at } of leaves) {
      for (let i = start; i < end; i++) {
        const row = rowOf(draws[i]);
        residuals[i] = labels[row] - scores[row];
        rowWeights[i] = weights ? weights[row] : 1;
      }
      tree[at] = this.#objective.leafValue!(
        residuals.subarray(start, end),
        rowWeights.subarray(start, end),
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
    output: number,
    leaves: readonly Leaf[],
  ): void {
    const { scores, settings } = this.state,
      { draws } = this.scratch.bag,
      { numOutputs } = this.#objective;
    for (const { start, end, at } of leaves) {
      const step = tree[at] * settings.stepSize;
      for (let i = start; i < end; i++) {
        scores[rowOf(draws[i]) * numOutputs + output] += step;
      }
    }
  }
}
