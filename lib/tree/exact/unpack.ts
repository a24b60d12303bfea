// From a packed tree to the nodes that a model holds.

import type { Binning } from "../bins/binning.ts";
import { CRITERIA } from "../criterion.ts";
import {
  type NodeRecord,
  type PackedTree,
  readRecord,
  type SplitRecord,
} from "../growth/packed_tree.ts";
import type { InternalNode, Side, Split, TreeNode } from "../node.ts";
import { type GrowthRules, numStatsOf } from "./rules.ts";

/** The details of a split on which Spark's two APIs, and plain columns, differ. */
export interface SplitConventions {
  /** Where a missing value goes if training saw none. `numCategories` is 0 if continuous. */
  missingSide(numLeft: number, numCategories: number, heavier: Side): Side;
  /** Arranges the left categories, which come in the order that the search took them. */
  arrange(
    left: number[],
    numCategories: number,
    isUnordered: boolean,
  ): number[];
}

export interface Unpacking {
  /** May be less than the depth that was grown. */
  readonly maxDepth: number;
  /** Whether a split into two leaves of one prediction becomes one leaf. */
  prunes(node: InternalNode): boolean;
  readonly conventions: SplitConventions;
}

/** By feature, the categories that the splits above a node have sent elsewhere. */
type Excluded = ReadonlyMap<number, (category: number) => boolean>;

export function unpackTree(
  packed: PackedTree,
  binning: Binning,
  rules: GrowthRules,
  { maxDepth, prunes, conventions }: Unpacking,
): TreeNode {
  const criterion = CRITERIA[rules.impurity], numStats = numStatsOf(rules);

  function splitOf(
    record: SplitRecord,
    heavier: Side,
    excluded: Excluded,
  ): Split {
    const { feature, leftBins, sawMissing } = record,
      numCategories = binning.arities[feature];
    const learnt = record.missingGoesLeft ? "left" : "right";
    const missing = sawMissing
      ? learnt
      : conventions.missingSide(leftBins.length, numCategories, heavier);
    if (numCategories === 0) {
      const threshold =
        binning.thresholds[binning.firstBins[feature] + leftBins[0]];
      return { kind: "continuous", feature, threshold, missing, sawMissing };
    }
    // A category that cannot reach the node stays where Spark lists it.
    const absent = record.absentBins.filter((bin) =>
      !excluded.get(feature)?.(bin)
    );
    const left = new Set(leftBins);
    for (const bin of absent) {
      if (missing === "left") left.add(bin);
      else left.delete(bin);
    }
    return {
      kind: "categorical",
      feature,
      leftCategories: conventions.arrange(
        [...left],
        numCategories,
        numCategories <= rules.maxUnorderedArity,
      ),
      numCategories,
      missing,
      sawMissing,
      ...absent.length > 0 && { absentCategories: absent },
    };
  }

  function nodeOf(
    { count, stats, isExhausted, split: found }: NodeRecord,
    depth: number,
    excluded: Excluded,
  ): TreeNode {
    const prediction = criterion.prediction(stats),
      impurity = criterion.impurity(stats);
    if (!found || depth === maxDepth) {
      // Of the nodes at the greatest depth, Spark searches only a root.
      const wasSearched = isExhausted && (depth < maxDepth || depth === 0);
      return {
        prediction,
        impurity: wasSearched ? -1 : impurity,
        stats,
        count,
      };
    }
    const left = readRecord(packed, found.left, numStats),
      right = readRecord(packed, found.right, numStats);
    const isLeftHeavier =
      criterion.weight(left.stats) > criterion.weight(right.stats);
    const split = splitOf(found, isLeftHeavier ? "left" : "right", excluded);
    const leftChild = nodeOf(left, depth + 1, below(split, "left", excluded));
    const rightChild = nodeOf(
      right,
      depth + 1,
      below(split, "right", excluded),
    );
    const { gain, histogram } = found;
    const node = {
      prediction,
      impurity,
      stats,
      count,
      split,
      gain,
      leftChild,
      rightChild,
    };
    if (
      !leftChild.split && !rightChild.split &&
      leftChild.prediction === rightChild.prediction && prunes(node)
    ) {
      return { prediction: leftChild.prediction, impurity, stats, count };
    }
    return histogram.length > 0 ? { ...node, histogram } : node;
  }

  return nodeOf(readRecord(packed, 0, numStats), 0, new Map());
}

function below(split: Split, side: Side, excluded: Excluded): Excluded {
  if (split.kind === "continuous") return excluded;
  const left = new Set(split.leftCategories),
    earlier = excluded.get(split.feature);
  return new Map(excluded).set(
    split.feature,
    (category) =>
      left.has(category) !== (side === "left") || !!earlier?.(category),
  );
}
