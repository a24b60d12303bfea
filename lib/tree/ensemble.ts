import { normalized, range } from "../common/arrays.ts";
import { type Impurity, weightOf } from "./impurity.ts";
import { type LeafNode, nodesOf, type TreeNode } from "./node.ts";

/** Trees and the way their answers combine. A single tree is an ensemble of one. */
export interface Ensemble {
  /** A forest's trees are averaged; boosted trees are summed by weight. */
  readonly kind: "tree" | "forest" | "boosted";
  /** What the trees were grown by. Boosted trees use variance even to classify. */
  readonly impurity: Impurity;
  /** 0 for regression. */
  readonly numClasses: number;
  readonly numFeatures: number;
  readonly trees: readonly TreeNode[];
  /** One for each tree; all 1 unless boosted. */
  readonly weights: readonly number[];
  /** In an `mllib` forest classifier, each tree casts one whole vote. */
  readonly isVoting?: boolean;
}

/** How many scores a row has: one for each class if the leaves hold classes, else one. */
export function scoreWidth(ensemble: Ensemble): number {
  return ensemble.impurity === "variance" ? 1 : ensemble.numClasses;
}

/**
 * What a leaf of the tree at `index` adds to the scores of each row that reaches it:
 * a lone classifier's class weights, a forest classifier's class shares, or the weighted
 * prediction. A forest regressor's total is still to be divided by the number of trees.
 */
export function leafScores(
  ensemble: Ensemble,
  index: number,
  leaf: LeafNode,
): readonly number[] {
  if (ensemble.impurity === "variance") {
    return [leaf.prediction * ensemble.weights[index]];
  }
  if (ensemble.isVoting) {
    return leaf.stats.map((_, label) => +(label === leaf.prediction));
  }
  return ensemble.kind === "forest" ? normalized(leaf.stats) : leaf.stats;
}

/** Each feature's share of the gain of all splits, as Spark reckons it. */
export function importancesOf(ensemble: Ensemble): number[] {
  const totals = new Array<number>(ensemble.numFeatures).fill(0);
  for (const root of ensemble.trees) {
    const credits = new Map<number, number>();
    let treeTotal = 0;
    for (const node of nodesOf(root)) {
      if (!node.split) continue;
      const { feature } = node.split;
      const credit = node.gain * weightOf(ensemble.impurity, node.stats);
      credits.set(feature, (credits.get(feature) ?? 0) + credit);
      treeTotal += credit;
    }
    if (treeTotal === 0) continue;
    // Each tree of a forest has an equal say; a late boosted tree explains little.
    const scale = ensemble.kind === "boosted" ? 1 : treeTotal;
    for (const [feature, credit] of credits) totals[feature] += credit / scale;
  }
  return normalized(totals);
}

/** How many nodes there are in all trees. */
export function countNodes({ trees }: Ensemble): number {
  return trees.reduce((total, root) => total + nodesOf(root).length, 0);
}

/** The features that some split asks about, ascending. */
export function usedFeatures({ trees }: Ensemble): number[] {
  const used = new Set<number>();
  for (const root of trees) {
    for (const { split } of nodesOf(root)) if (split) used.add(split.feature);
  }
  return [...used].sort((a, b) => a - b);
}

/** The classes that had training rows. Labels of 1 and 2 make three classes, as in Spark. */
export function seenClasses(
  { impurity, numClasses, trees }: Ensemble,
): number[] {
  const seen = range(numClasses).filter((k) =>
    trees.some(({ stats }) => stats[k] > 0)
  );
  return impurity === "variance" || seen.length === 0
    ? range(numClasses)
    : seen;
}
