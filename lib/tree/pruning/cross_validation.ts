// Chooses a tree's size and smoothing. A fold needs only its held-out rows' sums in each leaf, from
// which the loss of every subtree and every smoothing follows.

import { argMax, sum } from "../../common/arrays.ts";
import type { Criterion } from "../criterion.ts";
import { leavesOf, type TreeNode } from "../node.ts";
import { shrunkValues } from "./shrinkage.ts";
import { type PruningStep, Subtrees } from "./subtrees.ts";

/** A large tree that was grown without some rows. */
export interface FoldTree {
  readonly root: TreeNode;
  /** The `stats` of those rows in each leaf, from left to right. */
  readonly heldOut: readonly (readonly number[])[];
  readonly numHeldOut: number;
}

/** What is given is not chosen. */
export interface PruningSettings {
  readonly maxLeaves: number;
  readonly ccpAlpha?: number;
  readonly smoothing?: number;
}

export interface PruningPoint extends PruningStep {
  /** The held-out log loss or root mean squared error, at the smoothing that was chosen. */
  readonly loss: number;
}

export interface Pruning {
  readonly numLeaves: number;
  readonly ccpAlpha: number;
  readonly smoothing: number;
  readonly path: readonly PruningPoint[];
}

const SMOOTHINGS = [1, 3, 10, 20, 40, 80, 160, 320, 640, 1500];
/** A class that a fold's tree never saw costs as much as a probability of this. */
const LEAST_PROBABILITY = 1e-6;
/**
 * In nats of held-out likelihood. A larger tree must be this much better than a smaller one, and
 * the best tree better than a single leaf by the second figure, and by one more each time that its
 * size doubles. Noise does that less than once in 20 times.
 */
const WORTH_A_LARGER_TREE = 1, WORTH_A_TREE = 2;

export function choosePruning(
  subtrees: Subtrees,
  folds: readonly FoldTree[],
  criterion: Criterion,
  given: PruningSettings,
): Pruning {
  const steps = subtrees.path();
  // A mean is never impossible as a class can be, so it may go unshrunk.
  const smoothings = given.smoothing !== undefined
    ? [given.smoothing]
    : criterion.countsClasses
    ? SMOOTHINGS
    : [0, ...SMOOTHINGS];
  const losses = heldOutLosses(
    folds,
    criterion,
    given.maxLeaves,
    steps,
    smoothings,
  );
  const bests = losses.map((bySmoothing) => Math.min(...bySmoothing)),
    least = Math.min(...bests);
  const numRows = sum(folds.map(({ numHeldOut }) => numHeldOut));
  const natsLost = (loss: number): number =>
    loss === least ? 0 : numRows *
      (criterion.countsClasses ? loss - least : Math.log(loss / least));
  const { ccpAlpha } = given;
  const at = ccpAlpha !== undefined
    ? steps.findIndex(({ alpha }) => alpha <= ccpAlpha)
    : bests.findIndex((loss, i) =>
      !(natsLost(loss) >
        (i === 0
          ? WORTH_A_TREE + Math.log2(steps[bests.indexOf(least)]?.numLeaves)
          : WORTH_A_LARGER_TREE))
    );
  const chosen = argMax(losses[at].map((loss) => -loss));
  return {
    numLeaves: steps[at].numLeaves,
    // Within the range that gives this subtree, as in CART, so that rounding cannot give another.
    ccpAlpha: ccpAlpha ??
      Math.sqrt(
        steps[at].alpha * (steps[at - 1]?.alpha ?? 4 * steps[at].alpha),
      ),
    smoothing: smoothings[chosen],
    path: steps.map((step, i) => ({ ...step, loss: losses[i][chosen] })),
  };
}

/** By step, then by smoothing. */
function heldOutLosses(
  folds: readonly FoldTree[],
  criterion: Criterion,
  maxLeaves: number,
  steps: readonly PruningStep[],
  smoothings: readonly number[],
): number[][] {
  const totals = steps.map(() => smoothings.map(() => 0));
  let weight = 0;
  for (const fold of folds) {
    const heldOut = heldOutByNode(fold),
      subtrees = new Subtrees(fold.root, criterion, maxLeaves);
    const values = smoothings.map((smoothing) =>
      shrunkValues(fold.root, criterion, smoothing)
    );
    const asLeaf = new Map(
      [...heldOut].map(([node, stats]) => [
        node,
        values.map((value) => lossOf(stats, value.get(node)!, criterion)),
      ]),
    );
    const lossesAt = subtrees.sumOverLeaves((node) => asLeaf.get(node)!);
    steps.forEach(({ numLeaves }, i) =>
      lossesAt(numLeaves).forEach((loss, j) => totals[i][j] += loss)
    );
    weight += criterion.weight(heldOut.get(fold.root)!);
  }
  return totals.map((row) =>
    row.map((total) =>
      criterion.countsClasses ? total / weight : Math.sqrt(total / weight)
    )
  );
}

function heldOutByNode(
  { root, heldOut }: FoldTree,
): Map<TreeNode, readonly number[]> {
  const byNode = new Map<TreeNode, readonly number[]>(
    leavesOf(root).map((leaf, i) => [leaf, heldOut[i]]),
  );
  const visit = (node: TreeNode): readonly number[] => {
    if (node.split) {
      const right = visit(node.rightChild);
      byNode.set(node, visit(node.leftChild).map((stat, k) => stat + right[k]));
    }
    return byNode.get(node)!;
  };
  visit(root);
  return byNode;
}

/** The summed log loss, or squared error, of rows with these stats. */
function lossOf(
  stats: readonly number[],
  value: readonly number[],
  { countsClasses }: Criterion,
): number {
  if (!countsClasses) {
    return Math.max(
      0,
      stats[2] - value[0] * (2 * stats[1] - value[0] * stats[0]),
    );
  }
  let loss = 0;
  for (let k = 0; k < stats.length; k++) {
    if (stats[k] > 0) {
      loss -= stats[k] * Math.log(Math.max(value[k], LEAST_PROBABILITY));
    }
  }
  return loss;
}
