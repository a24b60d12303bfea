import { QuickRandom } from "./random.ts";

/** How a tree's rows are drawn. */
export interface Bagging {
  /** The share of the rows to draw. */
  readonly rate: number;
  /** Whether a row can be drawn more than once. */
  readonly bootstrap: boolean;
}

export function bagSize({ rate }: Bagging, numRows: number): number {
  return Math.max(1, Math.round(rate * numRows));
}

/**
 * Fills `bag` with one tree's rows, ascending. `counts` has an entry for each row of the
 * table, and is overwritten.
 */
export function drawBag(
  { bootstrap }: Bagging,
  seed: number,
  bag: Uint32Array,
  counts: Uint32Array,
): void {
  const numRows = counts.length, size = bag.length;
  const random = new QuickRandom(seed, 0);
  if (bootstrap) {
    counts.fill(0);
    for (let i = 0; i < size; i++) counts[random.below(numRows)]++;
    for (let row = 0, next = 0; next < size; row++) {
      // Writing ahead spares a mispredicted branch on nearly every row.
      bag[next] = bag[next + 1] = bag[next + 2] = row;
      if (counts[row] > 3) bag.fill(row, next, next + counts[row]);
      next += counts[row];
    }
  } else if (size === numRows) {
    for (let row = 0; row < size; row++) bag[row] = row;
  } else {
    // Each row is taken with the chance that the places left bear to the rows left.
    for (let row = 0, next = 0; next < size; row++) {
      bag[next] = row;
      next += +(random.below(numRows - row) < size - next);
    }
  }
}
