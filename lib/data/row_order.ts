import { readAll, sparseEntry } from "../tree/matrix.ts";
import { categoriesOf } from "./categories.ts";
import { nullMask } from "./polars.ts";
import type { ScalarColumn } from "./scalar_column.ts";
import type { Table } from "./table.ts";
import { TieBreaker } from "./tie_breaker.ts";
import type { VectorColumn } from "./vector_column.ts";

/** The rows as Spark sorts them before a `randomSplit`: by every column, left to right. */
export function sortedRows(table: Table): Uint32Array {
  const order = new TieBreaker(table.numRows);
  for (const column of table.columns.values()) {
    if (!order.hasTies) break;
    if (column.type === "vector") sortByVectors(order, column);
    else sortByScalars(order, column);
  }
  return order.finish();
}

/** A column to order rows by, and the direction. */
export interface SortOrder {
  /** The column's name. */
  readonly column: string;
  /** Whether the largest values come first. */
  readonly isDescending: boolean;
}

/** The rows in the order of some columns of single values. Rows that tie keep their order. */
export function orderedRows(
  table: Table,
  orders: readonly SortOrder[],
): Uint32Array {
  const order = new TieBreaker(table.numRows);
  for (const { column, isDescending } of orders) {
    if (!order.hasTies) break;
    sortByScalars(
      order,
      table.scalars(column, "order the rows"),
      isDescending ? -1 : 1,
    );
  }
  return order.finish();
}

/** Null is below every value, and NaN above. */
function sortByScalars(
  order: TieBreaker,
  column: ScalarColumn,
  sign = 1,
): void {
  const isNull = nullMask(column.series), keys = keysOf(column);
  if (isNull || sign < 0) {
    const kinds = new Float64Array(keys.length);
    for (let row = 0; row < keys.length; row++) {
      const kind = isNull?.[row] ? -1 : +Number.isNaN(keys[row]);
      kinds[row] = sign * kind;
      keys[row] = kind === 0 ? sign * keys[row] : 0;
    }
    order.sortByColumn(kinds);
  }
  order.sortByColumn(keys);
}

/** Text often has few distinct values, and sorting only those is far quicker. */
function keysOf(column: ScalarColumn): Float64Array {
  if (column.type !== "string") return column.sortKeys();
  const { distinct, codes } = categoriesOf(column);
  const ranks = distinct.sortKeys(), keys = new Float64Array(codes.length);
  for (let row = 0; row < keys.length; row++) {
    if (codes[row] >= 0) keys[row] = ranks[codes[row]];
  }
  return keys;
}

/** Sparse before dense; sparse by indices, a prefix first, then by values; dense by values. */
function sortByVectors(order: TieBreaker, column: VectorColumn): void {
  const settled = column.settled(), { matrix, size } = settled;
  if (matrix.layout === "dense") {
    for (let slot = 0; slot < size && order.hasTies; slot++) {
      order.sortByColumn(readAll(matrix.columns[slot]));
    }
    return;
  }
  const { rowStarts, indices, values } = matrix;
  const isSparse = settled.sparseMask();
  const stored = (row: number): number => rowStarts[row + 1] - rowStarts[row];
  order.sortByColumn(new Float64Array(isSparse).map((sparse) => -sparse));
  // Each key holds as many indices as a double can, as digits; the digit 0 ends the list.
  const base = size + 2, perKey = Math.floor(52 / Math.log2(base));
  order.sortByLists(
    (row) => isSparse[row] ? (stored(row) + 1) / perKey : 0,
    (row, i) => {
      const start = rowStarts[row] + i * perKey, end = rowStarts[row + 1];
      let key = 0;
      for (let at = start; at < start + perKey; at++) {
        key = key * base + (at < end ? indices[at] + 1 : 0);
      }
      return key;
    },
  );
  order.sortByLists(
    (row) => isSparse[row] ? stored(row) : size,
    (row, i) =>
      isSparse[row] ? values[rowStarts[row] + i] : sparseEntry(matrix, row, i),
  );
}
