import { normalized, range } from "../common/arrays.ts";
import type { Criterion } from "./criterion.ts";
import { type Link, sparkBoostingLink } from "./link.ts";
import {
  type LeafNode,
  leafNumberOf,
  leavesOf,
  nodesOf,
  type TreeNode,
} from "./node.ts";

/** Trees as they were grown or saved. */
export interface GrownTrees {
  /** Names the model, and picks its layout in Spark's formats. Nothing that scores reads it. */
  readonly kind: "tree" | "forest" | "boosted";
  /** What the nodes' `stats` hold. Boosted trees use variance even to classify. */
  readonly criterion: Criterion;
  /** 0 for regression. */
  readonly numClasses: number;
  readonly numFeatures: number;
  readonly trees: readonly TreeNode[];
  /** One for each tree; all 1 unless boosted. */
  readonly weights: readonly number[];
  /** In an `mllib` forest classifier, each tree casts one whole vote. */
  readonly isVoting?: boolean;
}

/**
 * Trees and the way that their answers combine. A single tree is an ensemble of one.
 *
 * A row has `numOutputs` scores. They start at `baseScores`, and each tree in turn adds the values
 * of the leaf that the row reaches. The `link` makes the prediction of them.
 */
export interface Ensemble extends GrownTrees {
  readonly link: Link;
  readonly numOutputs: number;
  readonly baseScores: readonly number[];
  /** Whether each tree is a whole model and their mean is taken, or each is a step in a sum. */
  readonly isAveraged: boolean;
  /** For each tree, the first output that its leaves add to. */
  readonly firstOutputs: readonly number[];
  /** By tree, then by leaf from left to right: what the leaf adds, from that output on. */
  readonly leafValues: readonly (readonly (readonly number[])[])[];
}

/** The ends of a prediction's range, each as a score to add to the prediction. */
export interface Interval {
  /** The share of labels that it is to hold. */
  readonly level: number;
  readonly lower: Ensemble;
  readonly upper: Ensemble;
  /** No training label was below 0, so no range is. */
  readonly isNonNegative: boolean;
}

/** Where a sum of trees starts, and what is made of it. */
export type Additive = Pick<Ensemble, "link" | "baseScores">;

/** The trees combined as Spark combines those of their `kind`. */
export function sparkEnsemble(grown: GrownTrees): Ensemble {
  const { kind, criterion, numClasses, trees, isVoting } = grown;
  if (kind === "boosted") {
    const link = sparkBoostingLink(numClasses > 0);
    return additiveEnsemble(grown, { link, baseScores: [0] });
  }
  const valuesOf = (
    { prediction, stats }: LeafNode,
    tree: number,
  ): readonly number[] => {
    if (!criterion.countsClasses) return [prediction * grown.weights[tree]];
    if (isVoting) return stats.map((_, label) => +(label === prediction));
    return kind === "forest" ? normalized(stats) : stats;
  };
  const numOutputs = numClasses || 1;
  return {
    ...grown,
    link: { name: numClasses > 0 ? "shares" : "identity" },
    numOutputs,
    baseScores: range(numOutputs).fill(0),
    isAveraged: true,
    firstOutputs: trees.map(() => 0),
    leafValues: trees.map((root, tree) =>
      leavesOf(root).map((leaf) => valuesOf(leaf, tree))
    ),
  };
}

/** Boosted trees, which take the outputs in turn. A leaf adds its prediction times its tree's weight. */
export function additiveEnsemble(
  grown: GrownTrees,
  { link, baseScores }: Additive,
): Ensemble {
  const { trees, weights } = grown, numOutputs = baseScores.length;
  return {
    ...grown,
    link,
    numOutputs,
    baseScores,
    isAveraged: false,
    firstOutputs: trees.map((_, tree) => tree % numOutputs),
    leafValues: trees.map((root, tree) =>
      leavesOf(root).map(({ prediction }) => [prediction * weights[tree]])
    ),
  };
}

/** What a leaf of one tree adds to a row's scores, from that tree's first output on. */
export function leafValuesOf(
  { trees, leafValues }: Ensemble,
  tree: number,
  leaf: LeafNode,
): readonly number[] {
  return leafValues[tree][leafNumberOf(trees[tree], leaf)];
}

/** One row's scores, given the leaf that it reaches in each tree. */
export function scoresAt(
  ensemble: Ensemble,
  leaves: readonly LeafNode[],
): Float64Array {
  const scores = Float64Array.from(ensemble.baseScores);
  leaves.forEach((leaf, tree) => {
    const first = ensemble.firstOutputs[tree];
    leafValuesOf(ensemble, tree, leaf).forEach((value, k) =>
      scores[first + k] += value
    );
  });
  return scores;
}

/** What the summed scores are divided by. Spark divides once, at the end, and so do we. */
export function divisorOf({ isAveraged, trees }: Ensemble): number {
  return isAveraged ? trees.length : 1;
}

/** Each feature's share of the gain of all splits, as Spark computes it. */
export function importancesOf(ensemble: Ensemble): number[] {
  const totals = new Array<number>(ensemble.numFeatures).fill(0);
  for (const root of ensemble.trees) {
    const credits = new Map<number, number>();
    let treeTotal = 0;
    for (const node of nodesOf(root)) {
      if (!node.split) continue;
      const { feature } = node.split;
      const credit = node.gain * ensemble.criterion.weight(node.stats);
      credits.set(feature, (credits.get(feature) ?? 0) + credit);
      treeTotal += credit;
    }
    if (treeTotal === 0) continue;
    // Each tree of a forest has an equal say; a late boosted tree explains little.
    const scale = ensemble.isAveraged ? treeTotal : 1;
    for (const [feature, credit] of credits) totals[feature] += credit / scale;
  }
  return normalized(totals);
}

/** How many nodes there are in all trees. */
export function countNodes({ trees }: Ensemble): number {
  return trees.reduce((total, root) => total + nodesOf(root).length, 0);
}

/** The features that some split asks about, ascending. */
export function usedFeatures({ trees }: Pick<Ensemble, "trees">): number[] {
  const used = new Set<number>();
  for (const root of trees) {
    for (const { split } of nodesOf(root)) if (split) used.add(split.feature);
  }
  return [...used].sort((a, b) => a - b);
}

/** The classes that had training rows. Labels of 1 and 2 make three classes, as in Spark. */
export function seenClasses(
  { criterion, numClasses, trees }: Ensemble,
): number[] {
  const seen = range(numClasses).filter((k) =>
    trees.some(({ stats }) => stats[k] > 0)
  );
  return !criterion.countsClasses || seen.length === 0
    ? range(numClasses)
    : seen;
}
