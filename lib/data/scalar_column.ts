import pl from "nodejs-polars";
import { doubleText, floatText } from "../common/number_text.ts";
import type { Label } from "../common/value.ts";
import { type NumberColumn, readAll } from "../tree/matrix.ts";
import { type ColumnType, isTime, type Metadata } from "./field.ts";
import {
  doubleSeries,
  nullMask,
  seriesColumn,
  takeSeries,
  typeOfSeries,
} from "./polars.ts";

/** A column of single values, held by Polars. */
export class ScalarColumn {
  readonly type: Exclude<ColumnType, "vector">;

  constructor(readonly series: pl.Series, readonly metadata: Metadata = {}) {
    this.type = typeOfSeries(series) as Exclude<ColumnType, "vector">;
  }

  static ofDoubles(values: Float64Array, metadata?: Metadata): ScalarColumn {
    return new ScalarColumn(doubleSeries(values), metadata);
  }

  /** A column whose row `r` holds `labels[codes[r]]`. Numbers become doubles. */
  static ofLabels(
    labels: readonly Label[],
    codes: Uint32Array,
    metadata?: Metadata,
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

  withMetadata(metadata: Metadata): ScalarColumn {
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

  /** The rows that hold null or NaN, as 1s; `undefined` if there are none. */
  missingMask(): Uint8Array | undefined {
    const isFloat = this.type === "double" || this.type === "float";
    // Any NaN spoils the sum, which Polars finds far sooner than a scan here would.
    if (!isFloat || !this.#mayHoldNaN()) return nullMask(this.series);
    const mask = Uint8Array.from(this.doubles(), (x) => +Number.isNaN(x));
    return mask.includes(1) ? mask : undefined;
  }

  #mayHoldNaN(): boolean {
    return this.series.nullCount() < this.length &&
      !Number.isFinite(this.series.sum());
  }

  /** Plain values: numbers (never BigInt), text, booleans, Dates and null. */
  toArray(): unknown[] {
    if (this.series.nullCount() === this.length) {
      return new Array(this.length).fill(null);
    }
    if (this.type === "string") return this.series.cast(pl.String).toArray();
    if (this.type === "boolean" || this.type === "other") {
      return this.series.toArray();
    }
    const isNull = nullMask(this.series);
    const asDate = isTime(this.type);
    return Array.from(
      this.doubles(),
      (x, row) => isNull?.[row] ? null : asDate ? new Date(x) : x,
    );
  }

  /** The values as Spark casts them to text; null stays null. */
  toTexts(): (string | null)[] {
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
  if (value instanceof Date) {
    const [day, time] = value.toISOString().split("T");
    return type === "date" ? day : `${day} ${time.replace(/\.?0*Z$/, "")}`;
  }
  if (typeof value !== "object") return String(value);
  const parts = Object.values(value).map((part) => valueText(part, type));
  return Array.isArray(value)
    ? `[${parts.join(", ")}]`
    : `{${parts.join(", ")}}`;
}
