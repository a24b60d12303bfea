import { sum } from "../../common/arrays.ts";
import { percentText } from "../../display/rounding.ts";
import type { Ensemble } from "../../tree/ensemble.ts";
import { toSparse } from "../../tree/matrix.ts";
import { leavesOf } from "../../tree/node.ts";
import type { Examples } from "../../tree/training_set.ts";

const FEWEST_COPIED = 4;
/** If every row occurs twice, a random fifth of them has a share of 0.2 with a copy among them. */
const LEAST_SHARE = 0.06;
/** A model with more training rows to a leaf gains little from having seen a row. */
const MOST_ROWS_PER_LEAF = 100;

/**
 * Warns of rows that are copies of one another, whose other copies a random split will have put
 * among the training rows. The `sample` is of `numRows` rows.
 *
 * Where columns have few values, rows are equal by chance. Such rows also have neighbours that
 * differ in only one column, and true copies seldom do.
 */
export function copyWarnings(
  ensemble: Ensemble,
  sample: Examples,
  numRows: number,
): string[] {
  if (rowsPerLeaf(ensemble) > MOST_ROWS_PER_LEAF) return [];
  const groups = [...Map.groupBy(cellHashes(sample), sum).values()];
  const copied = groups.filter(({ length }) => length > 1);
  if (copied.length < FEWEST_COPIED) return [];

  // Neighbours have the same hash once the column that differs is left out.
  const keysOf = (cells: readonly number[]): number[] => {
    const whole = sum(cells);
    return [whole, ...cells.map((cell) => whole - cell)];
  };
  const counts = new Map(
    copied.flatMap(([cells]) => keysOf(cells).map((key) => [key, 0])),
  );
  for (const [cells] of groups) {
    for (const key of keysOf(cells)) {
      if (counts.has(key)) counts.set(key, counts.get(key)! + 1);
    }
  }
  const isolated = copied.filter(([cells]) =>
    keysOf(cells).every((key) => counts.get(key) === 1)
  );
  if (isolated.length < Math.max(FEWEST_COPIED, copied.length / 2)) return [];

  // A row's copy is in the sample only as often as any other row is.
  const size = sample.labels.length;
  const shareOf = (some: typeof groups) =>
    sum(some.map(({ length }) => length)) / size;
  if (shareOf(isolated) * numRows / size < LEAST_SHARE) return [];
  return [
    `Rows are copies of one another: ${size < numRows ? "over " : ""}${
      percentText(shareOf(copied))
    } of these are ` +
    "repeated, so the model has probably seen many of them and its scores are too good; " +
    "drop the copies before splitting, or keep them together with groupCol.",
  ];
}

/** Boosted trees add up, so each one's leaves count by its weight. */
function rowsPerLeaf(
  { trees, weights, isAveraged, criterion }: Ensemble,
): number {
  const numLeaves = sum(
    trees.map((root, i) => leavesOf(root).length * weights[i]),
  );
  const [{ count, stats }] = trees;
  return (count >= 0 ? count : criterion.weight(stats)) /
    (isAveraged ? numLeaves / trees.length : numLeaves);
}

/** For each row, a hash of its label and of each feature that is not 0. Their sums are exact. */
function cellHashes({ matrix, labels }: Examples): number[][] {
  const { rowStarts, indices, values } = toSparse(matrix);
  const double = new Float64Array(1), halves = new Uint32Array(double.buffer);
  const hash = (column: number, value: number): number => {
    double[0] = Number.isNaN(value) ? Infinity : value;
    const low = mix(mix(mix(column + 2) ^ halves[0]) ^ halves[1]);
    return low * 16 + (mix(low ^ halves[0] ^ column) & 15);
  };
  return Array.from(labels, (label, row) => {
    const cells = [hash(-1, label)];
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
      cells.push(hash(indices[at], values[at]));
    }
    return cells;
  });
}

/** MurmurHash3's finalizer. */
function mix(bits: number): number {
  bits = Math.imul(bits ^ bits >>> 16, 0x85ebca6b);
  bits = Math.imul(bits ^ bits >>> 13, 0xc2b2ae35);
  return (bits ^ bits >>> 16) >>> 0;
}
