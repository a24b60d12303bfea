import type { Binning } from "../bins/binning.ts";
import { CRITERIA } from "../criterion.ts";
import {
  type PackedTree,
  readRecord,
  type SplitRecord,
} from "../growth/packed_tree.ts";
import type { Split, TreeNode } from "../node.ts";
import { NUM_STATS, VALUE } from "./cut_search.ts";

/** A boosted tree as a regression tree whose rows each weigh 1, and have their leaf's value as their label. */
export function unpackGradientTree(
  packed: PackedTree,
  binning: Binning,
  record = 0,
): TreeNode {
  const { count, stats: { [VALUE]: value }, split: found } = readRecord(
    packed,
    record,
    NUM_STATS,
  );
  if (!found) {
    return {
      prediction: value,
      impurity: 0,
      stats: [count, count * value, count * value ** 2],
      count,
    };
  }
  const leftChild = unpackGradientTree(packed, binning, found.left);
  const rightChild = unpackGradientTree(packed, binning, found.right);
  const stats = leftChild.stats.map((stat, k) => stat + rightChild.stats[k]);
  return {
    prediction: CRITERIA.variance.prediction(stats),
    impurity: Math.max(0, CRITERIA.variance.impurity(stats)),
    stats,
    count,
    split: splitOf(found, binning),
    gain: found.gain,
    leftChild,
    rightChild,
  };
}

function splitOf(
  { feature, leftBins, missingGoesLeft, sawMissing }: SplitRecord,
  binning: Binning,
): Split {
  const missing = missingGoesLeft ? "left" : "right",
    numCategories = binning.arities[feature];
  if (numCategories === 0) {
    const threshold =
      binning.thresholds[binning.firstBins[feature] + leftBins[0]];
    return { kind: "continuous", feature, threshold, missing, sawMissing };
  }
  const leftCategories = leftBins.sort((a, b) => a - b);
  return {
    kind: "categorical",
    feature,
    leftCategories,
    numCategories,
    missing,
    sawMissing,
  };
}
