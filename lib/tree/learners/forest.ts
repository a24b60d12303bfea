import { range } from "../../common/arrays.ts";
import type { Run } from "../../common/run.ts";
import {
  allocateBag,
  type Bagging,
  bagSize,
  drawBag,
  drawRows,
  rowOf,
} from "../bagging.ts";
import type { Checkpoint } from "./checkpoint.ts";
import { exactGrower } from "../exact/exact_finder.ts";
import { growDepthFirst } from "../growth/orders.ts";
import { type Unpacking, unpackTree } from "../exact/unpack.ts";
import type { PackedTree } from "../growth/packed_tree.ts";
import type { GrowthPlan } from "../exact/rules.ts";
import { allocatePool, type ThreadScratch } from "../exact/histogram_pool.ts";
import { withOrigin } from "../label_scale.ts";
import type { TreeNode } from "../node.ts";
import { treeSeed } from "../random.ts";
import type { LeafValues } from "../scoring/flat_ensemble.ts";
import { Scorer } from "../scoring/scorer.ts";
import { type ThreadContext, workerTask } from "../threads/batch.ts";
import type { Executor } from "../threads/executor.ts";
import {
  PICTURE_DEPTH,
  rulesFor,
  shortSeed,
  type TrainingSet,
  type TreeSettings,
} from "../training_set.ts";

export interface ForestSettings extends TreeSettings {
  readonly numTrees: number;
  readonly bootstrap: boolean;
}

interface Context {
  readonly bagging: Bagging;
  /** By row. */
  readonly labels: Float64Array;
  /** For each thread. A plan's seed is the whole forest's, and its bag is room for a tree's. */
  readonly plans: readonly GrowthPlan[];
  readonly scratches: readonly ThreadScratch[];
}

function baggingOf({ subsamplingRate, bootstrap }: ForestSettings): Bagging {
  return { rate: subsamplingRate, bootstrap };
}

/** Grows a forest, each thread taking whole trees. */
export function growForest(
  executor: Executor,
  set: TrainingSet,
  settings: ForestSettings,
  unpacking: Unpacking,
  run: Run,
  checkpoint?: Checkpoint,
): Promise<TreeNode[]> {
  const { workspace } = executor, { table, labelBound, weights } = set;
  const rules = rulesFor(set, settings, PICTURE_DEPTH.ensemble);
  const bagging = baggingOf(settings), size = bagSize(bagging, table.numRows);
  return workspace.scope(async () => {
    const { scratches } = allocatePool(
      executor,
      table,
      rules,
      settings.maxMemoryInMB * 2 ** 20,
    );
    const seed = shortSeed(settings.seed);
    const plans = scratches.map(() => ({
      ...{ rules, table, labelBound, weights, seed },
      ...allocateBag(workspace, table.numRows),
    }));
    const labels = workspace.copy(Float64Array, set.labels);
    const context = { bagging, labels, plans, scratches };
    const packedTrees = [...checkpoint?.saved ?? []];
    const waiting = range(settings.numTrees).slice(packedTrees.length);
    executor.track(run, waiting.length * size * rules.maxDepth);
    while (waiting.length > 0) {
      const indices = waiting.splice(0, checkpoint?.interval ?? Infinity);
      const grown = await executor.map(
        GROW_BAGGED,
        context,
        indices,
        scratches.length,
      );
      for (const packed of grown) packedTrees.push(packed);
      if (waiting.length > 0) await checkpoint?.save(packedTrees);
    }
    const trees = [];
    for (const packed of packedTrees) {
      trees.push(
        withOrigin(
          unpackTree(packed, table.binning, rules, unpacking),
          set.labelOrigin,
        ),
      );
      await executor.yieldToEventLoop();
    }
    return trees;
  });
}

export const GROW_BAGGED = workerTask("growBagged", growBagged);

/** Grows the tree at `index`. */
function* growBagged(
  { bagging, labels, plans, scratches }: Context,
  index: number,
  thread: ThreadContext,
): Generator<number, PackedTree> {
  const base = plans[thread.index], seed = treeSeed(base.seed, index);
  const plan = { ...base, ...drawBag(bagging, seed, labels, base), seed };
  const grower = exactGrower(plan, scratches[thread.index], thread.kernels);
  yield* growDepthFirst(
    grower,
    { node: grower.root() },
    scratches[thread.index].histograms,
    plan.rules.maxDepth,
  );
  return grower.writer.finish();
}

/**
 * Each row's mean leaf values over the trees that did not train on it, laid out as
 * [row][width]. They are NaN for a row that every tree trained on.
 */
export async function outOfBagScores(
  executor: Executor,
  { table }: TrainingSet,
  settings: ForestSettings,
  trees: readonly TreeNode[],
  width: number,
  valuesOf: LeafValues,
): Promise<Float64Array> {
  const { numRows } = table, bagging = baggingOf(settings);
  const room = new Uint32Array(numRows);
  const isInBag = new Uint32Array(numRows), votes = new Uint32Array(numRows);
  const totals = new Float64Array(numRows * width);
  const scorer = new Scorer(executor, table);
  for (const [index, tree] of trees.entries()) {
    const draws = drawRows(
      bagging,
      treeSeed(shortSeed(settings.seed), index),
      room,
      isInBag,
    );
    isInBag.fill(0);
    for (const draw of draws) isInBag[rowOf(draw)] = 1;
    const scores = await scorer.sum(
      [tree],
      width,
      (leaf) => valuesOf(leaf, index),
    );
    for (let row = 0; row < numRows; row++) {
      if (isInBag[row]) continue;
      votes[row]++;
      for (let at = row * width; at < (row + 1) * width; at++) {
        totals[at] += scores[at];
      }
    }
    await executor.yieldToEventLoop();
  }
  return totals.map((total, at) => total / votes[Math.floor(at / width)]);
}
