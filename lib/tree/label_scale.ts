// Variance from Σy and Σy² loses its digits when the labels are far from 0, and Spark's test for a
// pure node is absolute. These make a regression tree the same whatever the label's origin and unit.

import { CRITERIA } from "./criterion.ts";
import { mapNodes, type TreeNode } from "./node.ts";

export interface LabelScale {
  /** What is taken from every label while trees are grown. */
  readonly origin: number;
  /** A node of less variance counts as pure. */
  readonly pureBelow: number;
}

export const SPARK_SCALE: LabelScale = { origin: 0, pureBelow: Number.EPSILON };

/** Labels this many standard deviations from 0 leave their variance about half of its digits. */
const FAR_FROM_ZERO = 2 ** 12;
/** Down to this variance, Spark's test for purity is too fine to matter. */
const SMALL_VARIANCE = 2 ** -20;

/** Spark's for ordinary labels, so that their trees are Spark's to the last bit. */
export function labelScaleOf(labels: Float64Array): LabelScale {
  // Any label is an origin near enough, and taking it from its neighbours is exact.
  const [first] = labels;
  let total = 0, squares = 0;
  for (let row = 0; row < labels.length; row++) {
    total += labels[row] - first;
    squares += (labels[row] - first) ** 2;
  }
  const variance = CRITERIA.variance.impurity([labels.length, total, squares]);
  if (!(variance > 0)) return SPARK_SCALE;
  return {
    origin: Math.abs(first) > FAR_FROM_ZERO * Math.sqrt(variance) ? first : 0,
    pureBelow: Number.EPSILON * Math.min(1, variance / SMALL_VARIANCE),
  };
}

/** A tree that was grown on labels less `origin`, in terms of the labels. Only `impurity` keeps the spread. */
export function withOrigin(root: TreeNode, origin: number): TreeNode {
  if (origin === 0) return root;
  const shifted = (stats: readonly number[]): number[] =>
    stats.map((stat, i) => {
      const weight = stats[i - i % 3], total = stats[i - i % 3 + 1];
      return stat + origin * [0, weight, 2 * total + origin * weight][i % 3];
    });
  return mapNodes(root, (node) => ({
    ...node,
    prediction: node.prediction + origin,
    impurity: CRITERIA.variance.impurity(node.stats),
    stats: shifted(node.stats),
    ...node.observed && { observed: shifted(node.observed) },
    ...node.split && node.histogram && { histogram: shifted(node.histogram) },
  }));
}
