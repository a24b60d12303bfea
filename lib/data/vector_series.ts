// Vector columns to and from the lists and structs that Polars can hold.

import pl from "nodejs-polars";
import { range } from "../common/arrays.ts";
import { isSparse } from "../common/value.ts";
import { arrayColumn, denseMatrix, readAll } from "../tree/matrix.ts";
import { isNumeric } from "./field.ts";
import { evaluate, seriesColumn, typeOfSeries } from "./polars.ts";
import { VectorColumn } from "./vector_column.ts";

/**
 * Dense vectors become lists. A column with any sparse vector becomes structs of `size`,
 * `indices` and `values`, where a dense row has null indices.
 */
export function vectorsToSeries(vectors: VectorColumn): pl.Series {
  const column = vectors.settled(), { matrix, size, length } = column;
  if (matrix.layout === "dense" && length > 0 && size > 0) {
    const cells = new Float64Array(length * size);
    matrix.columns.forEach((slot, index) => {
      readAll(slot).forEach((x, row) => cells[row * size + index] = x);
    });
    return evaluate(
      pl.Series("", cells),
      (all) => all.reshape([length, size]).cast(pl.List(pl.Float64)),
    );
  }
  const rows = column.toArray();
  const values = rows.map((row) => isSparse(row) ? row.values : row);
  const valueLists = pl.Series("values", values, pl.List(pl.Float64));
  if (!rows.some(isSparse)) return valueLists;
  const indices = rows.map((row) => isSparse(row) ? row.indices : null);
  return pl.DataFrame([
    pl.Series("size", new Int32Array(length).fill(size)),
    pl.Series("indices", indices, pl.List(pl.Int32)),
    valueLists,
  ]).toStruct("");
}

/** Whether a series has the type of a vector column, whatever its rows hold. */
export function looksLikeVectors(series: pl.Series): boolean {
  const { variant } = series.dtype;
  if (variant === "Struct") {
    const { columns } = series.struct.toFrame();
    return ["size", "indices", "values"].every((x) => columns.includes(x));
  }
  if (variant !== "List" && variant !== "FixedSizeList") return false;
  const entries = evaluate(series.slice(0, 0), (list) => list.explode());
  return isNumeric(typeOfSeries(entries));
}

/** Reads a series that {@linkcode looksLikeVectors}; a null, ragged or disordered row throws. */
export function seriesToVectors(name: string, series: pl.Series): VectorColumn {
  if (series.dtype.variant !== "Struct") {
    const lists = series.cast(pl.List(pl.Float64));
    return evenListsToVectors(lists) ?? VectorColumn.of(name, lists.toArray());
  }
  const parts = series.struct.toFrame();
  const part = (field: string, dtype: pl.DataType): unknown[] =>
    parts.getColumn(field).cast(dtype).toArray();
  const sizes = part("size", pl.Float64);
  const indices = part("indices", pl.List(pl.Float64));
  const vectors = part("values", pl.List(pl.Float64)).map((values, row) =>
    indices[row] && values
      ? { size: sizes[row], indices: indices[row], values }
      : values
  );
  return VectorColumn.of(name, vectors);
}

/** The quick way, which makes no JavaScript array for each row. */
function evenListsToVectors(lists: pl.Series): VectorColumn | undefined {
  if (lists.length === 0 || lists.nullCount() > 0) return undefined;
  const lengths = evaluate(lists, (list) => list.lst.lengths());
  const size = lengths.min();
  const entries = evaluate(lists, (list) => list.explode());
  if (size !== lengths.max() || entries.nullCount() > 0) return undefined;
  const cells = readAll(seriesColumn(entries));
  const columns = range(size).map((slot) => {
    const values = new Float64Array(lists.length);
    for (let r = 0; r < values.length; r++) values[r] = cells[r * size + slot];
    return arrayColumn(values);
  });
  return new VectorColumn(denseMatrix(lists.length, columns));
}
