// Trees laid out flat, in terms of bins, so that many rows can be sent down them at once.

import type { BinTable } from "../bins/bin_table.ts";
import { binOf, numBinsOf } from "../bins/binning.ts";
import { sparseBinAt, type SparseBins } from "../bins/sparse_bins.ts";
import { depthOf, type LeafNode, type Split, type TreeNode } from "../node.ts";
import { type Span, type ThreadContext, workerTask } from "../threads/batch.ts";
import { BY_TABLE, SCRATCH_BYTES } from "../kernels/constants.ts";
import type { Executor } from "../threads/executor.ts";
import type { Workspace } from "../threads/workspace.ts";

export interface FlatEnsemble {
  /**
   * Four words for each node, tree after tree, each tree breadth first:
   * 0. the feature, or for dense bins its column's address;
   * 1. `from` and 2. `span`: a bin goes right if it is one of the `span` bins from `from` on.
   *    If `span` is {@linkcode BY_TABLE}, `from` is the address of a bit for each bin;
   * 3. the left child's position in its tree. The right child follows it.
   *
   * A leaf has a `span` of 0 and is its own left child.
   */
  readonly nodes: Uint32Array;
  /** Three words for each tree: its root's position, its depth, its number of nodes. */
  readonly trees: Uint32Array;
  /** `width` values for each node, of which only the leaves' are set. */
  readonly leafValues: Float64Array;
  readonly width: number;
  /** The kernel's scratch, for each thread. */
  readonly scratch: Uint8Array;
}

/** What a leaf of the tree at `index` adds to the scores of a row that reaches it. */
export type LeafValues = (leaf: LeafNode, index: number) => readonly number[];

export function flattenTrees(
  { workspace, size }: Executor,
  table: BinTable,
  roots: readonly TreeNode[],
  width: number,
  valuesOf: LeafValues,
): FlatEnsemble {
  const orders = roots.map(breadthFirst);
  const numNodes = orders.reduce((total, order) => total + order.length, 0);
  const nodes = workspace.allocate(Uint32Array, 4 * numNodes);
  const trees = workspace.allocate(Uint32Array, 3 * roots.length);
  const leafValues = workspace.allocate(Float64Array, width * numNodes);
  const { bins, numRows } = table;
  const placeOf = (feature: number): number =>
    table.layout === "sparse"
      ? feature
      : bins.byteOffset + feature * numRows * bins.BYTES_PER_ELEMENT;
  let at = 0;
  orders.forEach((order, tree) => {
    trees.set([at, depthOf(order[0]), order.length], 3 * tree);
    let nextChild = 1;
    order.forEach((node, position) => {
      nodes[4 * at] = placeOf(node.split?.feature ?? 0);
      if (node.split) {
        const [from, span] = rightBins(workspace, table, node.split);
        nodes[4 * at + 1] = from;
        nodes[4 * at + 2] = span;
        nodes[4 * at + 3] = nextChild;
        nextChild += 2;
      } else {
        nodes[4 * at + 1] = nodes[4 * at + 2] = 0;
        nodes[4 * at + 3] = position;
        leafValues.set(valuesOf(node, tree), width * at);
      }
      at++;
    });
  });
  const scratch = workspace.allocate(Uint8Array, size * SCRATCH_BYTES);
  return { nodes, trees, leafValues, width, scratch };
}

function breadthFirst(root: TreeNode): TreeNode[] {
  const order = [root];
  for (const node of order) {
    if (node.split) order.push(node.leftChild, node.rightChild);
  }
  return order;
}

/** The `from` and `span` of a split. */
function rightBins(
  workspace: Workspace,
  { binning }: BinTable,
  split: Split,
): [number, number] {
  const numBins = numBinsOf(binning, split.feature);
  const missingGoesRight = +(split.missing === "right");
  if (split.kind === "continuous") {
    const from = binOf(binning, split.feature, split.threshold) + 1;
    return [from, numBins - from + missingGoesRight];
  }
  const goesRight = workspace.allocate(Uint8Array, (numBins >> 3) + 1).fill(
    0xff,
  );
  for (
    const bin of missingGoesRight
      ? split.leftCategories
      : [...split.leftCategories, numBins]
  ) {
    goesRight[bin >> 3] &= ~(1 << (bin & 7));
  }
  return [goesRight.byteOffset, BY_TABLE];
}

export interface Scoring {
  readonly table: BinTable;
  readonly flat: FlatEnsemble;
  /** Laid out as [row][width], from `firstRow` on. */
  readonly scores: Float64Array;
  readonly firstRow?: number;
}

export const SCORE_ROWS = workerTask("scoreRows", scoreRows);

/** Adds the values of the leaves that a span of rows reach to those rows' scores. */
function* scoreRows(
  { table, flat, scores, firstRow = 0 }: Scoring,
  { start, end }: Span,
  thread: ThreadContext,
): Generator<number, void> {
  const numTrees = flat.trees.length / 3;
  if (table.layout === "sparse") {
    for (let row = start; row < end; row++) {
      scoreSparseRow(table, flat, row, scores, (row - firstRow) * flat.width);
    }
  } else {
    thread.kernels.addLeafValues(
      table.bins.BYTES_PER_ELEMENT,
      flat.nodes.byteOffset,
      flat.trees.byteOffset,
      numTrees,
      flat.leafValues.byteOffset,
      flat.width,
      start,
      end,
      scores.byteOffset + 8 * (start - firstRow) * flat.width,
      flat.scratch.byteOffset + thread.index * SCRATCH_BYTES,
    );
  }
  yield (end - start) * numTrees;
}

function scoreSparseRow(
  table: SparseBins,
  { nodes, trees, leafValues, width, scratch }: FlatEnsemble,
  row: number,
  scores: Float64Array,
  first: number,
): void {
  // The scratch is allocated last, so its buffer reaches every table.
  const memory = new Uint8Array(scratch.buffer);
  for (let tree = 0; tree < trees.length; tree += 3) {
    const root = trees[tree];
    let at = root;
    while (root + nodes[4 * at + 3] !== at) {
      const bin = sparseBinAt(table, row, nodes[4 * at]);
      const from = nodes[4 * at + 1], span = nodes[4 * at + 2];
      const goesRight = span === BY_TABLE
        ? memory[from + (bin >> 3)] >> (bin & 7) & 1
        : +(bin >= from && bin < from + span);
      at = root + nodes[4 * at + 3] + goesRight;
    }
    for (let k = 0; k < width; k++) {
      scores[first + k] += leafValues[at * width + k];
    }
  }
}
