import type { Criterion } from "../../tree/criterion.ts";
import type { Side, TreeNode } from "../../tree/node.ts";

/** A node with its id, its depth and a link to its parent. */
export interface IndexedNode {
  /** Its position in preorder. */
  readonly id: number;
  readonly node: TreeNode;
  readonly depth: number;
  /** How it is reached; the root has none. */
  readonly from?: { readonly parent: IndexedNode; readonly side: Side };
  /** How many nodes its subtree has, itself included. */
  readonly size: number;
  /** The sum of the gains of its subtree's splits, each times its rows' weight. */
  readonly totalGain: number;
}

/** Every node of a tree, by id. */
export function indexedNodesOf(
  root: TreeNode,
  criterion: Criterion,
): IndexedNode[] {
  const nodes: IndexedNode[] = [];
  const visit = (
    node: TreeNode,
    depth: number,
    from?: IndexedNode["from"],
  ): IndexedNode => {
    const indexed = {
      id: nodes.length,
      node,
      depth,
      from,
      size: 1,
      totalGain: 0,
    };
    nodes.push(indexed);
    if (!node.split) return indexed;
    const left = visit(node.leftChild, depth + 1, {
      parent: indexed,
      side: "left",
    });
    const right = visit(node.rightChild, depth + 1, {
      parent: indexed,
      side: "right",
    });
    indexed.size += left.size + right.size;
    indexed.totalGain = (node.gain * criterion.weight(node.stats) || 0) +
      left.totalGain + right.totalGain;
    return indexed;
  };
  visit(root, 0);
  return nodes;
}

/** The nodes on the way down to this one: itself included, the root not. */
export function pathTo(indexed: IndexedNode): IndexedNode[] {
  return indexed.from ? [...pathTo(indexed.from.parent), indexed] : [];
}

/** How many splits a subtree has. It has one more leaf than that. */
export function numSplitsOf(indexed: IndexedNode): number {
  return (indexed.size - 1) / 2;
}
