// The few operations that every use of Polars goes through, each written around a trap.

import pl from "./pl.ts";
import type { NumberColumn } from "../tree/matrix.ts";
import type { ColumnType } from "./field.ts";
import { copyNumbers, takeSeries } from "./polars_internals.ts";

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

/** Types that Polars holds but cannot describe to JavaScript, by the name that it prints. */
const UNDESCRIBED_TYPES: Readonly<Record<string, ColumnType>> = {
  f16: "float",
  i128: "integer",
  u128: "integer",
  enum: "string",
};

/** A series' type, unless it is or holds one that has no JavaScript name, such as Binary. */
export function dtypeOf(series: pl.Series): pl.DataType | undefined {
  try {
    return series.dtype;
  } catch {
    return undefined;
  }
}

/** A series' type as Polars prints it: `i64`, `list[binary]`. */
export function dtypeText(series: pl.Series): string {
  return /' \[(.*)\]/.exec(series.slice(0, 0).alias("").toString())![1];
}

export function typeOfSeries(series: pl.Series): ColumnType {
  const variant = dtypeOf(series)?.variant;
  if (!variant) return UNDESCRIBED_TYPES[dtypeText(series)] ?? "other";
  return /^U?Int\d+$/.test(variant)
    ? "integer"
    : COLUMN_TYPES[variant] ?? "other";
}

/** Applies an expression under a name of ours, since a user's may read as a pattern. */
export function evaluate(
  series: pl.Series,
  expression: (column: pl.Expr) => pl.Expr,
): pl.Series {
  return series.alias("x").toFrame().select(expression(pl.col("x")))
    .getColumns()[0];
}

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
  const variant = dtypeOf(series)?.variant ?? "";
  return {
    length: series.length,
    copyTo(out, start) {
      if (out.length > 0) copyNumbers(series, variant, out, start);
    },
    take: (rows) => seriesColumn(takeSeries(series, rows)),
  };
}

/** Doubles as a series, with null in the rows that `isNull` picks. */
export function doubleSeries(
  values: Float64Array,
  isNull?: Uint8Array,
): pl.Series {
  const series = pl.Series("", values);
  return isNull
    ? nullWhere(series, pl.Series("", isNull).cast(pl.Bool))
    : series;
}

/** A series with null wherever `condition` is true. */
export function nullWhere(series: pl.Series, condition: pl.Series): pl.Series {
  return pl.DataFrame([series.alias("x"), condition.alias("condition")])
    .select(
      pl.when(pl.col("condition")).then(pl.lit(null)).otherwise(pl.col("x")),
    )
    .getColumns()[0];
}

/** A series of nothing but null. */
export function nullSeries(length: number): pl.Series {
  return doubleSeries(new Float64Array(length), new Uint8Array(length).fill(1));
}

/** How many entries each list has; null for a null list. */
export function lengthsOf(lists: pl.Series): pl.Series {
  return evaluate(lists, (list) => list.lst.lengths());
}

/** The entries of all lists, end to end. A bare `explode` adds a null for an empty list. */
export function entriesOf(lists: pl.Series): pl.Series {
  const isFilled = dtypeText(lists).startsWith("array")
    ? lists.isNotNull()
    : lengthsOf(lists).cast(pl.Bool);
  return evaluate(lists.filter(isFilled), (list) => list.explode());
}
