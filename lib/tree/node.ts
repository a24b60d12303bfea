/** One of a split's two ways. */
export type Side = "left" | "right";

/** What both kinds of split have. */
export interface SplitBase {
  /** Position of the feature in the feature vector. */
  readonly feature: number;
  /** Where a missing value goes, and a category that the model does not know. */
  readonly missing: Side;
  /** Whether training rows lacked the value here, so that `missing` was chosen by gain. */
  readonly sawMissing: boolean;
}

/** A split on an ordered number. */
export interface ContinuousSplit extends SplitBase {
  /** Tells the two kinds of split apart. */
  readonly kind: "continuous";
  /** Values up to this go left. `Infinity` parts the present values from the missing. */
  readonly threshold: number;
}

/** A split on a category's number. */
export interface CategoricalSplit extends SplitBase {
  /** Tells the two kinds of split apart. */
  readonly kind: "categorical";
  /** The categories that go left. If that is all of them, only missing values go right. */
  readonly leftCategories: readonly number[];
  /** How many categories the feature has. */
  readonly numCategories: number;
  /** Categories that could come here, but of which training had no rows here. They go the `missing` way. */
  readonly absentCategories?: readonly number[];
}

/** The question that an internal node asks. */
export type Split = ContinuousSplit | CategoricalSplit;

/** What every node knows of the training rows that reached it. */
export interface NodeBase {
  /** The heaviest class's number, or the mean target. */
  readonly prediction: number;
  /** As in Spark, a leaf that was searched in vain for a valid split reports -1. */
  readonly impurity: number;
  /** The weight of each class; for regression Σw, Σwy and Σwy². */
  readonly stats: readonly number[];
  /** In a tree whose values are shrunk, `stats` give the shrunk values, and these the rows' own. */
  readonly observed?: readonly number[];
  /** How many rows, unweighted; -1 if the model's file does not say. */
  readonly count: number;
}

/** A node with no children. */
export interface LeafNode extends NodeBase {
  /** A leaf has no split, so `if (node.split)` tells the two kinds of node apart. */
  readonly split?: undefined;
}

/** A node that sends each row to one of two children. */
export interface InternalNode extends NodeBase {
  /** The question. */
  readonly split: Split;
  /** The fall in impurity that the split brings. */
  readonly gain: number;
  /** The child for "yes". */
  readonly leftChild: TreeNode;
  /** The child for "no". */
  readonly rightChild: TreeNode;
  /**
   * The `stats` of this node's rows in each bin of the split's feature, bin after bin.
   * The bins are the categories, or the ranges between the feature's thresholds; one more
   * at the end holds the missing values. Kept for the upper levels, to draw them.
   */
  readonly histogram?: readonly number[];
}

/** A tree, by its root. */
export type TreeNode = LeafNode | InternalNode;

/** The side that a feature's value takes. NaN is a missing value. */
export function sideOf(split: Split, value: number): Side {
  if (split.kind === "continuous") {
    if (Number.isNaN(value)) return split.missing;
    return value <= split.threshold ? "left" : "right";
  }
  if (!Number.isInteger(value) || value < 0 || value >= split.numCategories) {
    return split.missing;
  }
  return leftSetOf(split).has(value) ? "left" : "right";
}

const leftSets = new WeakMap<CategoricalSplit, ReadonlySet<number>>();

/** The categories that go left, for quick look-ups: a split may list very many. */
export function leftSetOf(split: CategoricalSplit): ReadonlySet<number> {
  let left = leftSets.get(split);
  if (!left) leftSets.set(split, left = new Set(split.leftCategories));
  return left;
}

/**
 * The side that Spark's DataFrame API gives a value that is no category. It tests the
 * smaller of the two sets for membership, so such a value lands in the larger.
 */
export function sparkUnknownSide(numLeft: number, numCategories: number): Side {
  return numLeft <= numCategories >> 1 ? "right" : "left";
}

/** The child that a row goes to, given its value of each feature. */
export function childFor(
  node: InternalNode,
  valueOf: (feature: number) => number,
): TreeNode {
  const side = sideOf(node.split, valueOf(node.split.feature));
  return side === "left" ? node.leftChild : node.rightChild;
}

/** The leaf that a row reaches, given its value of each feature. */
export function leafFor(
  root: TreeNode,
  valueOf: (feature: number) => number,
): LeafNode {
  let node = root;
  while (node.split) node = childFor(node, valueOf);
  return node;
}

/** All nodes in preorder. A node's position here is its id, as in Spark's saved models. */
export function nodesOf(root: TreeNode): TreeNode[] {
  const nodes: TreeNode[] = [];
  const waiting = [root];
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    nodes.push(node);
    if (node.split) waiting.push(node.rightChild, node.leftChild);
  }
  return nodes;
}

/** The leaves from left to right. A leaf's position here is its number in `predictLeaf`. */
export function leavesOf(root: TreeNode): LeafNode[] {
  return nodesOf(root).filter((node): node is LeafNode => !node.split);
}

const leafNumbers = new WeakMap<TreeNode, Map<LeafNode, number>>();

/** A leaf's position among `leavesOf(root)`. */
export function leafNumberOf(root: TreeNode, leaf: LeafNode): number {
  if (!leafNumbers.has(root)) {
    leafNumbers.set(root, new Map(leavesOf(root).map((one, i) => [one, i])));
  }
  return leafNumbers.get(root)!.get(leaf)!;
}

/** The most splits between the root and a leaf. */
export function depthOf(node: TreeNode): number {
  if (!node.split) return 0;
  return 1 + Math.max(depthOf(node.leftChild), depthOf(node.rightChild));
}

/** A tree of changed nodes. `change` meets them in preorder, each above its old children. */
export function mapNodes(
  root: TreeNode,
  change: (node: TreeNode, id: number) => TreeNode,
): TreeNode {
  let numMet = 0;
  const visit = (old: TreeNode): TreeNode => {
    const node = change(old, numMet++);
    if (!node.split) return node;
    const leftChild = visit(node.leftChild);
    return { ...node, leftChild, rightChild: visit(node.rightChild) };
  };
  return visit(root);
}

const frozenTrees = new WeakMap<TreeNode, TreeNode>();

/** A copy of a tree that nobody can change, to hand to a user. */
export function frozenTree(root: TreeNode): TreeNode {
  const freeze = <T>(part: T): T => {
    if (typeof part === "object" && part) Object.values(part).forEach(freeze);
    return Object.freeze(part);
  };
  if (!frozenTrees.has(root)) {
    frozenTrees.set(root, freeze(structuredClone(root)));
  }
  return frozenTrees.get(root)!;
}
