import type { Criterion } from "../criterion.ts";
import type { TreeNode } from "../node.ts";

/** One of the subtrees that cost-complexity pruning passes through. */
export interface PruningStep {
  readonly numLeaves: number;
  /** The least price of a leaf at which this subtree is the cheapest: scikit-learn's `ccp_alpha`. */
  readonly alpha: number;
}

/** Costs that differ by less than this share of the root's are equal but for rounding. */
const ROUNDING = 1e-12;

/**
 * The purest way to cut a tree back to each number of leaves, by dynamic programming (Bohanec and
 * Bratko, 1994). A subtree's cost is its leaves' impurity, each times its share of the weight.
 */
export class Subtrees {
  /** For each node and each number of leaves below it, how many of those are on the left. */
  readonly #leftSizes = new Map<TreeNode, Uint16Array>();
  /** By number of leaves, from 1. */
  readonly #costs: Float64Array;

  constructor(
    private readonly root: TreeNode,
    criterion: Criterion,
    maxLeaves: number,
  ) {
    const total = criterion.weight(root.stats);
    const costsOf = (node: TreeNode): Float64Array => {
      const own = criterion.impurity(node.stats) *
        criterion.weight(node.stats) / total;
      if (!node.split) return Float64Array.of(NaN, own);
      const left = costsOf(node.leftChild), right = costsOf(node.rightChild);
      const costs = new Float64Array(
        Math.min(left.length + right.length - 2, maxLeaves) + 1,
      ).fill(Infinity);
      const leftSizes = new Uint16Array(costs.length);
      costs[1] = own;
      for (let i = 1; i < left.length; i++) {
        for (let j = 1; j < right.length && i + j < costs.length; j++) {
          if (left[i] + right[j] >= costs[i + j]) continue;
          costs[i + j] = left[i] + right[j];
          leftSizes[i + j] = i;
        }
      }
      this.#leftSizes.set(node, leftSizes);
      return costs;
    };
    this.#costs = costsOf(root);
  }

  /** The corners of the lower convex hull of cost against leaves, from one leaf up. */
  path(): PruningStep[] {
    const costs = this.#costs, slack = ROUNDING * costs[1], steps = [];
    for (let numLeaves = 1;;) {
      let alpha = 0, next = numLeaves;
      for (let size = numLeaves + 1; size < costs.length; size++) {
        const fall = costs[numLeaves] - costs[size];
        if (fall <= slack || fall < alpha * (size - numLeaves) - slack) {
          continue;
        }
        alpha = fall / (size - numLeaves);
        next = size;
      }
      steps.push({ numLeaves, alpha });
      if (next === numLeaves) return steps;
      numLeaves = next;
    }
  }

  /** The size of the cheapest subtree, if each leaf costs `alpha`. */
  sizeAt(alpha: number): number {
    return this.path().find((step) => step.alpha <= alpha)!.numLeaves;
  }

  /** Gives, for a size, the sum of some numbers over that subtree's leaves. Subtrees share most of their branches, which are summed once. */
  sumOverLeaves(
    numbersOf: (node: TreeNode) => readonly number[],
  ): (numLeaves: number) => readonly number[] {
    const last = new Map<TreeNode, { size: number; sums: readonly number[] }>();
    const sumsOf = (node: TreeNode, size: number): readonly number[] => {
      if (!node.split || size === 1) return numbersOf(node);
      if (last.get(node)?.size !== size) {
        const left = this.#leftSizes.get(node)![size],
          right = sumsOf(node.rightChild, size - left);
        last.set(node, {
          size,
          sums: sumsOf(node.leftChild, left).map((sum, k) => sum + right[k]),
        });
      }
      return last.get(node)!.sums;
    };
    return (numLeaves) =>
      sumsOf(this.root, Math.min(numLeaves, this.#costs.length - 1));
  }

  /** The subtree of at most this size. */
  ofSize(numLeaves: number): TreeNode {
    const cut = (node: TreeNode, size: number): TreeNode => {
      const { prediction, impurity, stats, count } = node;
      if (!node.split || size === 1) {
        return { prediction, impurity, stats, count };
      }
      const left = this.#leftSizes.get(node)![size];
      return {
        ...node,
        leftChild: cut(node.leftChild, left),
        rightChild: cut(node.rightChild, size - left),
      };
    };
    return cut(this.root, Math.min(numLeaves, this.#costs.length - 1));
  }
}
