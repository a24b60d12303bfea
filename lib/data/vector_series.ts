// Vector columns to and from the lists and structs that Polars can hold.

import pl from "./pl.ts";
import { range } from "../common/arrays.ts";
import { quote } from "../common/error.ts";
import { checkLimit } from "../common/limits.ts";
import { isSparse } from "../common/value.ts";
import {
  arrayColumn,
  denseMatrix,
  readAll,
  SparseBuilder,
} from "../tree/matrix.ts";
import { isNumeric } from "./field.ts";
import {
  dtypeOf,
  dtypeText,
  entriesOf,
  evaluate,
  lengthsOf,
  seriesColumn,
  typeOfSeries,
} from "./polars.ts";
import { fieldsOf, listSeries } from "./polars_internals.ts";
import { VectorColumn } from "./vector_column.ts";

const STRUCT_FIELDS = ["size", "indices", "values"];
const ROWS_IN_BLOCK = 256;

/**
 * Dense vectors become lists. A column with any sparse vector becomes structs of `size`,
 * `indices` and `values`, where a dense row has null indices.
 */
export function vectorsToSeries(vectors: VectorColumn): pl.Series {
  const column = vectors.settled(), { matrix, size, length } = column;
  if (matrix.layout === "dense" && length > 0 && size > 0) {
    const cells = new Float64Array(length * size);
    const slots = matrix.columns.map(readAll);
    transpose(length, size, (slot, from, to) => {
      const values = slots[slot];
      for (let row = from; row < to; row++) {
        cells[row * size + slot] = values[row];
      }
    });
    return evaluate(
      pl.Series("", cells),
      (all) => all.reshape([length, size]).cast(pl.List(pl.Float64)),
    );
  }
  const rows = column.toArray();
  const values = rows.map((row) => isSparse(row) ? row.values : row);
  const valueLists = listSeries("values", values, pl.Float64);
  if (!rows.some(isSparse)) return valueLists;
  const indices = rows.map((row) => isSparse(row) ? row.indices : null);
  return pl.DataFrame([
    pl.Series("size", new Int32Array(length).fill(size)),
    listSeries("indices", indices, pl.Int32),
    valueLists,
  ]).toStruct("");
}

/** Whether a series has the type of a vector column, whatever its rows hold. */
export function looksLikeVectors(series: pl.Series): boolean {
  if (dtypeOf(series)?.variant !== "Struct") return holdsNumberLists(series);
  const fields = fieldsOf(series);
  const [size, indices, values] = STRUCT_FIELDS.map((x) => fields.get(x));
  return !!size && !!indices && !!values && isNumeric(typeOfSeries(size)) &&
    holdsNumberLists(indices) && holdsNumberLists(values);
}

function holdsNumberLists(series: pl.Series): boolean {
  return /^(list|array)/.test(dtypeText(series)) &&
    isNumeric(typeOfSeries(entriesOf(series.slice(0, 0))));
}

/**
 * Reads a series that {@linkcode looksLikeVectors}: lists, our structs, or Spark's, which
 * add a `type` and leave a dense row's size null. A null, ragged or disordered row throws.
 */
export function seriesToVectors(name: string, series: pl.Series): VectorColumn {
  const fields = dtypeOf(series)?.variant === "Struct"
    ? fieldsOf(series)
    : new Map([["values", series]]);
  const lists = (field: string): pl.Series | undefined =>
    fields.get(field)?.cast(pl.List(pl.Float64));
  const values = lists("values")!, indices = lists("indices");
  const sizes = fields.get("size")?.cast(pl.Float64);
  const column = !indices || indices.nullCount() === series.length
    ? denseVectors(values)
    : mixedVectors(name, sizes!, indices, values);
  if (column) return column;
  // Row by row is slow, but finds what is wrong and where.
  const [rowSizes, rowIndices] = [sizes?.toArray(), indices?.toArray()];
  const vectors = (values.toArray() as unknown[]).map((list, row) => {
    const values = (list as (number | null)[] | null)?.map((x) => x ?? NaN);
    return rowIndices?.[row] && values
      ? { size: rowSizes![row], indices: rowIndices[row], values }
      : values;
  });
  return VectorColumn.of(name, vectors);
}

/** Lists as lengths and entries, with no JavaScript array for each row. Null is NaN. */
function flatten(lists: pl.Series): [Float64Array, Float64Array] {
  const doubles = (series: pl.Series) => readAll(seriesColumn(series));
  return [doubles(lengthsOf(lists)), doubles(entriesOf(lists))];
}

function denseVectors(lists: pl.Series): VectorColumn | undefined {
  const [lengths, cells] = flatten(lists);
  const numRows = lengths.length, size = lengths[0] ?? 0;
  if (!lengths.every((length) => length === size)) return undefined;
  const slots = range(size).map(() => new Float64Array(numRows));
  transpose(numRows, size, (slot, from, to) => {
    const values = slots[slot];
    for (let row = from; row < to; row++) {
      values[row] = cells[row * size + slot];
    }
  });
  return new VectorColumn(denseMatrix(numRows, slots.map(arrayColumn)));
}

/** Visits every slot of a block of rows before the next block, which then stays in cache. */
function transpose(
  numRows: number,
  size: number,
  copy: (slot: number, fromRow: number, toRow: number) => void,
): void {
  for (let from = 0; from < numRows; from += ROWS_IN_BLOCK) {
    const to = Math.min(numRows, from + ROWS_IN_BLOCK);
    for (let slot = 0; slot < size; slot++) copy(slot, from, to);
  }
}

function mixedVectors(
  name: string,
  sizeSeries: pl.Series,
  indexLists: pl.Series,
  valueLists: pl.Series,
): VectorColumn | undefined {
  const sizes = readAll(seriesColumn(sizeSeries));
  const [numIndices, indices] = flatten(indexLists);
  const [numValues, values] = flatten(valueLists);
  const form = new Uint8Array(sizes.length)
    .map((_, row) => +!Number.isNaN(numIndices[row]));
  const size = sizes[form.indexOf(1)];
  if (!Number.isInteger(size) || size < 0) return undefined;
  checkLimit("read vectors", "features", size, `column ${quote(name)}`);
  const builder = new SparseBuilder();
  for (let row = 0, index = 0, value = 0; row < form.length; row++) {
    const count = form[row] ? numIndices[row] : size;
    if (numValues[row] !== count || (form[row] && sizes[row] !== size)) {
      return undefined;
    }
    for (let i = 0, previous = -1; i < count; i++) {
      const slot = form[row] ? indices[index++] : i;
      if (!(Number.isInteger(slot) && slot > previous && slot < size)) {
        return undefined;
      }
      builder.add(previous = slot, values[value++]);
    }
    builder.endRow();
  }
  return new VectorColumn(builder.build(size), {}, form);
}
