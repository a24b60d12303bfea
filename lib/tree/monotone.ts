import type { TreeNode } from "./node.ts";

/** By feature: 1 if a prediction may only rise with it, -1 if only fall, else 0. */
export type Directions = Int8Array;

/**
 * Each node's value, clipped so that the tree is monotone: below a split on such a feature, one
 * side's leaves stay under a bound and the other's over it. A monotone tree of which every split
 * has such a bound is left as it is.
 */
export function monotoneValues(
  root: TreeNode,
  directions: Directions,
  valueOf: (node: TreeNode) => number,
): Map<TreeNode, number> {
  const values = new Map<TreeNode, number>();
  const extreme = (
    node: TreeNode,
    pick: (a: number, b: number) => number,
  ): number =>
    node.split
      ? pick(extreme(node.leftChild, pick), extreme(node.rightChild, pick))
      : valueOf(node);
  const visit = (node: TreeNode, lower: number, upper: number): void => {
    values.set(node, clamp(valueOf(node), lower, upper));
    if (!node.split) return;
    const direction = directions[node.split.feature];
    const [low, high] = direction < 0
      ? [node.rightChild, node.leftChild]
      : [node.leftChild, node.rightChild];
    if (direction === 0) {
      return [low, high].forEach((child) => visit(child, lower, upper));
    }
    const ends = [extreme(low, Math.max), extreme(high, Math.min)];
    const bound = clamp(
      clamp(valueOf(node), Math.min(...ends), Math.max(...ends)),
      lower,
      upper,
    );
    visit(low, lower, bound);
    visit(high, bound, upper);
  };
  visit(root, -Infinity, Infinity);
  return values;
}

function clamp(value: number, lower: number, upper: number): number {
  return Math.min(Math.max(value, lower), upper);
}
