// Hierarchical shrinkage (Agarwal, Tan, Ronen, Singh and Yu, 2022): each split's change to the
// prediction is damped, and the more so the fewer rows the split was made on.

import { normalized } from "../../common/arrays.ts";
import type { Criterion } from "../criterion.ts";
import { type Directions, monotoneValues } from "../monotone.ts";
import { mapNodes, type TreeNode } from "../node.ts";

/** Each node's shrunk class shares, or its shrunk mean. Pruning changes none of those that it leaves. */
export function shrunkValues(
  root: TreeNode,
  criterion: Criterion,
  smoothing: number,
): Map<TreeNode, number[]> {
  const values = new Map<TreeNode, number[]>();
  const meansOf = ({ stats }: TreeNode): number[] =>
    criterion.countsClasses ? normalized(stats) : [criterion.prediction(stats)];
  const visit = (node: TreeNode, means: number[], shrunk: number[]): void => {
    values.set(node, shrunk);
    if (!node.split) return;
    const kept = 1 / (1 + smoothing / node.count);
    for (const child of [node.leftChild, node.rightChild]) {
      const own = meansOf(child);
      const moved = own.map((mean, k) => shrunk[k] + kept * (mean - means[k]));
      // A small leaf of a large node is hardly shrunk, so it also counts one row of its parent's mix.
      const floored = () =>
        normalized(
          moved.map((share, k) =>
            Math.max(share, shrunk[k] / (child.count + 1))
          ),
        );
      visit(
        child,
        own,
        smoothing === 0 ? own : criterion.countsClasses ? floored() : moved,
      );
    }
  };
  visit(root, meansOf(root), meansOf(root));
  return values;
}

/** The tree with shrunk, monotone values. Its `stats` give them to any reader of Spark's format. */
export function shrinkTree(
  root: TreeNode,
  criterion: Criterion,
  smoothing: number,
  monotone: Directions,
): TreeNode {
  const values = shrunkValues(root, criterion, smoothing);
  const levels = monotoneValues(
    root,
    monotone,
    (node) => values.get(node)!.at(-1)!,
  );
  return mapNodes(root, (node) => {
    const weight = criterion.weight(node.stats),
      impurity = Math.max(0, criterion.impurity(node.stats));
    const shrunk = values.get(node)!, level = levels.get(node)!;
    // Only a tree of two classes is clipped. What the last loses goes to the other that has rows.
    const clipped = shrunk.at(-1)! - level;
    const stats = criterion.countsClasses
      ? shrunk.map((share, k) =>
        weight *
        (k === shrunk.length - 1
          ? level
          : share + (root.stats[k] > 0 ? clipped : 0))
      )
      : [weight, weight * level, weight * (impurity + level * level)];
    const prediction = criterion.countsClasses
      ? criterion.prediction(stats)
      : level;
    return { ...node, prediction, impurity, stats, observed: node.stats };
  });
}
