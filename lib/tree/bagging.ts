// A tree's rows are listed as draws. A draw is one word: a row's number, and in the low
// bits the times that the row counts. A bootstrap then visits each row only once.

import { MOST_TIMES, TIMES_BITS } from "./kernels/constants.ts";
import { QuickRandom } from "./random.ts";
import type { Workspace } from "./threads/workspace.ts";

/** The draw of a row that counts once. */
export function drawOf(row: number): number {
  return row << TIMES_BITS | 1;
}

export function rowOf(draw: number): number {
  return draw >>> TIMES_BITS;
}

export function timesOf(draw: number): number {
  return draw & MOST_TIMES;
}

/** How a tree's rows are drawn. */
export interface Bagging {
  /** The share of the rows to draw. */
  readonly rate: number;
  /** Whether a row can be drawn more than once. */
  readonly bootstrap: boolean;
}

/** How many rows a tree gets, counting each as often as it is drawn. */
export function bagSize({ rate }: Bagging, numRows: number): number {
  return Math.max(1, Math.round(rate * numRows));
}

/**
 * One tree's draws, ascending by row, written to the start of `room`. Both `room` and `spare`
 * have an entry for each row of the table.
 */
export function drawRows(
  bagging: Bagging,
  seed: number,
  room: Uint32Array,
  spare: Uint32Array,
): Uint32Array {
  const numRows = room.length, size = bagSize(bagging, numRows);
  if (size === numRows && !bagging.bootstrap) return drawAll(room);
  const random = new QuickRandom(seed, 0);
  let length = 0;
  if (bagging.bootstrap) {
    const times = new Uint8Array(spare.buffer, spare.byteOffset, numRows).fill(
      0,
    );
    for (let drawn = 0; drawn < size;) {
      const row = random.below(numRows);
      // A sixteenth draw of one row, one chance in 10¹⁴, is made again.
      if (times[row] === MOST_TIMES) continue;
      times[row]++;
      drawn++;
    }
    for (let row = 0; row < numRows; row++) {
      room[length] = row << TIMES_BITS | times[row];
      length += (times[row] + MOST_TIMES) >> TIMES_BITS;
    }
  } else {
    // Selection sampling: keep each row with probability needed / remaining.
    for (let row = 0; length < size; row++) {
      room[length] = drawOf(row);
      length += +(random.below(numRows - row) < size - length);
    }
  }
  return room.subarray(0, length);
}

function drawAll(room: Uint32Array): Uint32Array {
  for (let row = 0, { length } = room; row < length; row++) {
    room[row] = drawOf(row);
  }
  return room;
}

/**
 * A tree's rows. Their labels move with them from node to node, since looking a label up by its
 * row would miss the cache in all but the largest nodes.
 */
export interface Bag {
  /** Grouped by node, and ascending within each. */
  readonly draws: Uint32Array;
  /** For each draw, its class number or regression target. */
  readonly labels: Float64Array;
  /** As long as those two, for partitioning them. */
  readonly spareDraws: Uint32Array;
  readonly spareLabels: Float64Array;
}

/** Room for any bag of a table's rows. */
export function allocateBag(workspace: Workspace, numRows: number): Bag {
  return {
    draws: workspace.allocate(Uint32Array, numRows),
    labels: workspace.allocate(Float64Array, numRows),
    spareDraws: workspace.allocate(Uint32Array, numRows),
    spareLabels: workspace.allocate(Float64Array, numRows),
  };
}

/** Draws one tree's bag into `room`. `labels` has one for each row of the table. */
export function drawBag(
  bagging: Bagging,
  seed: number,
  labels: Float64Array,
  room: Bag,
): Bag {
  const draws = drawRows(bagging, seed, room.draws, room.spareDraws);
  if (draws.length === labels.length) room.labels.set(labels);
  else {for (let i = 0; i < draws.length; i++) {
      room.labels[i] = labels[rowOf(draws[i])];
    }}
  const { spareDraws, spareLabels } = room;
  return { draws, labels: room.labels, spareDraws, spareLabels };
}
