// Takes a tree from bins back to the rows' own values: each threshold moves to the best place in the
// bins beside it, and then to the simplest number that splits the node's rows alike.

import { countBelow } from "../../common/arrays.ts";
import { simplestBetween } from "../../common/simplest.ts";
import { CRITERIA } from "../criterion.ts";
import type { BinEdges } from "../description.ts";
import { allRows } from "../folds.ts";
import { slotValues } from "../matrix.ts";
import {
  type ContinuousSplit,
  type InternalNode,
  nodesOf,
  type Split,
  type TreeNode,
} from "../node.ts";
import type { Examples } from "../training_set.ts";
import { ExactSearch } from "./exact_search.ts";
import { type GrowthRules, MOST_PICTURED_BINS, numStatsOf } from "./rules.ts";

/** A picture of a node shows about this many bars. */
const PICTURED_BINS = 32;

export class ExactThresholds {
  /** @param isTime Whether a feature is a date or a timestamp. */
  constructor(
    private readonly examples: Examples,
    private readonly rules: GrowthRules,
    private readonly edges: ReadonlyMap<number, BinEdges>,
    private readonly isTime: (feature: number) => boolean,
  ) {}

  /** The tree with exact thresholds, and its nodes summed again. A split that has lost its rows is gone. */
  refine(
    node: TreeNode,
    rows = allRows(this.examples.labels.length),
  ): TreeNode {
    const { minInstances, impurity } = this.rules,
      criterion = CRITERIA[impurity];
    const stats = Array.from(this.#sum(rows, 1, () => 0).subarray(0, -1));
    const leaf = {
      prediction: criterion.prediction(stats),
      impurity: criterion.impurity(stats),
      stats,
      count: rows.length,
    };
    if (!node.split) return leaf;
    const values = slotValues(this.examples.matrix, node.split.feature, rows);
    const split = node.split.kind === "continuous"
      ? this.#moved(node.split, rows, values, leaf.impurity)
      : node.split;
    const [left, right] = sidesOf(split, rows, values);
    if (Math.min(left.length, right.length) < minInstances) {
      return this.refine(
        left.length > right.length ? node.leftChild : node.rightChild,
        rows,
      );
    }
    const leftChild = this.refine(node.leftChild, left),
      rightChild = this.refine(node.rightChild, right);
    const cost = ({ stats, impurity }: TreeNode): number =>
      impurity * criterion.weight(stats);
    const gain = Math.max(
      0,
      (cost(leaf) - cost(leftChild) - cost(rightChild)) /
        criterion.weight(stats),
    );
    return { ...leaf, split, gain, leftChild, rightChild };
  }

  /** A refined tree with histograms, and the edges that those go by: its thresholds and a few more. */
  pictured(root: TreeNode): { root: TreeNode; edges: Map<number, BinEdges> } {
    const splits = nodesOf(root).flatMap(({ split }) =>
      split?.kind === "continuous" ? [split] : []
    );
    const edges = new Map<number, BinEdges>();
    for (
      const [feature, used] of Map.groupBy(splits, (split) => split.feature)
    ) {
      if (!this.edges.has(feature)) continue;
      const { thresholds, min, max, whole } = this.edges.get(feature)!;
      const step = Math.ceil(thresholds.length / PICTURED_BINS);
      const own = used.map(({ threshold }) => threshold).filter(
        Number.isFinite,
      );
      // Each of its own takes the place of the next edge, which may split the rows alike.
      const replaced = new Set(
        own.map((threshold) => countBelow(thresholds, threshold)),
      );
      const others = thresholds.filter((_, i) =>
        (i + 1) % step === 0 && !replaced.has(i)
      );
      edges.set(feature, {
        thresholds: [...new Set([...others, ...own])].sort((a, b) => a - b),
        min,
        max,
        whole,
      });
    }
    const visit = (
      node: TreeNode,
      rows: Uint32Array,
      depth: number,
    ): TreeNode => {
      if (!node.split || depth >= this.rules.pictureDepth) return node;
      const { split } = node,
        values = slotValues(this.examples.matrix, split.feature, rows);
      const [left, right] = sidesOf(split, rows, values);
      return {
        ...node,
        ...this.#histogramOf(
          split,
          edges.get(split.feature)?.thresholds ?? [],
          rows,
          values,
        ),
        leftChild: visit(node.leftChild, left, depth + 1),
        rightChild: visit(node.rightChild, right, depth + 1),
      };
    };
    return {
      root: visit(root, allRows(this.examples.labels.length), 0),
      edges,
    };
  }

  #moved(
    split: ContinuousSplit,
    rows: Uint32Array,
    values: Float64Array,
    impurity: number,
  ): ContinuousSplit {
    if (split.threshold === Infinity) return split;
    const { feature } = split, { thresholds } = this.edges.get(feature)!;
    const at = thresholds.indexOf(split.threshold),
      from = thresholds[at - 1] ?? -Infinity,
      to = thresholds[at + 1] ?? Infinity;
    const near = [
      from,
      ...new Set(values.filter((value) => value > from && value <= to).sort()),
    ];
    const exact = this.#sum(
      rows,
      near.length + 2,
      (i) => binAmong(near, values[i]),
    );
    const best = new ExactSearch(this.rules).ordered(
      exact,
      near.length + 1,
      impurity,
      { direction: this.rules.monotone?.[feature] },
    );
    const cut = best
      ? near[best.leftBins as number] ?? Infinity
      : split.threshold;
    let below = -Infinity, above = Infinity;
    for (const value of values) {
      if (value <= cut) below = Math.max(below, value);
      else if (value < above) above = value;
    }
    const threshold = Number.isFinite(above - below)
      ? simplestBetween(below, above, this.isTime(feature))
      : cut;
    const learnt = best?.missingGoesLeft ? "left" : "right";
    return {
      ...split,
      threshold,
      missing: best && split.sawMissing ? learnt : split.missing,
    };
  }

  #histogramOf(
    split: Split,
    thresholds: readonly number[],
    rows: Uint32Array,
    values: Float64Array,
  ): Pick<InternalNode, "histogram"> {
    const numBins = split.kind === "continuous"
      ? thresholds.length + 1
      : split.numCategories;
    if (numBins >= MOST_PICTURED_BINS) return {};
    const binAt = split.kind === "continuous"
      ? (i: number) => binAmong(thresholds, values[i])
      : (i: number) => Number.isNaN(values[i]) ? numBins : values[i];
    const stride = numStatsOf(this.rules) + 1;
    return {
      histogram: [...this.#sum(rows, numBins + 1, binAt)].filter((_, at) =>
        at % stride < stride - 1
      ),
    };
  }

  /** An exact histogram: for each bin the stats, then the number of rows. */
  #sum(
    rows: Uint32Array,
    numBins: number,
    binAt: (i: number) => number,
  ): Float64Array {
    const { labels, weights } = this.examples,
      stride = numStatsOf(this.rules) + 1;
    const sums = new Float64Array(numBins * stride);
    for (let i = 0; i < rows.length; i++) {
      const at = binAt(i) * stride,
        label = labels[rows[i]],
        weight = weights ? weights[rows[i]] : 1;
      sums[at + stride - 1]++;
      if (this.rules.numClasses > 0) sums[at + label] += weight;
      else {
        sums[at] += weight;
        sums[at + 1] += weight * label;
        sums[at + 2] += weight * label * label;
      }
    }
    return sums;
  }
}

/** The number of thresholds below a value; for NaN, the bin after the last. */
function binAmong(thresholds: readonly number[], value: number): number {
  return Number.isNaN(value)
    ? thresholds.length + 1
    : countBelow(thresholds, value);
}

/** The rows that go left, and those that go right. */
function sidesOf(
  split: Split,
  rows: Uint32Array,
  values: Float64Array,
): Uint32Array[] {
  const isLeft = new Uint8Array(
    split.kind === "categorical" ? split.numCategories : 0,
  );
  if (split.kind === "categorical") {
    for (const category of split.leftCategories) {
      isLeft[category] = 1;
    }
  }
  const sides = [new Uint32Array(rows.length), new Uint32Array(rows.length)],
    counts = [0, 0];
  for (let i = 0; i < rows.length; i++) {
    const value = values[i];
    const goesLeft = Number.isNaN(value)
      ? split.missing === "left"
      : split.kind === "continuous"
      ? value <= split.threshold
      : isLeft[value];
    sides[+!goesLeft][counts[+!goesLeft]++] = rows[i];
  }
  return sides.map((side, i) => side.slice(0, counts[i]));
}
