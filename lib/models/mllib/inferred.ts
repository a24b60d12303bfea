// What can be worked out about trees that Spark's RDD API saved. Its rows give each node's
// prediction, impurity and `prob`, but no weights, and no number of features or categories.

import { LIMITS } from "../../common/limits.ts";
import { checkIndex } from "../../storage/schema.ts";
import { type Ensemble, sparkEnsemble } from "../../tree/ensemble.ts";
import { CRITERIA, type Criterion } from "../../tree/criterion.ts";
import {
  type InternalNode,
  mapNodes,
  nodesOf,
  type TreeNode,
} from "../../tree/node.ts";

/** `trees` are as `readMllibTrees` gives them. */
export function inferEnsemble(
  { kind, trees, weights }: Pick<Ensemble, "kind" | "trees" | "weights">,
  isClassifier: boolean,
): Ensemble {
  const nodes = trees.flatMap(nodesOf);
  const countsClasses = isClassifier && kind !== "boosted";
  const numClasses = countsClasses ? numClassesOf(nodes) : isClassifier ? 2 : 0;
  const criterion = !countsClasses
    ? CRITERIA.variance
    : numClasses === 2
    ? twoClassCriterion(nodes)
    : undefined;
  const sized = withArities(trees, nodes);
  const weighed = criterion && sized.map((root) => weigh(root, criterion));
  const isKnown = weighed?.flatMap(nodesOf).every(({ stats }) =>
    stats.every(Number.isFinite)
  );
  // All zeros is how a node says that its rows are unknown.
  const zeros = new Array<number>(countsClasses ? numClasses : 3).fill(0);
  return sparkEnsemble({
    kind,
    criterion: criterion ?? CRITERIA.gini,
    numClasses,
    numFeatures: 1 + largest(nodes.map(({ split }) => split?.feature ?? 0)),
    trees: isKnown
      ? weighed!
      : sized.map((root) =>
        mapNodes(root, (node) => ({ ...node, stats: zeros }))
      ),
    weights,
    // A vote needs only the leaf's class.
    ...(countsClasses && (kind === "forest" || !isKnown) && { isVoting: true }),
  });
}

function largest(values: readonly number[]): number {
  return values.reduce((a, b) => Math.max(a, b), 0);
}

function numClassesOf(nodes: readonly TreeNode[]): number {
  const classes = nodes.map(({ prediction }) => prediction);
  for (const label of classes) {
    checkIndex(label, LIMITS.classes, "a node's class");
  }
  return Math.max(2, largest(classes) + 1);
}

/** The measure under which every node's impurity is that of two classes, if there is one. */
function twoClassCriterion(nodes: readonly TreeNode[]): Criterion | undefined {
  return [CRITERIA.gini, CRITERIA.entropy].find((criterion) =>
    nodes.every(({ impurity, stats: [prob] }) =>
      impurity === -1 ||
      Math.abs(impurity - criterion.impurity([prob, 1 - prob])) < 1e-9
    )
  );
}

/**
 * Any category that a split does not list goes right. Assuming as many again as are
 * listed keeps the listed side the shorter, so that pictures and rules ask about that one.
 */
function withArities(
  trees: readonly TreeNode[],
  nodes: readonly TreeNode[],
): TreeNode[] {
  const arities = new Map<number, number>();
  for (const { split } of nodes) {
    if (split?.kind !== "categorical") continue;
    const arity = 2 * (largest(split.leftCategories) + 1);
    arities.set(
      split.feature,
      Math.max(arity, arities.get(split.feature) ?? 0),
    );
  }
  return trees.map((root) =>
    mapNodes(root, (node) =>
      node.split?.kind !== "categorical" ? node : {
        ...node as InternalNode,
        split: {
          ...node.split,
          numCategories: arities.get(node.split.feature)!,
        },
      })
  );
}

/**
 * Gives a tree stats in which its root weighs 1. A node's mean is its children's, weighted,
 * which tells how its weight divides. They are NaN where it does not.
 */
function weigh(root: TreeNode, { countsClasses }: Criterion): TreeNode {
  const meanOf = ({ prediction, stats: [prob] }: TreeNode): number =>
    !countsClasses ? prediction : prediction === 1 ? prob : 1 - prob;
  const visit = (
    node: TreeNode,
    weight: number,
    impurity: number,
  ): TreeNode => {
    const mean = meanOf(node);
    const stats = countsClasses
      ? [weight * (1 - mean), weight * mean]
      : [weight, weight * mean, weight * (impurity + mean * mean)];
    if (!node.split) return { ...node, stats };
    const { leftChild: left, rightChild: right } = node;
    const ratio = (mean - meanOf(right)) / (meanOf(left) - meanOf(right));
    const share = ratio > 0 && ratio < 1 ? ratio : NaN;
    const [leftImpurity, rightImpurity] = childImpurities(node, share);
    return {
      ...node,
      stats,
      leftChild: visit(left, weight * share, leftImpurity),
      rightChild: visit(right, weight * (1 - share), rightImpurity),
    };
  };
  return visit(root, 1, Math.max(0, root.impurity));
}

/** Where a leaf reports -1, the gain tells its impurity; or, if both do, the two's mean. */
function childImpurities(node: InternalNode, leftShare: number): number[] {
  const pooled = node.impurity - node.gain;
  const reported = [node.leftChild.impurity, node.rightChild.impurity];
  const shares = [leftShare, 1 - leftShare];
  return reported.map((impurity, i) => {
    if (impurity !== -1) return impurity;
    const other = reported[1 - i] === -1 ? pooled : reported[1 - i];
    return Math.max(0, (pooled - shares[1 - i] * other) / shares[i]);
  });
}
