// Trees as the rows of Spark's RDD API, which hold no node's weight or class mix.

import { normalized } from "../common/arrays.ts";
import { LIMITS } from "../common/limits.ts";
import type { Ensemble } from "../tree/ensemble.ts";
import type { Split, TreeNode } from "../tree/node.ts";
import { Fault } from "./fault.ts";
import type { OpenedStage } from "./opened_stage.ts";
import type { SavedTable } from "./saved_stage.ts";
import { checkIndex, conform, type RowOf } from "./schema.ts";
import { linkTree, rowsByTree } from "./tree_links.ts";
import { continuousSplit } from "./tree_rows.ts";

const SPLIT = {
  feature: "int",
  threshold: "double",
  featureType: "int",
  categories: { list: "double" },
} as const;

/** Spark insists on this order. */
const NODE = {
  treeId: "int",
  nodeId: "int",
  predict: { struct: { predict: "double", prob: "double" } },
  impurity: "double",
  isLeaf: "boolean",
  split: { optional: { struct: SPLIT } },
  leftNodeId: { optional: "int" },
  rightNodeId: { optional: "int" },
  infoGain: { optional: "double" },
} as const;

const CONTINUOUS = 0, CATEGORICAL = 1;

export function mllibTable({ trees, criterion }: Ensemble): SavedTable {
  const rows: RowOf<typeof NODE>[] = [];
  const add = (node: TreeNode, treeId: number, nodeId: number): void => {
    const { prediction: predict, split, stats } = node;
    const prob = criterion.countsClasses ? normalized(stats)[predict] : -1;
    rows.push({
      treeId,
      nodeId,
      predict: { predict, prob },
      impurity: node.impurity,
      isLeaf: !split,
      split: split ? splitRow(split) : null,
      leftNodeId: split ? 2 * nodeId : null,
      rightNodeId: split ? 2 * nodeId + 1 : null,
      infoGain: split ? node.gain : null,
    });
    if (!split) return;
    add(node.leftChild, treeId, 2 * nodeId);
    add(node.rightChild, treeId, 2 * nodeId + 1);
  };
  trees.forEach((root, treeId) => add(root, treeId, 1));
  return { columns: NODE, rows };
}

function splitRow(split: Split): RowOf<typeof SPLIT> {
  const { feature } = split;
  return split.kind === "continuous"
    ? {
      feature,
      threshold: split.threshold,
      featureType: CONTINUOUS,
      categories: [],
    }
    : {
      feature,
      threshold: 0,
      featureType: CATEGORICAL,
      categories: split.leftCategories,
    };
}

/**
 * The saved trees, unfinished: each node's `stats` is its `prob` alone, and no split knows
 * its `numCategories`.
 */
export function readMllibTrees(
  saved: OpenedStage,
  numTrees: number,
): TreeNode[] {
  return rowsByTree(saved.rows(NODE), numTrees, (row) => row.treeId).map((
    rows,
  ) =>
    linkTree(rows, (row) => row.nodeId, 1, (row, child) => {
      const { predict: { predict: prediction, prob }, impurity } = row;
      const leaf = { prediction, impurity, stats: [prob], count: -1 };
      return row.isLeaf ? leaf : {
        ...leaf,
        split: splitOf(conform(row.split, { struct: SPLIT }, "split")),
        gain: conform(row.infoGain, "double", "infoGain"),
        leftChild: child(conform(row.leftNodeId, "int", "leftNodeId")),
        rightChild: child(conform(row.rightNodeId, "int", "rightNodeId")),
      };
    })
  );
}

function splitOf(row: RowOf<typeof SPLIT>): Split {
  const { feature, featureType, categories } = row;
  checkIndex(feature, LIMITS.features, "a split's feature");
  if (featureType === CONTINUOUS) {
    return continuousSplit(feature, row.threshold);
  }
  if (featureType !== CATEGORICAL) {
    throw new Fault(`a split's featureType is ${featureType}`);
  }
  for (const category of categories) {
    checkIndex(category, LIMITS.categories, "a split's category");
  }
  return {
    kind: "categorical",
    feature,
    leftCategories: categories,
    numCategories: 0,
    missing: "right",
    sawMissing: false,
  };
}
