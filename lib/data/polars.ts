// The few operations that every use of Polars goes through, each written around a trap.

import pl from "nodejs-polars";
import type { NumberColumn } from "../tree/matrix.ts";
import type { ColumnType } from "./field.ts";

const COLUMN_TYPES: Readonly<Record<string, ColumnType>> = {
  Float64: "double",
  Float32: "float",
  Decimal: "decimal",
  Bool: "boolean",
  String: "string",
  Utf8: "string",
  Categorical: "string",
  Date: "date",
  Datetime: "timestamp",
  Null: "double",
};

export function typeOfSeries(series: pl.Series): ColumnType {
  const { variant } = series.dtype;
  return /^U?Int\d+$/.test(variant)
    ? "integer"
    : COLUMN_TYPES[variant] ?? "other";
}

/** Applies an expression by position, since `pl.col` reads some names as patterns. */
export function evaluate(
  series: pl.Series,
  expression: (column: pl.Expr) => pl.Expr,
): pl.Series {
  return series.toFrame().select(expression(pl.nth(0))).getColumns()[0];
}

/** The given rows. `Series.gather` would first turn them into a JavaScript array. */
export function takeSeries(series: pl.Series, rows: Uint32Array): pl.Series {
  if (rows.length === 0) return series.slice(0, 0);
  const positions = pl.Series("", rows);
  return wrapSeries(series.inner().takeWithSeries(positions.inner()));
}

export const wrapSeries =
  (pl as unknown as { _Series(inner: unknown): pl.Series })
    ._Series;

/** The rows that hold null, as 1s; `undefined` if there are none. */
export function nullMask(series: pl.Series): Uint8Array | undefined {
  if (series.nullCount() === 0) return undefined;
  return series.isNull().cast(pl.UInt8).toTypedArray() as Uint8Array;
}

/**
 * A series as doubles. Null becomes NaN, never 0; booleans become 1 and 0; dates and
 * timestamps become milliseconds since 1970.
 */
export function seriesColumn(series: pl.Series): NumberColumn {
  const isPlain = series.dtype.variant === "Float64" &&
    series.nullCount() === 0;
  return {
    length: series.length,
    copyTo(out, start) {
      if (out.length === 0) return;
      const doubles = isPlain
        ? series.inner().slice(start, out.length)
        : toDoubles(series.slice(start, out.length));
      const copy: Float64Array<ArrayBuffer> = doubles.toTypedArray();
      out.set(copy);
      // Frees the copy now. Left to the collector, slices pile up on fresh pages.
      copy.buffer.transfer(0);
    },
    take: (rows) => seriesColumn(takeSeries(series, rows)),
  };
}

const MS_PER_DAY = 86_400_000;

function toDoubles(series: pl.Series): pl.Series {
  const type = typeOfSeries(series);
  const ticks = type === "timestamp" ? series.cast(pl.Datetime("ms")) : series;
  const doubles = ticks.cast(pl.Float64);
  const scaled = type === "date" ? doubles.mul(MS_PER_DAY) : doubles;
  return scaled.nullCount() === 0
    ? scaled
    : evaluate(scaled, (column) => column.fillNull(NaN));
}

/** Doubles as a series, with null in the rows that `isNull` picks. */
export function doubleSeries(
  values: Float64Array,
  isNull?: Uint8Array,
): pl.Series {
  if (!isNull) return pl.Series("", values);
  const withNulls = Array.from(values, (x, row) => isNull[row] ? null : x);
  return pl.Series("", withNulls, pl.Float64);
}
