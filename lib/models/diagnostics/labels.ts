// Labels and weights that do not suit the estimator, or Spark's arithmetic.

import { extentOf, range, sum } from "../../common/arrays.ts";
import { counted, quote } from "../../common/error.ts";
import { numberText } from "../../display/rounding.ts";
import { leavesOf, nodesOf } from "../../tree/node.ts";
import type { Classes } from "../training/target.ts";
import { correctedFit, type Fit } from "./fit.ts";
import { labelTrees, momentsOf } from "./sample.ts";

const FEWEST_QUANTITY_VALUES = 10;

/**
 * A classifier's classes are numbers that look measured, not assigned: they seldom repeat, or many
 * are rare, or they are very many and not counted from 0 or 1.
 * @param countsOf Gives how many rows each class has.
 */
export function quantityAsClasses(
  { classes, classNames }: Classes,
  countsOf: () => ArrayLike<number>,
  labelCol: string,
  regressor: string,
): string | undefined {
  if (
    classNames || typeof classes[0] !== "number" ||
    classes.length < FEWEST_QUANTITY_VALUES
  ) return;
  const counts = countsOf(), numRows = sum(counts);
  const seen = range(classes.length).filter((k) => counts[k] > 0),
    { length } = seen;
  const [least, most] = extentOf(seen.map((k) => classes[k] as number));
  const areCounted = (least === 0 || least === 1) && most - least < length;
  const numRare = seen.filter((k) => counts[k] < 0.2 * numRows / length).length;
  const isQuantity = length >= FEWEST_QUANTITY_VALUES &&
      numRows < (areCounted ? 2 : 5) * length ||
    length >= 20 && numRare >= 0.2 * length ||
    length >= 40 && !areCounted;
  if (!isQuantity) return;
  return `column ${quote(labelCol)} looks like a quantity, with ${
    counted(length, "value")
  } from ${least} to ${most}, ` +
    `but a classifier takes each for an unrelated class; use ${regressor}, or make the column text if they are classes`;
}

/** Leaves whose rows all weigh 0 predict 0. A forest of classifiers gives them no say. */
export function weightlessLeaves(fit: Fit): string | undefined {
  const { ensemble } = fit.learned,
    { weight, countsClasses } = ensemble.criterion;
  if (
    fit.policy.dropsWeightlessRows || countsClasses && ensemble.trees.length > 1
  ) return;
  const { length } = labelTrees(ensemble).flatMap(leavesOf).filter((
    { stats },
  ) => weight(stats) === 0);
  if (length === 0) return;
  return `rows of weight 0 got leaves of their own, which predict ${
    countsClasses ? "the first class" : 0
  } whatever the labels; drop those rows before fitting`;
}

/** Means that differ by less than this share of their size differ by rounding. */
const ROUNDING = 1e-13;

/** Spark takes a variance as a difference of large sums, and calls one below 2.2e-16 none. */
export function labelScale(fit: Fit): string | undefined {
  const { learned: { ensemble }, sample, policy, params } = fit;
  if (policy.guardsAgainstRounding || ensemble.numClasses > 0) return;
  const [root] = ensemble.trees;
  const labels = sample?.labels ??
    leavesOf(root).filter(({ stats }) => stats[0] > 0).map((leaf) =>
      leaf.prediction
    );
  const { mean, squares } = momentsOf(labels),
    variance = squares / labels.length;
  const spread = Math.sqrt(variance),
    column = `column ${quote(params.labelCol)}`;
  if (!(spread > ROUNDING * Math.abs(mean))) return;
  // The rounding error of a variance is a few times ε times the mean's square.
  if (variance < 20 * Number.EPSILON * mean ** 2) {
    return `${column} varies by only about ${numberText(spread, 1)} around ${
      numberText(mean, 3)
    }, ` +
      `so rounding decides the splits; subtract its mean, or ${
        correctedFit(fit)
      }`;
  }
  if (variance > 20 * Number.EPSILON) return;
  return `${column} varies by only about ${
    numberText(spread, 1)
  }, which Spark's rule takes for no variance, ` +
    `so the trees stop early; multiply it by a large number, or ${
      correctedFit(fit)
    }`;
}

/** Many of a single tree's splits separate equal labels. That harms its rules, not its predictions. */
export function equalLabelsSplit(fit: Fit): string | undefined {
  const { trees, numClasses } = fit.learned.ensemble;
  if (fit.policy.guardsAgainstRounding || numClasses > 0 || trees.length > 1) {
    return;
  }
  const splits = nodesOf(trees[0]).filter((node) => node.split !== undefined);
  const { length } = splits.filter(({ leftChild, rightChild, prediction }) =>
    Math.abs(leftChild.prediction - rightChild.prediction) <
      ROUNDING * Math.abs(prediction)
  );
  if (length === 0 || length < splits.length / 3) return;
  return `${length} of the tree's ${
    counted(splits.length, "split")
  } separate equal labels on rounding noise, ` +
    `and mean nothing; set minInfoGain a little above 0, or ${
      correctedFit(fit)
    }`;
}
