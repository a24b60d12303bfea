// A tree as one array of numbers, which is cheap to pass between threads and to checkpoint.
//
// Each node has a record, and the root's is first: its feature or kind of leaf, its count and its
// stats. A split's goes on with the distances to its two children's records, its gain, two flags
// for missing values, and three lists, each after its length: the left bins, the absent bins and
// the histogram.

import type { FoundSplit, LeafKind, OpenNode } from "./split_finder.ts";

export type PackedTree = Float64Array;

const LEAF = -1, EXHAUSTED = -2;
/** Where a record's stats start. */
export const STATS_OFFSET = 2;

export class PackedTreeWriter {
  #numbers = new Float64Array(1024);
  #length = 0;

  /** Returns the place of the record. */
  leaf(node: OpenNode, kind: LeafKind): number {
    return this.#begin(node, kind === "leaf" ? LEAF : EXHAUSTED);
  }

  /** Returns the `link` of each child. */
  split(node: OpenNode, split: FoundSplit): [number, number] {
    const { leftBins, absentBins = [], histogram = [] } = split;
    this.#begin(node, split.feature);
    const link = this.#append([
      0,
      0,
      split.gain,
      +split.missingGoesLeft,
      +split.sawMissing,
    ]);
    for (
      const list of [
        typeof leftBins === "number" ? [leftBins] : leftBins,
        absentBins,
        histogram,
      ]
    ) {
      this.#append([list.length]);
      this.#append(list);
    }
    return [link, link + 1];
  }

  /** Adds a subtree that another writer made. Returns by how much its links have moved. */
  graft(link: number | undefined, subtree: PackedTree): number {
    return this.#linked(link, this.#append(subtree));
  }

  /** The tree so far. The writer then starts afresh. */
  finish(): PackedTree {
    const tree = this.#numbers.slice(0, this.#length);
    this.#length = 0;
    return tree;
  }

  #begin({ link, count, stats }: OpenNode, feature: number): number {
    const record = this.#append([feature, count]);
    this.#append(stats);
    return this.#linked(link, record);
  }

  #linked(link: number | undefined, record: number): number {
    if (link !== undefined) this.#numbers[link] = record - link;
    return record;
  }

  /** Returns where the values start. */
  #append(values: ArrayLike<number>): number {
    const start = this.#length;
    this.#length += values.length;
    if (this.#length > this.#numbers.length) {
      const larger = new Float64Array(2 * this.#length);
      larger.set(this.#numbers);
      this.#numbers = larger;
    }
    for (let i = 0; i < values.length; i++) {
      this.#numbers[start + i] = values[i];
    }
    return start;
  }
}

export interface NodeRecord {
  readonly count: number;
  readonly stats: number[];
  readonly isExhausted: boolean;
  readonly split?: SplitRecord;
}

export interface SplitRecord {
  readonly feature: number;
  readonly gain: number;
  readonly missingGoesLeft: boolean;
  readonly sawMissing: boolean;
  /** The last bin that goes left, or for categories all the bins that do. */
  readonly leftBins: number[];
  readonly absentBins: number[];
  readonly histogram: number[];
  /** The places of the children's records. */
  readonly left: number;
  readonly right: number;
}

/** The record at a place. The root's is 0. */
export function readRecord(
  tree: PackedTree,
  record: number,
  numStats: number,
): NodeRecord {
  let at = record + STATS_OFFSET;
  const take = (length: number): number[] => {
    const numbers = new Array<number>(length);
    for (let i = 0; i < length; i++) numbers[i] = tree[at++];
    return numbers;
  };
  const feature = tree[record],
    count = tree[record + 1],
    stats = take(numStats);
  if (feature < 0) return { count, stats, isExhausted: feature === EXHAUSTED };
  const split = {
    feature,
    left: at + tree[at++],
    right: at + tree[at++],
    gain: tree[at++],
    missingGoesLeft: tree[at++] === 1,
    sawMissing: tree[at++] === 1,
    leftBins: take(tree[at++]),
    absentBins: take(tree[at++]),
    histogram: take(tree[at++]),
  };
  return { count, stats, isExhausted: false, split };
}
