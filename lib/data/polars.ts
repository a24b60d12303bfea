// The few operations that every use of Polars goes through, each written around a trap.

import pl from "./pl.ts";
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

const MS_PER_DAY = 86_400_000;

/**
 * A series as doubles. Null becomes NaN, never 0; booleans become 1 and 0; dates and
 * timestamps become milliseconds since 1970.
 */
export function seriesColumn(series: pl.Series): NumberColumn {
  const variant = dtypeOf(series)?.variant ?? "";
  return {
    length: series.length,
    copyTo(out, start) {
      if (out.length === 0) return;
      // Native objects throughout: wrapping one costs as much as copying 10,000 values.
      const slice = plainNumbers(
        series.inner().slice(start, out.length),
        variant,
      );
      const isNull: Uint8Array | undefined = slice.nullCount() > 0
        ? slice.isNull().cast(pl.UInt8, false).toTypedArray()
        : undefined;
      moveInto(out, (isNull ? slice.fillNull("zero") : slice).toTypedArray());
      if (variant === "Date") {
        for (let i = 0; i < out.length; i++) out[i] *= MS_PER_DAY;
      }
      if (!isNull) return;
      for (let i = 0; i < out.length; i++) if (isNull[i]) out[i] = NaN;
    },
    take: (rows) => seriesColumn(takeSeries(series, rows)),
  };
}

type NativeSeries = ReturnType<pl.Series["inner"]>;

/** A series in a type whose typed array holds numbers, not BigInts. */
function plainNumbers(series: NativeSeries, variant: string): NativeSeries {
  if (/^(U?Int(8|16|32)|Float\d+)$/.test(variant)) return series;
  if (variant === "Bool") return series.cast(pl.UInt8, false);
  if (variant === "Date") return series.toPhysical();
  const numbers = variant === "Datetime"
    ? series.cast(pl.Datetime("ms"), false).toPhysical()
    : series;
  return numbers.cast(pl.Float64, false);
}

/** Copies a typed array of any kind, then frees it. */
function moveInto(out: Float64Array, from: Float64Array<ArrayBuffer>): void {
  out.set(from);
  // Left to the collector, slices pile up on fresh pages.
  from.buffer.transfer(0);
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

/** A struct's fields, by name. */
export function fieldsOf(struct: pl.Series): Map<string, pl.Series> {
  const fields: pl.Series[] = struct.inner().structToFrame().getColumns()
    .map(wrapSeries);
  return new Map(fields.map((field) => [field.name, field]));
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

/** Lists of one type. `pl.Series` fails when there are none, or when all are null. */
export function listSeries(
  name: string,
  lists: readonly (readonly number[] | null)[],
  dtype: pl.DataType,
): pl.Series {
  const Native = pl.Series("", []).inner().constructor;
  return wrapSeries(Native.newList(name, lists, pl.List(dtype)));
}
