import { range } from "../common/arrays.ts";
import { type Ensemble, usedFeatures } from "./ensemble.ts";
import type { Criterion } from "./criterion.ts";
import {
  type InternalNode,
  type LeafNode,
  nodesOf,
  sideOf,
  type TreeNode,
} from "./node.ts";

/** What a row's value does at a split: it had left the path before, or it goes one way. */
export const ASTRAY = 0, LEFT = 1, RIGHT = 2;

/** An ensemble in arrays that threads can share. Nodes are in preorder, tree after tree. */
export interface ShapTrees {
  /** The features that some split asks about, ascending. A position here is a *column*. */
  readonly features: readonly number[];
  /** The mean over the training rows of the sum of the leaves' values. */
  readonly baseValue: number;
  /** The trees that have a split, and the most columns on one path of each. */
  readonly trees: readonly { root: number; mostColumns: number }[];
  readonly depth: number;

  /** Each node's column; -1 for a leaf. */
  readonly columns: Int32Array;
  /** The left child is the next node. */
  readonly rightChildren: Int32Array;
  /** A leaf's value, a continuous split's threshold, or a categorical one's number of categories. */
  readonly numbers: Float64Array;
  /** Where a split's entries in `ways` start: for a missing value, then for each category. */
  readonly wayStarts: Int32Array;
  readonly ways: Uint8Array;
  /** The share of a node's training rows that went left. */
  readonly leftShares: Float64Array;
  /** The depth of the nearest split above on the same column, or -1, and the way from there to here. */
  readonly earlierDepths: Int32Array;
  readonly earlierWays: Uint8Array;
  /** The product of the shares of all such splits. */
  readonly earlierShares: Float64Array;
}

/** The splits so far on one column of a path. */
interface Earlier {
  readonly depth: number;
  readonly way: number;
  readonly share: number;
}

export function sharedArray<T>(
  Type: { BYTES_PER_ELEMENT: number; new (buffer: SharedArrayBuffer): T },
  length: number,
): T {
  return new Type(new SharedArrayBuffer(length * Type.BYTES_PER_ELEMENT));
}

/** @param valueOf What a leaf of the tree at an index adds to the number that is explained. */
export function packForShap(
  ensemble: Ensemble,
  valueOf: (leaf: LeafNode, tree: number) => number,
): ShapTrees {
  const features = usedFeatures(ensemble),
    all = ensemble.trees.flatMap(nodesOf);
  const columnOf = new Map(features.map((feature, i) => [feature, i]));
  const arrays = {
    columns: sharedArray(Int32Array, all.length).fill(-1),
    rightChildren: sharedArray(Int32Array, all.length),
    numbers: sharedArray(Float64Array, all.length),
    wayStarts: sharedArray(Int32Array, all.length + 1),
    leftShares: sharedArray(Float64Array, all.length),
    earlierDepths: sharedArray(Int32Array, all.length),
    earlierWays: sharedArray(Uint8Array, all.length),
    earlierShares: sharedArray(Float64Array, all.length),
  };
  const ways: number[] = [], trees = [], path = new Map<number, Earlier>();
  let next = 0, deepest = 0, mostColumns = 0, baseValue = 0;

  /** Gives the mean value of the leaves below. */
  const place = (node: TreeNode, tree: number, depth: number): number => {
    const at = next++;
    deepest = Math.max(deepest, depth);
    mostColumns = Math.max(mostColumns, path.size);
    for (const way of waysOf(node)) ways.push(way);
    arrays.wayStarts[at + 1] = ways.length;
    if (!node.split) return arrays.numbers[at] = valueOf(node, tree);

    const { split } = node, column = columnOf.get(split.feature)!;
    const left = leftShareOf(node, ensemble.criterion);
    const earlier = path.get(column), share = earlier?.share ?? 1;
    arrays.columns[at] = column;
    arrays.numbers[at] = split.kind === "continuous"
      ? split.threshold
      : split.numCategories;
    arrays.leftShares[at] = left;
    arrays.earlierDepths[at] = earlier?.depth ?? -1;
    arrays.earlierWays[at] = earlier?.way ?? ASTRAY;
    arrays.earlierShares[at] = share;

    path.set(column, { depth, way: LEFT, share: share * left });
    const leftMean = place(node.leftChild, tree, depth + 1);
    arrays.rightChildren[at] = next;
    path.set(column, { depth, way: RIGHT, share: share * (1 - left) });
    const rightMean = place(node.rightChild, tree, depth + 1);
    if (earlier) path.set(column, earlier);
    else path.delete(column);
    return left * leftMean + (1 - left) * rightMean;
  };

  for (const [tree, node] of ensemble.trees.entries()) {
    const root = next;
    mostColumns = 0;
    baseValue += place(node, tree, 0);
    if (node.split) trees.push({ root, mostColumns });
  }
  const sharedWays = sharedArray(Uint8Array, ways.length);
  sharedWays.set(ways);
  return {
    features,
    baseValue,
    trees,
    depth: deepest,
    ways: sharedWays,
    ...arrays,
  };
}

function waysOf({ split }: TreeNode): number[] {
  if (!split) return [];
  const numCategories = split.kind === "categorical" ? split.numCategories : 0;
  return [NaN, ...range(numCategories)]
    .map((value) => sideOf(split, value) === "left" ? LEFT : RIGHT);
}

/** Whether the trees know how many training rows went each way. A file from `mllib` does not say. */
export function knowsShares({ trees, criterion }: Ensemble): boolean {
  return trees.every((root) => !root.split || hasShares(root, criterion));
}

function hasShares(node: InternalNode, criterion: Criterion): boolean {
  return node.count >= 0 && criterion.weight(node.stats) > 0;
}

function leftShareOf(node: InternalNode, criterion: Criterion): number {
  if (!hasShares(node, criterion)) return 0.5;
  const left = criterion.weight(node.leftChild.stats);
  return left / (left + criterion.weight(node.rightChild.stats));
}
