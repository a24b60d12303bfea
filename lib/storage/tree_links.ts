// From rows that name their children by id to trees, for both of Spark's layouts.

import { counted } from "../common/error.ts";
import type { TreeNode } from "../tree/node.ts";
import { Fault } from "./fault.ts";
import { checkIndex } from "./schema.ts";

/** Spark's limit, and ours. */
const GREATEST_DEPTH = 30;

/** The rows of each of `numTrees` trees. */
export function rowsByTree<Row>(
  rows: readonly Row[],
  numTrees: number,
  treeOf: (row: Row) => number,
): Row[][] {
  const trees = Array.from({ length: numTrees }, (): Row[] => []);
  for (const row of rows) {
    checkIndex(treeOf(row), numTrees, "a node's tree");
    trees[treeOf(row)].push(row);
  }
  return trees;
}

/**
 * Builds a tree, making sure that it takes in each row once.
 *
 * @param nodeOf Makes a row's node, and calls `child` for the nodes below it.
 */
export function linkTree<Row>(
  rows: readonly Row[],
  idOf: (row: Row) => number,
  rootId: number,
  nodeOf: (row: Row, child: (id: number) => TreeNode) => TreeNode,
): TreeNode {
  const byId = new Map(rows.map((row) => [idOf(row), row]));
  const reached = new Set<number>();
  const build = (id: number, depth: number): TreeNode => {
    const row = byId.get(id);
    if (!row) throw new Fault(`a tree is missing its node ${id}`);
    if (reached.has(id)) {
      throw new Fault(`node ${id} is reached twice, as in a cycle`);
    }
    if (depth > GREATEST_DEPTH) {
      throw new Fault(`a tree is more than ${GREATEST_DEPTH} levels deep`);
    }
    reached.add(id);
    return nodeOf(row, (child) => build(child, depth + 1));
  };
  const root = build(rootId, 0), spare = rows.length - reached.size;
  if (spare === 0) return root;
  throw new Fault(
    `a tree has ${counted(spare, "node")} that no split leads to`,
  );
}
