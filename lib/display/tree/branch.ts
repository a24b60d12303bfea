import type { Criterion } from "../../tree/criterion.ts";
import type { Side, TreeNode } from "../../tree/node.ts";

/** A node with its place in the tree. */
export interface Branch {
  /** Its position in preorder. */
  readonly id: number;
  readonly node: TreeNode;
  readonly depth: number;
  /** How it is reached; the root has none. */
  readonly from?: { readonly parent: Branch; readonly side: Side };
  /** How many nodes its subtree has, itself included. */
  readonly size: number;
  /** How much its subtree's splits explain: their gains, each times its rows. */
  readonly worth: number;
}

/** Every node of a tree, by id. */
export function branchesOf(root: TreeNode, criterion: Criterion): Branch[] {
  const branches: Branch[] = [];
  const visit = (
    node: TreeNode,
    depth: number,
    from?: Branch["from"],
  ): Branch => {
    const branch = {
      id: branches.length,
      node,
      depth,
      from,
      size: 1,
      worth: 0,
    };
    branches.push(branch);
    if (!node.split) return branch;
    const left = visit(node.leftChild, depth + 1, {
      parent: branch,
      side: "left",
    });
    const right = visit(node.rightChild, depth + 1, {
      parent: branch,
      side: "right",
    });
    branch.size += left.size + right.size;
    branch.worth = (node.gain * criterion.weight(node.stats) || 0) +
      left.worth + right.worth;
    return branch;
  };
  visit(root, 0);
  return branches;
}

/** The branches on the way down to this one: itself included, the root not. */
export function lineageOf(branch: Branch): Branch[] {
  return branch.from ? [...lineageOf(branch.from.parent), branch] : [];
}

/** How many splits a subtree has. It has one more leaf than that. */
export function numSplitsOf(branch: Branch): number {
  return (branch.size - 1) / 2;
}
