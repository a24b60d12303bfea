import { XorShiftRandom } from "./spark_random.ts";

const SEED = 42;

/**
 * At most `most` row numbers, ascending, and the same each time. Stratified sampling: one from each
 * equal stretch, so that sorted rows are covered, at a random place, so that no period is hit.
 */
export function spreadRows(numRows: number, most: number): Uint32Array {
  const random = new XorShiftRandom(SEED), size = Math.min(most, numRows);
  const startOf = (part: number) => Math.floor(part * numRows / size);
  return new Uint32Array(size).map((_, part) => {
    const length = startOf(part + 1) - startOf(part);
    return startOf(part) + Math.floor(random.nextDouble() * length);
  });
}
