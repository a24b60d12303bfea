import { range, sum } from "../common/arrays.ts";
import type { InternalNode } from "./node.ts";

/** A class is rare if it has less than this part of an even share: a sixth of the rows, for two classes. */
const RARE = 1 / 3;
/** Chance gives one split a G statistic above this once in 2,000 times. */
const CLEAR = 12;

/** The rare classes, given the weight of each. */
export function rareClasses(weights: readonly number[]): number[] {
  const even = sum(weights) / weights.filter((weight) => weight > 0).length;
  return range(weights.length).filter((k) =>
    weights[k] > 0 && weights[k] < RARE * even
  );
}

/** Whether a class's share differs between a split's two sides by more than chance: a G-test. */
export function ranksClass(
  { stats, count, leftChild, rightChild }: InternalNode,
  k: number,
): boolean {
  const weight = sum(stats), share = stats[k] / weight;
  const term = (seen: number, expected: number): number =>
    seen > 0 && expected > 0 ? seen * Math.log(seen / expected) : 0;
  const divergence = sum(
    [leftChild.stats, rightChild.stats].map((side) =>
      term(side[k], sum(side) * share) +
      term(sum(side) - side[k], sum(side) * (1 - share))
    ),
  );
  return 2 * divergence * count / weight > CLEAR;
}
