// Trees as the rows of Spark's DataFrame API.

import { LIMITS } from "../common/limits.ts";
import type { GrownTrees } from "../tree/ensemble.ts";
import {
  nodesOf,
  sparkUnknownSide,
  type Split,
  type TreeNode,
} from "../tree/node.ts";
import { Fault } from "./fault.ts";
import type { OpenedStage } from "./opened_stage.ts";
import type { SavedTable } from "./saved_stage.ts";
import { checkIndex, conform, type RowOf } from "./schema.ts";
import { linkTree, rowsByTree } from "./tree_links.ts";

const NODE = {
  id: "int",
  prediction: "double",
  impurity: "double",
  impurityStats: { list: "double" },
  // Spark 2 did not save it.
  rawCount: { optional: "long" },
  gain: "double",
  leftChild: "int",
  rightChild: "int",
  split: {
    struct: {
      featureIndex: "int",
      leftCategoriesOrThreshold: { list: "double" },
      numCategories: "int",
    },
  },
} as const;
type NodeRow = RowOf<typeof NODE>;

const MEMBER_NODE = { treeID: "int", nodeData: { struct: NODE } } as const;

/** Spark 3.5 reads these by name. Spark 4 names them otherwise, and reads by position. */
const MEMBER = {
  treeID: "int",
  metadata: "string",
  weights: "double",
} as const;

/** What the metadata says of the trees. */
export type TreesShape = Omit<GrownTrees, "trees" | "weights">;

/** `memberMetadata` is the metadata of each tree of a forest or a boosted model. */
export function treeTables(
  { kind, trees, weights }: GrownTrees,
  memberMetadata: readonly string[],
): Record<string, SavedTable> {
  if (kind === "tree") {
    return { data: { columns: NODE, rows: nodeRows(trees[0]) } };
  }
  return {
    data: membersTable(trees),
    treesMetadata: {
      columns: MEMBER,
      rows: memberMetadata.map((metadata, treeID) => ({
        treeID,
        metadata,
        weights: weights[treeID],
      })),
    },
  };
}

/** The nodes of several trees. */
export function membersTable(trees: readonly TreeNode[]): SavedTable {
  return {
    columns: MEMBER_NODE,
    rows: trees.flatMap((root, treeID) =>
      nodeRows(root).map((nodeData) => ({ treeID, nodeData }))
    ),
  };
}

function nodeRows(root: TreeNode): NodeRow[] {
  const nodes = nodesOf(root), ids = new Map(nodes.map((node, i) => [node, i]));
  return nodes.map((node, id) => ({
    id,
    prediction: node.prediction,
    impurity: node.impurity,
    impurityStats: node.stats,
    rawCount: node.count,
    gain: node.split ? node.gain : -1,
    leftChild: node.split ? ids.get(node.leftChild)! : -1,
    rightChild: node.split ? ids.get(node.rightChild)! : -1,
    split: splitRow(node.split),
  }));
}

function splitRow(split: Split | undefined): NodeRow["split"] {
  return {
    featureIndex: split?.feature ?? -1,
    leftCategoriesOrThreshold: !split
      ? []
      : split.kind === "continuous"
      ? [split.threshold]
      : split.leftCategories,
    numCategories: split?.kind === "categorical" ? split.numCategories : -1,
  };
}

/** The saved trees. Missing values go where Spark sends them. */
export function readTrees(saved: OpenedStage, shape: TreesShape): GrownTrees {
  if (shape.kind === "tree") {
    return { ...shape, trees: [treeOf(saved.rows(NODE), shape)], weights: [1] };
  }
  const weights = readWeights(saved);
  return {
    ...shape,
    trees: readMembers(saved, "data", weights.length, shape),
    weights,
  };
}

/** The reverse of `membersTable`. */
export function readMembers(
  saved: OpenedStage,
  table: string,
  numTrees: number,
  shape: TreesShape,
): TreeNode[] {
  return rowsByTree(
    saved.rows(MEMBER_NODE, table),
    numTrees,
    (row) => row.treeID,
  )
    .map((rows) => treeOf(rows.map((row) => row.nodeData), shape));
}

function readWeights(saved: OpenedStage): number[] {
  const members = saved.table("treesMetadata").map(Object.values)
    .map(([id, , weight]) => ({
      id: conform(id, "int", "treeID"),
      weight: conform(weight, "double", "weights"),
    }))
    .sort((a, b) => a.id - b.id);
  const numTrees = saved.fact("numTrees", "int");
  if (members.length !== numTrees || members.some(({ id }, i) => id !== i)) {
    throw new Fault(`treesMetadata does not list each of ${numTrees} trees`);
  }
  return members.map(({ weight }) => weight);
}

function treeOf(rows: readonly NodeRow[], shape: TreesShape): TreeNode {
  const hasClasses = shape.criterion.countsClasses;
  const numStats = hasClasses ? shape.numClasses : 3;
  return linkTree(rows, (row) => row.id, 0, (row, child) => {
    const { id, prediction, impurity, impurityStats: stats } = row;
    if (stats.length !== numStats) {
      throw new Fault(`node ${id} has ${stats.length} stats, not ${numStats}`);
    }
    if (hasClasses) checkIndex(prediction, numStats, "a node's class");
    const count = row.rawCount ?? -1;
    if (row.leftChild === -1) return { prediction, impurity, stats, count };
    return {
      prediction,
      impurity,
      stats,
      count,
      split: splitOf(row.split, shape.numFeatures),
      gain: row.gain,
      leftChild: child(row.leftChild),
      rightChild: child(row.rightChild),
    };
  });
}

function splitOf(row: NodeRow["split"], numFeatures: number): Split {
  const { featureIndex: feature, numCategories } = row;
  const values = row.leftCategoriesOrThreshold;
  checkIndex(feature, numFeatures, "a split's feature");
  if (numCategories === -1) {
    if (values.length !== 1) {
      throw new Fault("a split does not have exactly one threshold");
    }
    return continuousSplit(feature, values[0]);
  }
  // One more, for the category that `handleInvalid: "keep"` adds.
  checkIndex(numCategories, LIMITS.categories + 2, "numCategories");
  for (const value of values) {
    checkIndex(value, numCategories, "a split's category");
  }
  return {
    kind: "categorical",
    feature,
    leftCategories: values.toSorted((a, b) => a - b),
    numCategories,
    missing: sparkUnknownSide(values.length, numCategories),
    sawMissing: false,
  };
}

/** In Spark NaN fails `x <= threshold`, and so goes right. */
export function continuousSplit(feature: number, threshold: number): Split {
  if (Number.isNaN(threshold)) throw new Fault("a split's threshold is NaN");
  return {
    kind: "continuous",
    feature,
    threshold,
    missing: "right",
    sawMissing: false,
  };
}
