// What one node of one tree predicts, for pictures and rules alike.

import { argMax, normalized, sum } from "../common/arrays.ts";
import type { Label } from "../common/value.ts";
import type { ModelDescription } from "../tree/description.ts";
import { type Ensemble, leafValuesOf } from "../tree/ensemble.ts";
import { nodesOf, type TreeNode } from "../tree/node.ts";
import { numberText } from "./rounding.ts";

/** The `stats` of a node's own rows, however its prediction was shrunk. */
export function observedStats(
  { observed, stats }: TreeNode,
): readonly number[] {
  return observed ?? stats;
}

/** The number of a node's class, and its probability if the model's file holds stats. */
export function classAt(
  { ensemble, thresholds }: ModelDescription,
  node: TreeNode,
): { label: number; probability?: number } {
  if (sum(node.stats) === 0) return { label: node.prediction };
  // A forest's votes and thresholds act on the mean of its trees, not on any one leaf.
  const isAlone = ensemble.trees.length === 1;
  const shares = normalized(
    isAlone && !node.split ? leafValuesOf(ensemble, 0, node) : node.stats,
  );
  const label = argMax(
    isAlone && thresholds
      ? shares.map((share, k) => share / thresholds[k])
      : shares,
  );
  return { label, probability: shares[label] };
}

/** What a leaf adds to its tree's score, or an internal node would add if it were a leaf. */
export function valueAt(
  ensemble: Ensemble,
  tree: number,
  node: TreeNode,
): number {
  return node.split
    ? node.prediction * ensemble.weights[tree]
    : leafValuesOf(ensemble, tree, node)[0];
}

/** The class whose score a boosted tree adds to. Undefined for regression. */
export function scoredClassOf(
  { ensemble: { numOutputs, firstOutputs }, classes }: ModelDescription,
  tree: number,
): Label | undefined {
  return classes.at(numOutputs > 1 ? firstOutputs[tree] : 1);
}

/** `the sum starts at 3.2`, of the scores that some trees add to; undefined if all start at 0. */
export function baseScoreText(
  { baseScores, firstOutputs }: Ensemble,
  trees: readonly number[],
): string | undefined {
  const scores = [...new Set(trees.map((tree) => firstOutputs[tree]))]
    .map((output) => baseScores[output]);
  if (scores.every((score) => score === 0)) return undefined;
  const list = scores.map((score) => numberText(score, 6)).join(", ");
  return scores.length === 1
    ? `the sum starts at ${list}`
    : `the classes' sums start at ${list}`;
}

/** Whether a tree's shares are of weights, and not of plain counts of rows. */
export function isWeighted(
  { ensemble: { trees, criterion }, hasClassWeights }: ModelDescription,
  tree: number,
): boolean {
  // Balanced class weights add up to the number of rows, so the counts may not show them.
  return hasClassWeights ||
    nodesOf(trees[tree]).some((node) =>
      node.count >= 0 && criterion.weight(observedStats(node)) !== node.count
    );
}
