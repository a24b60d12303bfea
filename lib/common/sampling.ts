import { XorShiftRandom } from "./spark_random.ts";

const SEED = 42;

/**
 * At most `most` row numbers, ascending, and the same each time. Stratified sampling: some from each
 * equal stretch, so that sorted rows are covered, at a random place, so that no period is hit.
 *
 * @param run How many neighbouring rows each stretch gives. Those are quicker to read.
 */
export function spreadRows(
  numRows: number,
  most: number,
  run = 1,
): Uint32Array {
  const random = new XorShiftRandom(SEED),
    rows = new Uint32Array(Math.min(most, numRows));
  const startOf = (i: number): number => Math.floor(i * numRows / rows.length);
  for (let first = 0; first < rows.length; first += run) {
    const end = Math.min(first + run, rows.length),
      numPlaces = startOf(end) - startOf(first) - (end - first) + 1;
    let row = startOf(first) + Math.floor(random.nextDouble() * numPlaces);
    for (let i = first; i < end; i++) rows[i] = row++;
  }
  return rows;
}

/** As many doubles as a cache line holds. */
export const CHEAP_RUN = 8;
