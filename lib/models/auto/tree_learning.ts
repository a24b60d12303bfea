// How an AutoTree is learnt: grown large, cut back and shrunk as cross-validation says, and given
// exact thresholds.

import { range } from "../../common/arrays.ts";
import { quote } from "../../common/error.ts";
import type { Notices } from "../../common/notice.ts";
import type { Run } from "../../common/run.ts";
import { isTime } from "../../data/field.ts";
import { CRITERIA } from "../../tree/criterion.ts";
import { sparkEnsemble } from "../../tree/ensemble.ts";
import { ExactThresholds } from "../../tree/exact/exact_thresholds.ts";
import { type GrowthRules, numStatsOf } from "../../tree/exact/rules.ts";
import { allRows, type Fold, foldsOf } from "../../tree/folds.ts";
import { withOrigin } from "../../tree/label_scale.ts";
import { growBestFirstTrees } from "../../tree/learners/best_first_tree.ts";
import type { Directions } from "../../tree/monotone.ts";
import { leafNumberOf, leavesOf, type TreeNode } from "../../tree/node.ts";
import {
  choosePruning,
  type FoldTree,
} from "../../tree/pruning/cross_validation.ts";
import { shrinkTree } from "../../tree/pruning/shrinkage.ts";
import { Subtrees } from "../../tree/pruning/subtrees.ts";
import { Scorer } from "../../tree/scoring/scorer.ts";
import { edgesUsedBy, PICTURE_DEPTH } from "../../tree/training_set.ts";
import type { AutoContext, AutoFit } from "./learning.ts";
import type {
  AutoTreeChosen,
  AutoTreeParams,
  IntervalParams,
} from "./params.ts";

const MAX_LEAVES = 256, MAX_DEPTH = 30;
/** Enough held-out rows to choose a size by. */
export const VALIDATION_ROWS = 30_000;
/** A feature of more categories has their means shrunk. Three classes or more try every subset of the fewer. */
const FEW_CATEGORIES = 16, FEW_FOR_SUBSETS = 8;
const MIN_INSTANCES = 4;

export async function learnAutoTree(
  context: AutoContext,
  params: AutoTreeParams & IntervalParams,
  run: Run,
): Promise<AutoFit> {
  const { executor, set, problem, monotone, maxBins } = context,
    { numRows } = set.table;
  const { maxLeaves = MAX_LEAVES } = params, rules = rulesFor(context, params);
  const folds = foldsOf(context.foldKeys, VALIDATION_ROWS, params.seed),
    grownLeaves = Math.max(maxLeaves, MAX_LEAVES);
  executor.track(run, (folds.length + 1) * grownLeaves);
  const [large, ...roots] = await growBestFirstTrees(
    executor,
    set,
    [allRows(numRows), ...folds.map(({ train }) => train)],
    rules,
    grownLeaves,
    problem.policy.conventions,
  );
  const foldTrees = [];
  for (const [i, root] of roots.entries()) {
    foldTrees.push(await foldTreeOf(context, rules, root, folds[i]));
  }
  const exactFor = (pruned: TreeNode): ExactThresholds =>
    new ExactThresholds(
      { ...problem.training, labels: set.labels },
      { ...rules, pictureDepth: PICTURE_DEPTH.single },
      edgesUsedBy(set, [pruned]),
      (feature) =>
        problem.inputs.columns?.some(({ name, type }) =>
          isTime(type) && name === problem.inputs.slots[feature].name
        ) ?? false,
    );
  const limits = {
    maxDepth: rules.maxDepth,
    minInstancesPerNode: rules.minInstances,
    maxBins,
  };
  const fit = cutBack(
    {
      large,
      folds: foldTrees,
      limits,
      numClasses: rules.numClasses,
      monotone,
      labelOrigin: set.labelOrigin,
      exactFor,
    },
    params,
    run.notices,
  );
  return params.interval
    ? { ...fit, heldOutErrors: await heldOutErrors(context, roots, folds, fit) }
    : fit;
}

/** Trees that are larger than they will stay: one on all rows, and one for each fold. */
export interface LargeTrees {
  readonly large: TreeNode;
  readonly folds: readonly FoldTree[];
  readonly limits: Pick<
    AutoTreeChosen,
    "maxDepth" | "minInstancesPerNode" | "maxBins"
  >;
  readonly numClasses: number;
  readonly monotone: Directions;
  readonly labelOrigin?: number;
  /** Where the rows are at hand, what moves a pruned tree's thresholds off the bins' edges. */
  exactFor?(pruned: TreeNode): ExactThresholds;
}

export function cutBack(
  { large, folds, limits, numClasses, monotone, labelOrigin = 0, exactFor }:
    LargeTrees,
  params: AutoTreeParams,
  notices: Notices,
): AutoFit {
  const { maxLeaves = MAX_LEAVES, ccpAlpha, smoothing } = params;
  const criterion = numClasses > 0 ? CRITERIA.entropy : CRITERIA.variance;
  const subtrees = new Subtrees(large, criterion, maxLeaves);
  const pruning = choosePruning(subtrees, folds, criterion, {
    maxLeaves,
    ccpAlpha,
    smoothing,
  });
  let root = subtrees.ofSize(pruning.numLeaves),
    edges: AutoFit["edges"] = new Map();
  if (exactFor) {
    // One exact threshold can do the work of two that lay on either side of it.
    const exact = exactFor(root),
      refined = new Subtrees(exact.refine(root), criterion, maxLeaves);
    ({ root, edges } = exact.pictured(
      refined.ofSize(refined.sizeAt(pruning.ccpAlpha)),
    ));
  }
  const tree = withOrigin(
    shrinkTree(root, criterion, pruning.smoothing, monotone),
    labelOrigin,
  );
  if (
    !tree.split && maxLeaves > 1 && limits.maxDepth > 0 &&
    ccpAlpha === undefined && large.impurity !== 0
  ) {
    notices.add(
      `the tree is one leaf, since no split predicted ${
        quote(params.labelCol)
      } clearly better on rows set aside; ` +
        (numClasses > 0 && monotone.some(Boolean)
          ? "check the signs in monotone, which are about the probability of the model's classes[1]"
          : "add rows, or columns that help to predict it"),
    );
  }
  return {
    ensemble: sparkEnsemble({
      kind: "tree",
      criterion,
      numClasses,
      numFeatures: monotone.length,
      trees: [tree],
      weights: [1],
    }),
    edges,
    chosen: {
      maxLeaves: params.maxLeaves ?? pruning.numLeaves,
      ...limits,
      ccpAlpha: pruning.ccpAlpha,
      smoothing: pruning.smoothing,
    },
    pruningPath: pruning.path,
  };
}

export function minInstancesFor(numRows: number): number {
  return Math.min(Math.ceil(numRows / 20), MIN_INSTANCES);
}

function rulesFor(
  { problem: { classes, arities }, set, pureBelow, monotone }: AutoContext,
  { maxDepth = MAX_DEPTH, minInstancesPerNode }: AutoTreeParams,
): GrowthRules {
  const numClasses = classes.length;
  return {
    impurity: numClasses > 0 ? "entropy" : "variance",
    numClasses,
    maxDepth,
    minInstances: minInstancesPerNode ?? minInstancesFor(set.table.numRows),
    minWeight: 0,
    minInfoGain: -Infinity,
    splitsWithoutGain: true,
    monotone,
    categoryOrder: "share",
    discountsChance: true,
    maxUnshrunkArity: numClasses > 2 ? FEW_FOR_SUBSETS : FEW_CATEGORIES,
    maxUnorderedArity: numClasses > 2 ? FEW_FOR_SUBSETS : 0,
    featuresPerNode: arities.length,
    pureBelow,
    stopsAtEqualLabels: true,
    redrawsFeatures: false,
    listsAbsentCategories: true,
    pictureDepth: 0,
  };
}

async function foldTreeOf(
  { executor, set }: AutoContext,
  rules: GrowthRules,
  root: TreeNode,
  { test }: Fold,
): Promise<FoldTree> {
  const leaves = await new Scorer(executor, set.table).sum(
    [root],
    1,
    (leaf) => [leafNumberOf(root, leaf)],
  );
  const heldOut = leavesOf(root).map(() => range(numStatsOf(rules)).fill(0));
  for (const row of test) {
    const stats = heldOut[leaves[row]],
      label = set.labels[row],
      weight = set.weights?.[row] ?? 1;
    if (rules.numClasses > 0) stats[label] += weight;
    else {for (let power = 0; power < stats.length; power++) {
        stats[power] += weight * label ** power;
      }}
  }
  return { root, heldOut, numHeldOut: test.length };
}

async function heldOutErrors(
  { executor, set, monotone }: AutoContext,
  roots: readonly TreeNode[],
  folds: readonly Fold[],
  { ensemble, chosen }: AutoFit,
): Promise<Float64Array> {
  const numLeaves = leavesOf(ensemble.trees[0]).length,
    { smoothing } = chosen as AutoTreeChosen;
  const errors = set.labels.map(() => NaN);
  for (const [i, root] of roots.entries()) {
    const pruned = new Subtrees(root, CRITERIA.variance, numLeaves).ofSize(
      numLeaves,
    );
    const tree = shrinkTree(pruned, CRITERIA.variance, smoothing, monotone);
    const predictions = await new Scorer(executor, set.table).sum(
      [tree],
      1,
      ({ prediction }) => [prediction],
    );
    for (const row of folds[i].test) {
      errors[row] = set.labels[row] - predictions[row];
    }
  }
  return errors;
}
