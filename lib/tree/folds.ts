// The rows that a fit sets aside, to make its own choices on.

import { range, rowsWhere } from "../common/arrays.ts";
import {
  groupedParts,
  orderedParts,
  stratifiedParts,
} from "../common/partition.ts";
import type { Seed } from "../common/spark_random.ts";

/** Row numbers, ascending. */
export interface Fold {
  readonly train: Uint32Array;
  readonly test: Uint32Array;
}

/** A key for each row, and what the folds must make of them. */
export interface FoldKeys {
  /** Equal shares of each key; no key on both sides; later keys held out; or the key 1 held out. */
  readonly kind: "strata" | "groups" | "times" | "marked";
  readonly keys: Float64Array;
}

/** Each fold holds out one of this many parts. */
const NUM_PARTS = 5;
/** By time, the earliest part is never held out, and is larger than the others by this factor. */
const HISTORY = 5;

/** The sizes of the parts, and how many of the last ones are held out in turn. */
export function partitionFor(
  numRows: number,
  numTestRows: number,
  byTime: boolean,
): { weights: number[]; numFolds: number } {
  const even = range(NUM_PARTS).fill(1);
  const numFolds = Math.min(
    NUM_PARTS,
    Math.ceil(numTestRows / (numRows / NUM_PARTS)),
  );
  return {
    weights: !byTime
      ? even
      : numFolds === 1
      ? [NUM_PARTS - 1, 1]
      : [HISTORY, ...even],
    numFolds,
  };
}

/**
 * Folds that between them hold out about `numTestRows` rows, or all if there are fewer. There are
 * none if the rows cannot be parted.
 */
export function foldsOf(
  { kind, keys }: FoldKeys,
  numTestRows: number,
  seed: Seed,
): Fold[] {
  const byTime = kind === "times",
    { weights, numFolds } = partitionFor(keys.length, numTestRows, byTime);
  const parts = kind === "marked"
    ? Uint32Array.from(keys)
    : byTime
    ? orderedParts(keys, weights)
    : (kind === "groups" ? groupedParts : stratifiedParts)(keys, weights, seed);
  const last = parts.reduce((a, b) => Math.max(a, b));
  return range(kind === "marked" ? 1 : numFolds).map((i) => last - i).map((
    held,
  ) => ({
    train: rowsWhere(
      parts.length,
      (row) => byTime ? parts[row] < held : parts[row] !== held,
    ),
    test: rowsWhere(parts.length, (row) => parts[row] === held),
  })).filter(({ train, test }) => train.length > 0 && test.length > 0);
}

export function allRows(numRows: number): Uint32Array {
  return new Uint32Array(numRows).map((_, row) => row);
}
