import { range } from "../../common/arrays.ts";
import { allocateBag, drawOf } from "../bagging.ts";
import { exactGrower } from "../exact/exact_finder.ts";
import { allocatePool, type ThreadScratch } from "../exact/histogram_pool.ts";
import type { GrowthPlan, GrowthRules } from "../exact/rules.ts";
import { type SplitConventions, unpackTree } from "../exact/unpack.ts";
import { growBestFirst } from "../growth/orders.ts";
import type { PackedTree } from "../growth/packed_tree.ts";
import type { TreeNode } from "../node.ts";
import { type ThreadContext, workerTask } from "../threads/batch.ts";
import type { Executor } from "../threads/executor.ts";
import type { TrainingSet } from "../training_set.ts";

interface Context {
  /** By row. */
  readonly labels: Float64Array;
  readonly maxLeaves: number;
  /** For each thread. A plan's bag is room for any tree's. */
  readonly plans: readonly GrowthPlan[];
  readonly scratches: readonly ThreadScratch[];
}

const HISTOGRAM_BYTES = 128 << 20;

/** Grows a tree on each list of rows, best split first, each thread taking whole trees. It yields 1 for a leaf. */
export function growBestFirstTrees(
  executor: Executor,
  set: TrainingSet,
  rowLists: readonly Uint32Array[],
  rules: GrowthRules,
  maxLeaves: number,
  conventions: SplitConventions,
): Promise<TreeNode[]> {
  const { workspace } = executor, { table, labelBound, weights } = set;
  return workspace.scope(async () => {
    const scratches = allocatePool(executor, table, rules, HISTOGRAM_BYTES)
      .scratches.slice(0, rowLists.length);
    const plans = range(scratches.length).map(() => ({
      ...{ rules, table, labelBound, weights, seed: 0 },
      ...allocateBag(workspace, table.numRows),
    }));
    const context = {
      labels: workspace.copy(Float64Array, set.labels),
      maxLeaves,
      plans,
      scratches,
    };
    const items = rowLists.map((rows) => workspace.copy(Uint32Array, rows));
    const packedTrees = await executor.map(
      GROW_BEST_FIRST,
      context,
      items,
      scratches.length,
    );
    const unpacking = {
      maxDepth: rules.maxDepth,
      prunes: () => false,
      conventions,
    };
    return packedTrees.map((packed) =>
      unpackTree(packed, table.binning, rules, unpacking)
    );
  });
}

export const GROW_BEST_FIRST = workerTask("growBestFirst", growOnRows);

function* growOnRows(
  { labels, maxLeaves, plans, scratches }: Context,
  rows: Uint32Array,
  { index, kernels }: ThreadContext,
): Generator<number, PackedTree> {
  const plan = {
    ...plans[index],
    draws: plans[index].draws.subarray(0, rows.length),
  };
  for (let i = 0; i < rows.length; i++) {
    plan.draws[i] = drawOf(rows[i]);
    plan.labels[i] = labels[rows[i]];
  }
  const grower = exactGrower(plan, scratches[index], kernels);
  yield* growBestFirst(grower, scratches[index].histograms, maxLeaves);
  return grower.writer.finish();
}
