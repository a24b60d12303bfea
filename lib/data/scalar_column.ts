import pl from "./pl.ts";
import { range } from "../common/arrays.ts";
import { doubleText, floatText } from "../common/number_text.ts";
import type { Label } from "../common/value.ts";
import { type NumberColumn, readAll } from "../tree/matrix.ts";
import { type ColumnMetadata, type ColumnType, isTime } from "./field.ts";
import {
  doubleSeries,
  dtypeOf,
  dtypeText,
  entriesOf,
  nullMask,
  seriesColumn,
  typeOfSeries,
} from "./polars.ts";
import { fieldsOf, printedValue, takeSeries } from "./polars_internals.ts";

/** A column of single values, held by Polars. */
export class ScalarColumn {
  readonly type: Exclude<ColumnType, "vector">;

  constructor(
    readonly series: pl.Series,
    readonly metadata: ColumnMetadata = {},
  ) {
    this.type = typeOfSeries(series) as Exclude<ColumnType, "vector">;
  }

  static ofDoubles(
    values: Float64Array,
    metadata?: ColumnMetadata,
  ): ScalarColumn {
    return new ScalarColumn(doubleSeries(values), metadata);
  }

  /** A column whose row `r` holds `labels[codes[r]]`. Numbers become doubles. */
  static ofLabels(
    labels: readonly Label[],
    codes: Uint32Array,
    metadata?: ColumnMetadata,
  ): ScalarColumn {
    const kind = typeof labels[0];
    const dtype = kind === "number"
      ? pl.Float64
      : kind === "boolean"
      ? pl.Bool
      : pl.String;
    const dictionary = pl.Series("", [...labels], dtype);
    return new ScalarColumn(takeSeries(dictionary, codes), metadata);
  }

  get length(): number {
    return this.series.length;
  }

  take(rows: Uint32Array): ScalarColumn {
    return new ScalarColumn(takeSeries(this.series, rows), this.metadata);
  }

  withMetadata(metadata: ColumnMetadata): ScalarColumn {
    return new ScalarColumn(this.series, metadata);
  }

  /** The values as doubles, still in Polars. Not for text or nested values. */
  numbers(): NumberColumn {
    return seriesColumn(this.series);
  }

  /** A copy of the values as doubles, with NaN for null. */
  doubles(): Float64Array {
    return readAll(this.numbers());
  }

  /** Doubles that sort and tie exactly as the values do, with NaN for null. */
  sortKeys(): Float64Array {
    if (["double", "float", "boolean", "date"].includes(this.type)) {
      return this.doubles();
    }
    if (this.type === "integer") {
      const doubles = this.doubles();
      if (!hasUnsafeInteger(doubles)) return doubles;
    }
    const series = this.type === "string"
      ? this.series.cast(pl.String)
      : this.series;
    return readAll(seriesColumn(series.rank("dense")));
  }

  /** The rows that hold null or NaN, as 1s; `undefined` if there are none. */
  missingMask(): Uint8Array | undefined {
    const isFloat = this.type === "double" || this.type === "float";
    // Any NaN spoils the sum, which Polars finds far sooner than a scan here would.
    if (!isFloat || !this.#mayHoldNaN()) return nullMask(this.series);
    const values = this.doubles(), mask = new Uint8Array(values.length);
    for (let r = 0; r < mask.length; r++) mask[r] = +Number.isNaN(values[r]);
    return mask.includes(1) ? mask : undefined;
  }

  #mayHoldNaN(): boolean {
    return this.series.nullCount() < this.length &&
      !Number.isFinite(this.series.sum());
  }

  /** Whether it has whole numbers beyond 2⁵³, several of which may round to one double. */
  hasLongIntegers(): boolean {
    if (this.type !== "integer" && this.type !== "decimal") return false;
    const { series } = this;
    // Polars finds the extremes of its usual integers far sooner than they can be copied.
    return hasUnsafeInteger(
      dtypeOf(series)?.variant.includes("Int")
        ? Float64Array.from([series.min(), series.max()], Number)
        : this.doubles(),
    );
  }

  /** The values as classes or groups. Long integers make them all text, which has every digit. */
  toLabels(): Label[] {
    const values = this.hasLongIntegers() ? this.toTexts() : this.toArray();
    return values as Label[];
  }

  /** Plain values: numbers, text, booleans, Dates, null, and a bigint for a whole number beyond 2⁵³. */
  toArray(): unknown[] {
    if (this.series.nullCount() === this.length) {
      return new Array(this.length).fill(null);
    }
    if (this.type === "string") return this.series.cast(pl.String).toArray();
    if (this.type === "boolean") return this.series.toArray();
    const isNull = nullMask(this.series);
    if (this.type === "other") {
      // Polars gives a null struct as a struct of nulls.
      return this.series.toArray()
        .map((value, row) => isNull?.[row] ? null : narrowed(value));
    }
    const asDate = isTime(this.type);
    const doubles = this.doubles(), values: unknown[] = [];
    for (let row = 0; row < doubles.length; row++) {
      const x = doubles[row];
      values.push(isNull?.[row] ? null : asDate ? new Date(x) : x);
    }
    if (!this.hasLongIntegers()) return values;
    return this.toTexts().map((text, row) => {
      const whole = /^(-?\d+)(\.0*)?$/.exec(text ?? "")?.[1];
      return whole ? narrowed(BigInt(whole)) : values[row];
    });
  }

  /** The values as Spark casts them to text; null stays null. */
  toTexts(): (string | null)[] {
    if (this.type === "other") return nestedTexts(this.series);
    // Polars has every digit of these, which a double may not.
    const values = this.type === "integer" || this.type === "decimal"
      ? this.series.cast(pl.String).toArray()
      : this.toArray();
    return values.map((value) =>
      value === null ? null : valueText(value, this.type)
    );
  }
}

/** One value of a column of the given type, as Spark casts it to text. */
export function valueText(value: unknown, type: ColumnType): string {
  if (value === null || value === undefined) return "NULL";
  if (typeof value === "number" && type !== "integer") {
    return type === "float" ? floatText(value) : doubleText(value);
  }
  if (value instanceof Date && !Number.isNaN(value.getTime())) {
    const [day, time] = value.toISOString().split("T");
    return type === "date" ? day : `${day} ${time.replace(/\.?0*Z$/, "")}`;
  }
  return String(value);
}

/** Lists as `[1.0, NULL]` and structs as `{1, a}`; other types as Polars prints them. */
function nestedTexts(series: pl.Series): (string | null)[] {
  const isNull = nullMask(series), kind = dtypeText(series);
  const texts = (part: pl.Series): string[] =>
    new ScalarColumn(part).toTexts().map((text) => text ?? "NULL");
  let textOf = (row: number): string => printedValue(series, row);
  if (kind.startsWith("struct")) {
    const fields = [...fieldsOf(series).values()].map(texts);
    textOf = (row) => `{${fields.map((field) => field[row]).join(", ")}}`;
  } else if (/^(list|array)/.test(kind)) {
    textOf = (row) => {
      const list = series.slice(row, 1);
      return `[${texts(entriesOf(list)).join(", ")}]`;
    };
  }
  return range(series.length).map((row) => isNull?.[row] ? null : textOf(row));
}

/** A value with a number in place of each bigint that a number holds exactly. */
function narrowed(value: unknown): unknown {
  if (typeof value === "bigint") {
    return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  }
  if (Array.isArray(value)) return value.map(narrowed);
  if (typeof value !== "object" || !value || value instanceof Date) {
    return value;
  }
  return Object.fromEntries(
    Object.entries(value).map(([key, part]) => [key, narrowed(part)]),
  );
}

function hasUnsafeInteger(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) {
    if (Math.abs(values[i]) > Number.MAX_SAFE_INTEGER) return true;
  }
  return false;
}
