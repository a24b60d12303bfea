// Features that Spark's rules make the trees misuse.

import { range, sum } from "../../common/arrays.ts";
import { counted, quote } from "../../common/error.ts";
import { type Ensemble, importancesOf } from "../../tree/ensemble.ts";
import {
  type CategoricalSplit,
  type InternalNode,
  leftSetOf,
  type TreeNode,
} from "../../tree/node.ts";
import { areDistinct, isNamedAsId } from "../../data/id_columns.ts";
import {
  correctedFit,
  featureText,
  type Fit,
  shareText,
  squaresOf,
} from "./fit.ts";
import { labelTrees } from "./sample.ts";

/** A split on a category, with the categories that the splits above it let through. */
interface CategoryNode {
  readonly node: InternalNode;
  readonly split: CategoricalSplit;
  readonly reaching: readonly number[];
}

/** Deeper nodes are so small that any feature fits their noise. */
const UPPER_LEVELS = 5;

function* categoryNodes(
  node: TreeNode,
  levels = UPPER_LEVELS,
  above: ReadonlyMap<number, readonly number[]> = new Map(),
): Generator<CategoryNode> {
  if (!node.split || levels === 0) return;
  const { split } = node, below = [above, above];
  if (split.kind === "categorical") {
    const reaching = above.get(split.feature) ?? range(split.numCategories);
    yield { node, split, reaching };
    const left = leftSetOf(split);
    [true, false].forEach((isLeft, side) =>
      below[side] = new Map(above).set(
        split.feature,
        reaching.filter((c) => left.has(c) === isLeft),
      )
    );
  }
  yield* categoryNodes(node.leftChild, levels - 1, below[0]);
  yield* categoryNodes(node.rightChild, levels - 1, below[1]);
}

function gainOf(ensemble: Ensemble, node: InternalNode): number {
  return squaresOf(ensemble, node) - squaresOf(ensemble, node.leftChild) -
    squaresOf(ensemble, node.rightChild);
}

function upperGain(
  ensemble: Ensemble,
  node: TreeNode,
  levels = UPPER_LEVELS,
): number {
  if (!node.split || levels === 0) return 0;
  return gainOf(ensemble, node) +
    upperGain(ensemble, node.leftChild, levels - 1) +
    upperGain(ensemble, node.rightChild, levels - 1);
}

/** Those of `reaching` of which the node has no rows, if it kept its histogram. */
function absentOf(
  { criterion }: Ensemble,
  { node: { histogram, stats }, reaching }: CategoryNode,
): number[] | undefined {
  const size = stats.length;
  return histogram &&
    reaching.filter((c) =>
      criterion.weight(histogram.slice(c * size, (c + 1) * size)) === 0
    );
}

const MANY_CATEGORIES = 32;

/**
 * Much of the trees' gain is what a feature of so many categories gives by chance. Lining up k
 * categories of noise and cutting them in two explains about (2 / π)(k - 1) / n of n rows' variance.
 */
export function memorisedCategories(fit: Fit): string | undefined {
  const { ensemble, inputs } = fit.learned, trees = labelTrees(ensemble);
  const hasMany = ({ numCategories = 0 }): boolean =>
    numCategories > MANY_CATEGORIES;
  if (fit.policy.shrinksCategories || !inputs.slots.some(hasMany)) return;
  // A bootstrap repeats rows, which doubles the variance of a category's mean.
  const repeats = trees.length > 1 ? 2 : 1;
  const byChance = (found: CategoryNode): number => {
    const { node, reaching: { length } } = found;
    const absent = absentOf(ensemble, found)?.length ??
      length * Math.exp(-node.count / length);
    const share = repeats * 2 / Math.PI * Math.max(0, length - absent - 1) /
      node.count;
    return Math.min(gainOf(ensemble, node), share * squaresOf(ensemble, node));
  };
  const total = sum(trees.map((root) => squaresOf(ensemble, root)));
  const explained = sum(trees.map((root) => upperGain(ensemble, root)));
  const all = trees.flatMap((root) => [...categoryNodes(root)]).filter((
    { split },
  ) => hasMany(split));
  // Noise that is fitted adds about as much to the error on new rows as it takes off here.
  const [feature] =
    [...Map.groupBy(all, ({ split }) => split.feature)].find(([, own]) =>
      sum(own.map(byChance)) > Math.max(
        0.05 * total,
        0.15 * explained,
        0.5 * sum(own.map(({ node }) => gainOf(ensemble, node))),
      )
    ) ?? [];
  if (feature === undefined) return;
  return `the trees memorise ${featureText(fit, feature)}, whose ${
    counted(inputs.slots[feature].numCategories!, "category", "categories")
  } have too few rows each to tell them from chance; leave it out, merge its rare values, or ${
    correctedFit(fit)
  }`;
}

/** The trees lean on a feature that is named as an id and, as far as is known, never repeats. */
export function idAsFeature(fit: Fit): string | undefined {
  const { learned: { ensemble, inputs: { slots } }, sample, policy, given } =
    fit;
  // An id that is listed by name is wanted.
  if (policy.leavesOutIds || Array.isArray(given.featuresCol)) return;
  const named = range(slots.length).filter((feature) => {
    const { name, numCategories } = slots[feature];
    return name !== undefined && !numCategories && isNamedAsId(name);
  });
  if (named.length === 0 || ensemble.numFeatures === 1) return;
  const importances = importancesOf(ensemble);
  const feature = named.find((feature) => {
    if (importances[feature] < 0.25) return false;
    const values = sample?.column(feature);
    return !values ||
      values.every(Number.isInteger) &&
        areDistinct(new Set(values).size, values.length);
  });
  if (feature === undefined) return;
  return `${featureText(fit, feature)} looks like an id, yet has ${
    shareText(importances[feature])
  } of the importance, ` +
    "which will not hold for new rows; leave it out of the features";
}

/** A common category that a large node has no rows of goes with a few rows of a far other label. */
export function absentCategory(fit: Fit): string | undefined {
  const { learned: { ensemble, inputs }, sample, policy } = fit;
  if (!sample || policy.treatsAbsentAsMissing) return;
  const [root] = ensemble.trees;
  const weightOf = ({ stats }: TreeNode): number =>
    ensemble.criterion.weight(stats);
  for (const found of categoryNodes(root)) {
    const { node, split } = found,
      leftShare = weightOf(node.leftChild) / weightOf(node);
    const isStark = weightOf(node) >= 0.2 * weightOf(root) &&
      Math.min(leftShare, 1 - leftShare) <= 0.1 &&
      gainOf(ensemble, node) >= 0.05 * squaresOf(ensemble, root);
    if (!isStark) continue;
    const values = sample.column(split.feature);
    const category = absentOf(ensemble, found)?.find((c) =>
      leftSetOf(split).has(c) === leftShare < 0.5 &&
      values.filter((value) => value === c).length >= 0.1 * values.length
    );
    if (category === undefined) continue;
    const name = inputs.slots[split.feature].categories?.[category] ?? category;
    return `a node had no rows with ${quote(name)} in ${
      featureText(fit, split.feature)
    }, and Spark's rule ` +
      `predicts such rows as it does the node's most unusual ${
        shareText(Math.min(leftShare, 1 - leftShare))
      }; ` +
      `${correctedFit(fit)} to treat them as missing`;
  }
}
