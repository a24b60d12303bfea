// Finding a split is apart from applying it. A finder sums histograms and searches them; it moves
// no rows and records nothing.

import type { Span } from "../threads/batch.ts";

/** A set of rows, summed. What `stats` hold is up to the finder. */
export interface Totals {
  readonly stats: Float64Array;
  count: number;
}

/** A node that is neither split nor made a leaf yet, with its range in the tree's list of sampled rows (see bagging.ts). */
export interface OpenNode extends Span, Readonly<Totals> {
  readonly depth: number;
  /** 1 for the root, and 2i and 2i + 1 below node i. It only seeds the node's feature sample. */
  readonly heapIndex: number;
  /** Where its parent's record will link to it; undefined for the top of a packed tree. */
  link?: number;
}

/** A way to part a node's rows by one feature's bins. */
export interface BinSplit {
  readonly feature: number;
  /** The last bin that goes left, or for categories all the bins that do. */
  readonly leftBins: number | readonly number[];
  readonly missingGoesLeft: boolean;
}

export interface CountedSplit extends BinSplit {
  readonly left: { readonly count: number };
}

/** Keeps track of which of a tree's rows each node has. */
export interface RowPartition {
  /** The length of the root's span. */
  readonly size: number;
  /** Parts a node's rows, and returns where the right child's span starts. */
  partition(span: Span, split: CountedSplit): number;
}

export interface FoundSplit extends CountedSplit {
  /** The fall in loss for each unit of the node's weight. */
  readonly gain: number;
  /** What best-first growth ranks by: the fall in loss over all the node's rows. */
  readonly priority: number;
  readonly sawMissing: boolean;
  readonly left: Totals;
  readonly right: Totals;
  /** Categories of which the node has no rows, if they are to go where missing values go. */
  readonly absentBins?: readonly number[];
  /** The node's stats in each bin of the feature, if they are kept for pictures. */
  readonly histogram?: readonly number[];
}

/** Spark marks a leaf as exhausted if it searched there and found no valid split. */
export type LeafKind = "leaf" | "exhausted";

export interface SplitFinder<Histogram> {
  rootTotals(span: Span): Totals;
  /** What a child becomes if it is sure not to be split, and so needs no histogram. */
  leafKindOf(child: Totals, depth: number): LeafKind | undefined;
  fill(histogram: Histogram, node: OpenNode): void;
  /** Whether a node's histogram can be had by taking its sibling's from its parent's. */
  readonly canSubtract: boolean;
  subtract(parent: Histogram, child: Histogram): void;
  find(node: OpenNode, histogram: Histogram): FoundSplit | LeafKind;
}
