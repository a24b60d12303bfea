// Types wide enough for the values of two columns, or for arithmetic.

import pl from "./pl.ts";
import { type ColumnType, isNumeric, isTime } from "./field.ts";
import { dtypeText } from "./polars.ts";
import type { ScalarColumn } from "./scalar_column.ts";

/** A time with no zone counts as UTC. */
const WIDEST: Partial<Record<ColumnType, pl.DataType>> = {
  integer: pl.Int64,
  float: pl.Float64,
  double: pl.Float64,
  string: pl.String,
  timestamp: pl.Datetime("us"),
};

/** A column's values in the widest of Polars' types for a type of ours. */
export function widened(
  { series, type: own }: ScalarColumn,
  type: ColumnType = own,
): pl.Series {
  const dtype = WIDEST[type];
  if (!dtype) return series;
  const cast = series.cast(dtype, false);
  // Only whole numbers of over 63 bits do not fit.
  return cast.nullCount() === series.nullCount() ? cast : series;
}

/** The values of one column, then those of the other; `undefined` if no type holds both. */
export function concatenated(
  first: ScalarColumn,
  second: ScalarColumn,
): pl.Series | undefined {
  if (dtypeText(first.series) === dtypeText(second.series)) {
    return first.series.concat(second.series);
  }
  const type = commonType(first, second);
  if (!type) return undefined;
  const [start, end] = [first, second].map((column) => widened(column, type));
  return dtypeText(start) === dtypeText(end) ? start.concat(end) : undefined;
}

function commonType(a: ScalarColumn, b: ScalarColumn): ColumnType | undefined {
  if (isNumeric(a.type) && isNumeric(b.type)) {
    return a.type === "integer" && b.type === "integer" ? "integer" : "double";
  }
  if (isTime(a.type) && isTime(b.type)) return "timestamp";
  return a.type === b.type ? a.type : undefined;
}

/** Such a column has no type to speak of: a reader takes it for numbers. */
export function holdsOnlyNulls({ series }: ScalarColumn): boolean {
  return series.length > 0 && series.nullCount() === series.length;
}
