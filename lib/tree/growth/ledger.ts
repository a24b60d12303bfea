// A growing tree as a flat list of numbers, one record for each node, in any order. It is
// cheap to pass between threads and to checkpoint, and can be read back to any depth.

import type { Binning } from "../bins/binning.ts";
import { CRITERIA } from "../criterion.ts";
import type { Side, Split, TreeNode } from "../node.ts";
import { type GrowthRules, numStatsOf } from "./plan.ts";

export type Ledger = Float64Array;

/** The root's id. The children of node `i` are `2i` and `2i + 1`. */
export const ROOT = 1;

/** In place of a feature: a plain leaf, and one that was searched and has no valid split. */
const LEAF = -1, EXHAUSTED = -2;
const NO_MISSING = 0, MISSING_LEFT = 1, MISSING_RIGHT = 2;

export interface NodeRecord {
  readonly id: number;
  readonly count: number;
  readonly stats: ArrayLike<number>;
}

export interface SplitRecord {
  readonly feature: number;
  readonly gain: number;
  /** Undefined if the node had no missing values. */
  readonly missing: Side | undefined;
  /** The last bin that goes left, or for categories all the bins that do. */
  readonly leftBins: readonly number[];
  /** Empty if not kept. */
  readonly histogram: readonly number[];
}

/**
 * A record is its length, id, count, stats and feature. A split goes on with its gain, its
 * side for missing values, the number of its left bins, those, and its histogram.
 */
export class LedgerWriter {
  #numbers = new Float64Array(1024);
  #length = 0;

  leaf(node: NodeRecord, { exhausted = false } = {}): void {
    this.#begin(node, exhausted ? EXHAUSTED : LEAF, 0);
  }

  split(node: NodeRecord, split: SplitRecord): void {
    const { feature, gain, missing, leftBins, histogram } = split;
    this.#begin(node, feature, 3 + leftBins.length + histogram.length);
    const side = !missing
      ? NO_MISSING
      : missing === "left"
      ? MISSING_LEFT
      : MISSING_RIGHT;
    this.#write([gain, side, leftBins.length]);
    this.#write(leftBins);
    this.#write(histogram);
  }

  /** Takes in records that another writer made. */
  include(ledger: Ledger): void {
    this.#reserve(ledger.length);
    this.#numbers.set(ledger, this.#length);
    this.#length += ledger.length;
  }

  /** The records so far. The writer then starts afresh. */
  finish(): Ledger {
    const ledger = this.#numbers.slice(0, this.#length);
    this.#length = 0;
    return ledger;
  }

  #begin(
    { id, count, stats }: NodeRecord,
    feature: number,
    more: number,
  ): void {
    const length = 4 + stats.length + more;
    this.#reserve(length);
    const numbers = this.#numbers;
    numbers[this.#length++] = length;
    numbers[this.#length++] = id;
    numbers[this.#length++] = count;
    for (let k = 0; k < stats.length; k++) numbers[this.#length++] = stats[k];
    numbers[this.#length++] = feature;
  }

  #write(values: readonly number[]): void {
    for (let i = 0; i < values.length; i++) {
      this.#numbers[this.#length++] = values[i];
    }
  }

  #reserve(more: number): void {
    if (this.#length + more <= this.#numbers.length) return;
    const larger = new Float64Array(2 * (this.#length + more));
    larger.set(this.#numbers);
    this.#numbers = larger;
  }
}

/** The details of a split on which Spark's two APIs, and the short way, differ. */
export interface SplitConventions {
  /** Where a missing value goes if training saw none. `numCategories` is 0 if continuous. */
  missingSide(numLeft: number, numCategories: number, heavier: Side): Side;
  /** Arranges the left categories, which come in the order that the search took them. */
  arrange(
    left: number[],
    numCategories: number,
    isUnordered: boolean,
  ): number[];
}

/** How a ledger is read back. */
export interface Shaping {
  /** May be less than the depth that was grown. */
  readonly maxDepth: number;
  /** Whether two sibling leaves with one prediction become one leaf. */
  readonly prune: boolean;
  readonly conventions: SplitConventions;
}

export function readTree(
  ledger: Ledger,
  binning: Binning,
  rules: GrowthRules,
  { maxDepth, prune, conventions }: Shaping,
): TreeNode {
  const kind = rules.impurity, numStats = numStatsOf(rules);
  const starts = new Map<number, number>();
  for (let at = 0; at < ledger.length; at += ledger[at]) {
    starts.set(ledger[at + 1], at);
  }
  const list = (from: number, to: number): number[] => {
    const numbers = new Array<number>(to - from);
    for (let at = from; at < to; at++) numbers[at - from] = ledger[at];
    return numbers;
  };

  function readSplit(at: number, heavier: Side): Split {
    const feature = ledger[at], side = ledger[at + 2], numLeft = ledger[at + 3];
    const numCategories = binning.arities[feature];
    const sawMissing = side !== NO_MISSING;
    const missing = sawMissing
      ? side === MISSING_LEFT ? "left" : "right"
      : conventions.missingSide(numLeft, numCategories, heavier);
    if (numCategories === 0) {
      const threshold =
        binning.thresholds[binning.firstBins[feature] + ledger[at + 4]];
      return { kind: "continuous", feature, threshold, missing, sawMissing };
    }
    const leftCategories = conventions.arrange(
      list(at + 4, at + 4 + numLeft),
      numCategories,
      numCategories <= rules.maxUnorderedArity,
    );
    return {
      kind: "categorical",
      feature,
      leftCategories,
      numCategories,
      missing,
      sawMissing,
    };
  }

  function readNode(id: number, depth: number): TreeNode {
    const start = starts.get(id)!, at = start + 3 + numStats;
    const count = ledger[start + 2], stats = list(start + 3, at);
    const prediction = CRITERIA[kind].prediction(stats),
      impurity = CRITERIA[kind].impurity(stats);
    if (ledger[at] < 0 || depth === maxDepth) {
      // Of the nodes at the greatest depth, Spark searches only a root.
      const isExhausted = ledger[at] === EXHAUSTED &&
        (depth < maxDepth || id === ROOT);
      return {
        prediction,
        impurity: isExhausted ? -1 : impurity,
        stats,
        count,
      };
    }
    const leftChild = readNode(2 * id, depth + 1);
    const rightChild = readNode(2 * id + 1, depth + 1);
    if (
      prune && !leftChild.split && !rightChild.split &&
      leftChild.prediction === rightChild.prediction
    ) return { prediction: leftChild.prediction, impurity, stats, count };

    const isLeftHeavier = CRITERIA[kind].weight(leftChild.stats) >
      CRITERIA[kind].weight(rightChild.stats);
    const split = readSplit(at, isLeftHeavier ? "left" : "right");
    const node = {
      prediction,
      impurity,
      stats,
      count,
      split,
      gain: ledger[at + 1],
      leftChild,
      rightChild,
    };
    const from = at + 4 + ledger[at + 3], to = start + ledger[start];
    return from < to ? { ...node, histogram: list(from, to) } : node;
  }

  return readNode(ROOT, 0);
}
