// Trees that end too soon.

import { range, sum } from "../../common/arrays.ts";
import { counted, quote } from "../../common/error.ts";
import { type LeafNode, leavesOf, type TreeNode } from "../../tree/node.ts";
import { rareClasses } from "../../tree/rare_class.ts";
import {
  classText,
  correctedFit,
  earlyLeaves,
  type Fit,
  shareText,
  squaresOf,
} from "./fit.ts";
import { labelTrees } from "./sample.ts";
import { type Evidence, missesSplit } from "./missed_split.ts";

const ANY_GAIN: Evidence = { z: 1e-6, sideShare: 1e-6, misplaced: 0 };
const CLEAR_RANKING: Evidence = { z: 3.5, sideShare: 0.02, misplaced: 0.15 };

/** Spark's mark on a leaf that was searched in vain. An impure leaf without it was pruned, or nothing gained there. */
const isExhausted = ({ impurity }: TreeNode): boolean => impurity === -1;

/** Why the trees are single leaves, if nothing more particular explains it. */
export function oneLeafCause(fit: Fit): string {
  const { learned: { ensemble, inputs }, params, sample } = fit;
  const [root] = ensemble.trees;
  const { minInstancesPerNode, minWeightFractionPerNode, minInfoGain } = params;
  const labels = sample?.all.labels;
  if (
    labels?.every((label) => label === labels[0]) ??
      squaresOf(ensemble, root) === 0
  ) {
    return `column ${
      quote(params.labelCol)
    } has the same value in every row; fit on rows whose labels differ`;
  }
  if (squaresOf(ensemble, root) === 0) {
    return "the rows that carry weight all have one label; give weight to rows with others";
  }
  if (root.count < 2 * minInstancesPerNode) {
    return `${
      counted(root.count, "row")
    } cannot give each side of a split minInstancesPerNode of ${minInstancesPerNode}; lower it`;
  }
  if (wasPrunedToRoot(fit)) {
    return `every leaf predicted ${
      classText(fit, root.prediction)
    }, so pruning merged them; ` +
      'set pruneTree: false or classWeight: "balanced"';
  }
  const canSplit = (feature: number): boolean =>
    (inputs.slots[feature]?.numCategories ?? 0) > 1 ||
    !!sample?.edges.get(feature)?.thresholds.length;
  if (sample && !range(ensemble.numFeatures).some(canSplit)) {
    return "no feature varies; add one that does";
  }
  const limits = [
    minInfoGain > 0 && `minInfoGain of ${minInfoGain}`,
    minInstancesPerNode > 1 && `minInstancesPerNode of ${minInstancesPerNode}`,
    minWeightFractionPerNode > 0 &&
    `minWeightFractionPerNode of ${minWeightFractionPerNode}`,
  ].filter(Boolean);
  if (limits.length > 0) {
    return `no split gains anything within ${limits.join(" and ")}; lower ${
      limits.length > 1 ? "them" : "it"
    }`;
  }
  return "no single split gains anything, as when the label depends only on features together; " +
    `add a column that combines them, or use AutoTree${
      ensemble.numClasses > 0 ? "Classifier" : "Regressor"
    }`;
}

/** A root that no split gained anything at looks like one that was pruned, so the rows must tell. */
function wasPrunedToRoot({ learned, params, sample }: Fit): boolean {
  const { criterion, trees: [root] } = learned.ensemble,
    { stats, prediction } = root;
  if (
    !criterion.countsClasses || params.pruneTree === false || isExhausted(root)
  ) return false;
  // Where classes tie, any gain would have given the two sides different predictions.
  const isTie =
    stats.filter((weight) => weight === stats[prediction]).length > 1;
  return !isTie &&
    (!sample || missesSplit(sample, learned, prediction, ANY_GAIN));
}

/** Pruning has put most of a rare class in leaves that it merged, where its rows all score alike. */
export function prunedRanking(fit: Fit): string | undefined {
  const { learned, params, given, policy, sample } = fit,
    { ensemble } = learned;
  if (
    policy.keepsRankingSplits || given.pruneTree !== undefined ||
    !ensemble.criterion.countsClasses
  ) return;
  const trees = labelTrees(ensemble);
  const weightIn = (nodes: readonly TreeNode[], k: number): number =>
    sum(nodes.map(({ stats }) => stats[k]));
  const merged = trees.flatMap((root) => earlyLeaves(root, params.maxDepth))
    .filter((leaf) => !isExhausted(leaf));
  const totals = range(ensemble.numClasses).map((k) => weightIn(trees, k));
  const [k] = rareClasses(totals).sort((a, b) => totals[a] - totals[b]);
  if (k === undefined) return;
  const rate = totals[k] / sum(totals);
  const lost =
    weightIn(merged.filter(({ prediction }) => prediction !== k), k) /
    totals[k];
  // A forest's trees merge different leaves, and mostly make up for one another.
  if (lost < (trees.length > 1 ? 0.9 : 0.5)) return;
  const isClear = sample
    ? missesSplit(sample, learned, k, CLEAR_RANKING)
    : lost >= 0.75 && rate * trees[0].count >= 50;
  if (!isClear) return;
  return `pruning merged the leaves that hold ${shareText(lost)} of the rare ${
    classText(fit, k)
  }, ` +
    "so its probability hardly ranks the rows; set pruneTree: false";
}

/** Many of a forest's trees stopped at nodes whose drawn features were constant, far short of its best tree. */
export function stalledForest(fit: Fit): string | undefined {
  const { learned: { ensemble }, params, policy } = fit,
    trees = labelTrees(ensemble);
  const hasOtherLimit = params.minInfoGain > 0 ||
    params.minWeightFractionPerNode > 0;
  if (
    policy.redrawsFeatures || trees.length < 2 || hasOtherLimit ||
    params.featureSubsetStrategy === "all"
  ) return;
  const shareIn = (leaves: readonly LeafNode[], root: TreeNode): number =>
    sum(leaves.map((leaf) => squaresOf(ensemble, leaf))) /
    squaresOf(ensemble, root);
  const isStalled = (leaf: LeafNode): boolean =>
    isExhausted(leaf) && leaf.count >= 20 * params.minInstancesPerNode;
  const stalled = sum(
    trees.map((root) =>
      shareIn(earlyLeaves(root, params.maxDepth).filter(isStalled), root)
    ),
  ) / trees.length;
  if (!(stalled >= 0.3)) return;
  const explained = trees.map((root) => 1 - shareIn(leavesOf(root), root));
  if (sum(explained) / trees.length > 0.5 * Math.max(...explained)) return;
  return "many of the forest's nodes drew only features that are constant there, and stopped; " +
    `drop constant features, raise featureSubsetStrategy, or ${
      correctedFit(fit)
    }`;
}
