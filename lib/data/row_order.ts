import pl from "nodejs-polars";
import { range } from "../common/arrays.ts";
import { readAll } from "../tree/matrix.ts";
import type { Table } from "./table.ts";
import type { VectorColumn } from "./vector_column.ts";

/** The rows as Spark sorts them before a `randomSplit`: by every column, left to right. */
export function sortedRows(table: Table): Uint32Array {
  const positions = new Uint32Array(table.numRows).map((_, row) => row);
  if (table.numRows < 2) return positions;
  const keys: pl.Series[] = [];
  for (const column of table.columns.values()) {
    // Once no two rows tie, the remaining columns cannot change the order.
    const isWorthAsking = keys.length === 1 ||
      (keys.length > 0 && column.type === "vector");
    if (
      isWorthAsking && pl.DataFrame(keys).isUnique().sum() === table.numRows
    ) {
      break;
    }
    const key = column.type === "vector"
      ? pl.Series("", vectorRanks(column))
      : column.type === "string"
      ? column.series.cast(pl.String)
      : column.series;
    keys.push(key.alias(`key${keys.length}`));
  }
  // The position comes last, which makes the sort stable.
  const frame = pl.DataFrame([...keys, pl.Series("position", positions)]);
  return frame.sort(frame.columns).getColumn("position")
    .toTypedArray() as Uint32Array;
}

/** A number for each vector that sorts as the vector does. */
function vectorRanks(column: VectorColumn): Uint32Array {
  const compare = vectorComparer(column.settled());
  const order = range(column.length).sort(compare);
  const ranks = new Uint32Array(order.length);
  for (let i = 1; i < order.length; i++) {
    const isTie = compare(order[i - 1], order[i]) === 0;
    ranks[order[i]] = isTie ? ranks[order[i - 1]] : i;
  }
  return ranks;
}

/** Sparse before dense; sparse by indices, then values; dense by values. */
function vectorComparer(
  column: VectorColumn,
): (a: number, b: number) => number {
  const { matrix } = column;
  if (matrix.layout === "dense") {
    const slots = matrix.columns.map(readAll);
    return (a, b) => {
      for (const slot of slots) {
        const order = compareDoubles(slot[a], slot[b]);
        if (order !== 0) return order;
      }
      return 0;
    };
  }
  const { rowStarts, indices, values } = matrix;
  const isSparse = column.sparseMask();
  const compareLists = (list: ArrayLike<number>, a: number, b: number) => {
    let i = rowStarts[a], j = rowStarts[b];
    for (; i < rowStarts[a + 1] && j < rowStarts[b + 1]; i++, j++) {
      const order = compareDoubles(list[i], list[j]);
      if (order !== 0) return order;
    }
    return (rowStarts[a + 1] - i) - (rowStarts[b + 1] - j);
  };
  // Walks two rows together, reading an entry that only one stores as 0 in the other.
  const compareAsDense = (a: number, b: number) => {
    let i = rowStarts[a], j = rowStarts[b];
    while (i < rowStarts[a + 1] || j < rowStarts[b + 1]) {
      const slotA = i < rowStarts[a + 1] ? indices[i] : Infinity;
      const slotB = j < rowStarts[b + 1] ? indices[j] : Infinity;
      const order = compareDoubles(
        slotA <= slotB ? values[i++] : 0,
        slotB <= slotA ? values[j++] : 0,
      );
      if (order !== 0) return order;
    }
    return 0;
  };
  return (a, b) =>
    isSparse[b] - isSparse[a] ||
    (isSparse[a]
      ? compareLists(indices, a, b) || compareLists(values, a, b)
      : compareAsDense(a, b));
}

/** NaN sorts above everything, and -0 ties with 0. */
function compareDoubles(a: number, b: number): number {
  if (a < b) return -1;
  if (a > b) return 1;
  return +Number.isNaN(a) - +Number.isNaN(b);
}
