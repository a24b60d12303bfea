// What the checks of a fit are given, and the words that they share.

import { sum } from "../../common/arrays.ts";
import { quote } from "../../common/error.ts";
import { numberText } from "../../display/rounding.ts";
import { CRITERIA } from "../../tree/criterion.ts";
import type { Ensemble } from "../../tree/ensemble.ts";
import type { LeafNode, TreeNode } from "../../tree/node.ts";
import type { SparkLoss } from "../../tree/objective.ts";
import type { LearnedTrees } from "../learned.ts";
import type { BoostingParams } from "../params.ts";
import type { GrowthParams } from "../training/fit_context.ts";
import type { Policy } from "../training/policy.ts";
import type { MllibFit } from "../training/problem.ts";
import type { TrainingSample } from "./sample.ts";

/** One finished fit of one of Spark's estimators. */
export interface Fit {
  readonly learned: LearnedTrees;
  readonly params:
    & GrowthParams
    & Partial<Omit<BoostingParams, "impurity">>
    & { readonly lossType?: SparkLoss };
  /** The parameters that the user gave. */
  readonly given: Partial<GrowthParams>;
  readonly policy: Policy;
  readonly mllib?: MllibFit;
  /** A fit on a cluster has none: there the trees are the only evidence. */
  readonly sample?: TrainingSample;
}

/** A notice, if the fit shows one kind of harm clearly. */
export type Check = (fit: Fit) => string | undefined;

/** A node's sum of squares about its mean label, with classes one-hot. */
export function squaresOf(
  { criterion }: Ensemble,
  { stats, impurity }: TreeNode,
): number {
  if (criterion.countsClasses) {
    return sum(stats) * CRITERIA.gini.impurity(stats);
  }
  // For labels far from 0, `impurity` has digits that `stats` have lost.
  return stats[0] *
    Math.max(0, impurity === -1 ? criterion.impurity(stats) : impurity);
}

/** The leaves that something other than `maxDepth` ended. */
export function earlyLeaves(node: TreeNode, maxDepth: number): LeafNode[] {
  if (maxDepth === 0) return [];
  if (!node.split) return [node];
  return [node.leftChild, node.rightChild]
    .flatMap((child) => earlyLeaves(child, maxDepth - 1));
}

export function featureText(
  { learned: { inputs } }: Fit,
  feature: number,
): string {
  const name = inputs.slots[feature]?.name;
  if (name === undefined) return `feature ${feature}`;
  return `${inputs.columns ? "column" : "feature"} ${quote(name)}`;
}

export function classText({ learned }: Fit, k: number): string {
  return `class ${quote((learned.classNames ?? learned.classes)[k])}`;
}

export function shareText(share: number): string {
  return `${numberText(100 * share, 2)}%`;
}

/** How to get Dendro's corrections in place of Spark's result. */
export function correctedFit({ learned, sample, given }: Fit): string {
  const steps = [
    !sample && "locally",
    !learned.inputs.columns && "on plain columns",
    sample && given.categoryOrder === "count" &&
    'without categoryOrder: "count"',
  ];
  return `fit ${steps.filter(Boolean).join(" ")}`;
}
