// A node's categories in the terms of category_shrinkage.ts.

import { range, sum } from "../../common/arrays.ts";
import { rowOf, timesOf } from "../bagging.ts";
import { CRITERIA } from "../criterion.ts";
import type { OpenNode } from "../growth/split_finder.ts";
import {
  type CategoryRanking,
  type CategorySums,
  reliabilitiesOf,
  shrunkRanking,
} from "./category_shrinkage.ts";
import { type GrowthPlan, numStatsOf } from "./rules.ts";

/** With more classes, only the heaviest in the node get an order of their own. */
const MOST_ORDERS = 8;

/** Orders to cut a feature's categories in: one, or with three classes or more, one for each. */
export function shrunkRankings(
  plan: GrowthPlan,
  node: OpenNode,
  exact: Float64Array,
  numBins: number,
): CategoryRanking[] {
  const { impurity, numClasses } = plan.rules, criterion = CRITERIA[impurity];
  const stride = numStatsOf(plan.rules) + 1,
    total = criterion.weight(node.stats);
  const cells: number[] = [];
  for (let bin = 0; bin < numBins; bin++) cells.push(bin * stride);
  const counts = cells.map((cell) => exact[cell + stride - 1]);
  const weights = cells.map((cell) => {
    let weight = exact[cell];
    for (let k = 1; k < numClasses; k++) weight += exact[cell + k];
    return weight;
  });
  // Both a mean label and the second class's share come from the second stat.
  const outputs = numClasses > 2
    ? range(numClasses).filter((k) => node.stats[k] > 0).sort((a, b) =>
      node.stats[b] - node.stats[a]
    )
    : [1];
  const sums: CategorySums = {
    counts,
    weights,
    sums: outputs.map((k) =>
      cells.map((cell, bin) =>
        exact[cell + k] - weights[bin] * node.stats[k] / total
      )
    ),
    ...noiseOf(plan, node, total),
  };
  const reliabilities = reliabilitiesOf(sums);
  if (!reliabilities.some(Boolean)) return [];
  return outputs.slice(0, MOST_ORDERS).map((_, i) =>
    shrunkRanking(sums, reliabilities, i)
  );
}

/** A row that a bootstrap drew twice is one row of weight 2, and no evidence that two rows agree. */
function noiseOf(
  { rules: { numClasses }, draws, labels, weights }: GrowthPlan,
  { start, end, stats, count }: OpenNode,
  total: number,
): Pick<CategorySums, "noise" | "rowWeight"> {
  const means = stats.map((stat) => stat / total),
    meanSquares = sum(means.map((x) => x * x));
  if (!weights && count === end - start) {
    const spread = numClasses ? 1 - meanSquares : means[2] - means[1] ** 2;
    return { noise: numClasses === 2 ? spread / 2 : spread, rowWeight: 1 };
  }
  let noise = 0, squares = 0;
  for (let i = start; i < end; i++) {
    const weight = timesOf(draws[i]) * (weights ? weights[rowOf(draws[i])] : 1);
    const error = numClasses > 2
      ? 1 - 2 * means[labels[i]] + meanSquares
      : (labels[i] - means[1]) ** 2;
    noise += weight * weight * error;
    squares += weight * weight;
  }
  return { noise: noise / total, rowWeight: squares / total };
}
