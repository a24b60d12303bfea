/** Small trees written by hand, whose every number is known. */

import { sum } from "../../lib/common/arrays.ts";
import type { Feature, ModelDescription } from "../../lib/tree/description.ts";
import { CRITERIA, type Impurity } from "../../lib/tree/criterion.ts";
import { sparkEnsemble } from "../../lib/tree/ensemble.ts";
import type { InternalNode, Split, TreeNode } from "../../lib/tree/node.ts";

/** A leaf with so many rows of each class. */
export function leaf(...stats: number[]): TreeNode {
  return nodeWith("gini", stats, sum(stats));
}

/** A regression leaf that holds these targets. */
export function amounts(...targets: number[]): TreeNode {
  const stats = [targets.length, sum(targets), sum(targets.map((y) => y * y))];
  return nodeWith("variance", stats, targets.length);
}

/** A node over two others. */
export function fork(
  split: Split,
  leftChild: TreeNode,
  rightChild: TreeNode,
  { histogram, impurity = "gini" }: {
    histogram?: number[];
    impurity?: Impurity;
  } = {},
): InternalNode {
  const stats = leftChild.stats.map((value, i) => value + rightChild.stats[i]);
  const node = nodeWith(impurity, stats, leftChild.count + rightChild.count);
  const below = sum(
    [leftChild, rightChild].map((child) => child.impurity * child.count),
  );
  return {
    ...node,
    split,
    gain: node.impurity - below / node.count,
    leftChild,
    rightChild,
    histogram,
  };
}

export function atMost(
  feature: number,
  threshold: number,
  more: Partial<Split> = {},
): Split {
  return {
    kind: "continuous",
    feature,
    threshold,
    missing: "right",
    sawMissing: false,
    ...more,
  } as Split;
}

export function oneOf(
  feature: number,
  leftCategories: number[],
  numCategories: number,
  more: Partial<Split> = {},
): Split {
  const base = { feature, missing: "right", sawMissing: false };
  return {
    kind: "categorical",
    ...base,
    leftCategories,
    numCategories,
    ...more,
  } as Split;
}

/** A model of one tree; of regression if there are no classes. */
export function described(
  root: TreeNode,
  features: Feature[],
  classes: string[] = [],
): ModelDescription {
  return {
    title: "A model",
    target: "y",
    features,
    classes,
    notices: [],
    ensemble: sparkEnsemble({
      kind: "tree",
      criterion: CRITERIA[classes.length > 0 ? "gini" : "variance"],
      numClasses: classes.length,
      numFeatures: features.length,
      trees: [root],
      weights: [1],
    }),
  };
}

function nodeWith(kind: Impurity, stats: number[], count: number) {
  return {
    stats,
    count,
    prediction: CRITERIA[kind].prediction(stats),
    impurity: CRITERIA[kind].impurity(stats),
  };
}
