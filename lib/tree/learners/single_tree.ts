import type { Run } from "../../common/run.ts";
import { allocateBag, drawBag } from "../bagging.ts";
import { type Unpacking, unpackTree } from "../exact/unpack.ts";
import type { PackedTree } from "../growth/packed_tree.ts";
import type { GrowthRules } from "../exact/rules.ts";
import { growInParallel } from "../exact/parallel_growth.ts";
import { allocatePool } from "../exact/histogram_pool.ts";
import { withOrigin } from "../label_scale.ts";
import type { TreeNode } from "../node.ts";
import { treeSeed } from "../random.ts";
import type { Executor } from "../threads/executor.ts";
import {
  PICTURE_DEPTH,
  rulesFor,
  shortSeed,
  type TrainingSet,
  type TreeSettings,
} from "../training_set.ts";

/** Grows the tree at `index` of a sequence, for the given labels. */
export type TreeGrower = (
  index: number,
  labels: Float64Array,
  labelBound: number,
) => Promise<PackedTree>;

/** Sets up for growing trees one after another, each with all threads. */
export function treeGrower(
  executor: Executor,
  { table, weights }: TrainingSet,
  rules: GrowthRules,
  settings: TreeSettings,
): TreeGrower {
  const pool = allocatePool(
    executor,
    table,
    rules,
    settings.maxMemoryInMB * 2 ** 20,
  );
  const bagging = { rate: settings.subsamplingRate, bootstrap: false };
  const bagBuffer = allocateBag(executor.workspace, table.numRows);
  return (index, labels, labelBound) => {
    const seed = treeSeed(shortSeed(settings.seed), index);
    const bag = drawBag(bagging, seed, labels, bagBuffer);
    const plan = { ...bag, rules, table, labelBound, weights, seed };
    return growInParallel(executor, plan, pool);
  };
}

/**
 * Grows one tree. The function returned reads it out at any depth up to `maxDepth`, as the
 * very tree that growing to that depth would give.
 */
export function growSingleTree(
  executor: Executor,
  set: TrainingSet,
  settings: TreeSettings,
  run: Run,
): Promise<(unpacking: Unpacking) => TreeNode> {
  const { table, labels } = set;
  const rules = rulesFor(set, settings, PICTURE_DEPTH.single);
  executor.track(
    run,
    table.numRows * settings.subsamplingRate * rules.maxDepth,
  );
  return executor.workspace.scope(async () => {
    const grow = treeGrower(executor, set, rules, settings);
    const packed = await grow(0, labels, set.labelBound);
    return (unpacking: Unpacking) =>
      withOrigin(
        unpackTree(packed, table.binning, rules, unpacking),
        set.labelOrigin,
      );
  });
}
