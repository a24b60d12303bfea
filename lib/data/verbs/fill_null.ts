import pl from "../pl.ts";
import { MS_PER_DAY } from "../../common/date_parts.ts";
import { DendroError, quote } from "../../common/error.ts";
import { isRecord } from "../../common/value.ts";
import { concatenated, holdsOnlyNulls } from "../common_type.ts";
import { isNumeric, typeText } from "../field.ts";
import type { Job } from "../plan.ts";
import { dtypeOf } from "../polars.ts";
import { ScalarColumn } from "../scalar_column.ts";
import type { Table } from "../table.ts";

/** What may take the place of a missing value. */
export type FillValue = number | string | boolean | Date;

/** Puts a value in place of null and NaN. A column that cannot hold it gets a wider type. */
export class FillNullJob implements Job<Table> {
  readonly values: ReadonlyMap<string, FillValue>;

  constructor(values: Readonly<Record<string, FillValue>>) {
    if (
      !isRecord(values) || isFillValue(values) ||
      !Object.values(values).every(isFillValue)
    ) {
      throw new DendroError(
        `Cannot fill nulls with ${
          quote(values)
        }; give a number, text, a boolean or a Date ` +
          'for each column, as in { age: 0, town: "unknown" }',
      );
    }
    this.values = new Map(Object.entries(structuredClone(values)));
  }

  runLocally(table: Table): Table {
    return [...this.values].reduce(
      (filled, [name, value]) =>
        filled.put(
          name,
          filledColumn(table.scalars(name, "fill nulls"), name, value),
        ),
      table,
    );
  }
}

function isFillValue(value: unknown): value is FillValue {
  return value instanceof Date
    ? !Number.isNaN(value.getTime())
    : ["number", "string", "boolean"].includes(typeof value);
}

function filledColumn(
  column: ScalarColumn,
  name: string,
  value: FillValue,
): ScalarColumn {
  const { length, metadata } = column, fill = columnOf(value, column);
  const refusal = (state: string, fix: string): DendroError =>
    new DendroError(
      `Cannot fill nulls with ${quote(value)}: column ${
        quote(name)
      } holds ${state}; ${fix}`,
    );
  const numCategories = metadata.attribute?.numCategories;
  if (numCategories !== undefined && !isBelow(value, numCategories)) {
    throw refusal(
      `the numbers of categories, from 0 to ${numCategories - 1}`,
      "give one of those, or fill the column before it is indexed",
    );
  }
  const both = concatenated(column, fill);
  if (!both && holdsOnlyNulls(column)) {
    return fill.take(new Uint32Array(length));
  }
  if (!both) {
    throw refusal(
      typeText(column.type),
      "give a value of that type, or cast the column first",
    );
  }
  const isMissing = column.missingMask();
  return new ScalarColumn(both, metadata)
    .take(
      new Uint32Array(length).map((_, row) => isMissing?.[row] ? length : row),
    );
}

function isBelow(value: FillValue, bound: number): boolean {
  return typeof value === "number" && Number.isInteger(value) && value >= 0 &&
    value < bound;
}

/** One value, in the type of `like` if that can hold it. */
function columnOf(value: FillValue, like: ScalarColumn): ScalarColumn {
  if (value instanceof Date) {
    const time = pl.Series("", [value.getTime()], pl.Float64).cast(pl.Int64)
      .cast(pl.Datetime("ms"));
    const isDay = like.type !== "timestamp" &&
      value.getTime() % MS_PER_DAY === 0;
    return new ScalarColumn(isDay ? time.cast(pl.Date) : time);
  }
  const own = ScalarColumn.ofLabels([value], Uint32Array.of(0));
  if (typeof value !== "number" || !isNumeric(like.type)) return own;
  const dtype = dtypeOf(like.series);
  const casts = [...dtype ? [dtype] : [], pl.Int64]
    .map((type) => new ScalarColumn(own.series.cast(type, false)));
  return casts.find((cast) =>
    cast.type === "float" || cast.doubles()[0] === value
  ) ?? own;
}
