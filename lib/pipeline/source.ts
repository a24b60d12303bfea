import { DendroError, nearest, quote, quoteAll } from "../common/error.ts";
import { entryOf, type Row, type Vector } from "../common/value.ts";
import { type ColumnType, isTime, typeText } from "../data/field.ts";
import { valueText } from "../data/scalar_column.ts";
import { vectorFault } from "../data/vector_column.ts";

/** What an unknown or missing value becomes: a number (NaN to stay missing), or an error. */
export type Otherwise = number | "refuse";

/**
 * How one number that a model reads is computed from a row's own columns. NaN stands for a
 * missing value throughout.
 */
export type Source =
  /** A column's value. Booleans are 1 and 0; dates are milliseconds since 1970. */
  | {
    readonly op: "column";
    readonly name: string;
    readonly type: ColumnType;
    /** The type was guessed from category names, which the column may as well hold as text. */
    readonly mayBeText?: boolean;
  }
  /** One entry of a vector column. */
  | {
    readonly op: "slot";
    readonly name: string;
    readonly index: number;
    readonly size: number;
  }
  /** The position among `labels` of the input, as Spark casts it to text. */
  | {
    readonly op: "index";
    readonly input: Source;
    readonly labels: readonly string[];
    readonly otherwise: Otherwise;
  }
  /** The position of the input among `values`. */
  | {
    readonly op: "lookup";
    readonly input: Source;
    readonly values: readonly number[];
    readonly otherwise: Otherwise;
  }
  /** The `i` with `splits[i] <= input < splits[i + 1]`, the last range closed. `otherwise` is for NaN; outside the splits is an error. */
  | {
    readonly op: "bucket";
    readonly input: Source;
    readonly splits: readonly number[];
    readonly otherwise: Otherwise;
  }
  /** The input, or `fill` where that is missing or equals `missingValue`. */
  | {
    readonly op: "impute";
    readonly input: Source;
    readonly missingValue: number;
    readonly fill: number;
  }
  /** 1 if the input equals `value`, else 0. */
  | { readonly op: "equals"; readonly input: Source; readonly value: number }
  /** The input, which must not be missing. */
  | { readonly op: "required"; readonly input: Source };

/** The column or slot that a source starts from. */
export function originOf(source: Source): Extract<Source, { name: string }> {
  return "input" in source ? originOf(source.input) : source;
}

/** Reads one row's features. All are computed at once, so a bad row always fails. */
export function readRow(sources: readonly Source[], row: Row): number[] {
  const origins = sources.map(originOf), checked = new Set<string>();
  for (const origin of origins) {
    if (!Object.hasOwn(row, origin.name)) {
      throw missingKey(origin.name, origins, row);
    }
    if (origin.op === "column" || !checked.has(origin.name)) {
      checkValue(origin, row);
    }
    checked.add(origin.name);
  }
  return sources.map((source) => compute(source, row));
}

function compute(source: Source, row: Row): number {
  if (source.op === "column") return numberOf(row[source.name]);
  if (source.op === "slot") {
    return entryOf(row[source.name] as Vector, source.index);
  }
  if (source.op === "index") {
    const text = textOf(source.input, row);
    const position = text === undefined ? -1 : source.labels.indexOf(text);
    return position >= 0 ? position : fallBack(source, row, source.labels);
  }
  const x = compute(source.input, row);
  switch (source.op) {
    case "lookup": {
      const position = source.values.indexOf(x);
      return position >= 0 ? position : fallBack(source, row, source.values);
    }
    case "bucket": {
      if (Number.isNaN(x)) return fallBack(source, row);
      const bucket = bucketOf(source.splits, x);
      return bucket >= 0
        ? bucket
        : refuse(source, row, "give a value within the splits");
    }
    case "impute":
      return Number.isNaN(x) || x === source.missingValue ? source.fill : x;
    case "equals":
      return +(x === source.value);
    case "required":
      return Number.isNaN(x) ? refuse(source, row, "give a value") : x;
  }
}

/** The range of `splits` that holds `x`, or -1. */
export function bucketOf(splits: readonly number[], x: number): number {
  if (x === splits.at(-1)) return splits.length - 2;
  return Math.max(-1, splits.findIndex((split) => x < split) - 1);
}

function numberOf(value: unknown): number {
  if (value === null || value === undefined) return NaN;
  return typeof value === "string" ? parseIsoTime(value) : Number(value);
}

/** A time without a zone is taken as UTC, as in a table. */
function parseIsoTime(text: string): number {
  const match = /^(\d{4}-\d\d-\d\d)(?:[T ]([\d:.]+)(Z|[+-]\d\d:\d\d)?)?$/.exec(
    text,
  );
  if (!match) return NaN;
  const [, day, time = "00:00", zone = "Z"] = match;
  return Date.parse(`${day}T${time}${zone}`);
}

function textOf(source: Source, row: Row): string | undefined {
  const value = source.op === "column"
    ? row[source.name]
    : compute(source, row);
  if (value === null || value === undefined || Number.isNaN(value)) {
    return undefined;
  }
  return valueText(value, source.op === "column" ? source.type : "double");
}

function fallBack(
  source: Source & { otherwise: Otherwise },
  row: Row,
  known?: readonly unknown[],
): number {
  if (source.otherwise !== "refuse") return source.otherwise;
  const valid = known ? `one of ${quoteAll(known)}` : "a value";
  return refuse(source, row, `give ${valid}, or fit with handleInvalid "keep"`);
}

function refuse(source: Source, row: Row, fix: string): never {
  const { name } = originOf(source);
  throw new DendroError(
    `Cannot predict: ${quote(name)} is ${quote(row[name])}; ${fix}`,
  );
}

function missingKey(
  name: string,
  origins: readonly { name: string }[],
  row: Row,
): DendroError {
  const wanted = [...new Set(origins.map((origin) => origin.name))];
  const absent = wanted.filter((key) => !Object.hasOwn(row, key));
  const misspelt = nearest(
    name,
    Object.keys(row).filter((key) => !wanted.includes(key)),
  );
  const fix = misspelt === undefined
    ? "give every column that the model was fitted on, with null for a missing value"
    : `did you mean ${quote(name)} by ${quote(misspelt)}?`;
  return new DendroError(
    `Cannot predict: the row has no ${quoteAll(absent)}; ${fix}`,
  );
}

function checkValue(origin: Extract<Source, { name: string }>, row: Row): void {
  const { name } = origin, value = row[name];
  if (origin.op === "slot") {
    const fault = vectorFault(value, origin.size);
    if (fault) throw new DendroError(`Cannot predict: ${quote(name)} ${fault}`);
  } else if (
    value !== null && value !== undefined && !suits(origin.type, value) &&
    !(origin.mayBeText && typeof value === "string")
  ) {
    refuse(
      origin,
      row,
      `the model was fitted on ${typeText(origin.type)} there`,
    );
  }
}

function suits(type: ColumnType, value: unknown): boolean {
  if (Number.isNaN(value)) return true;
  if (type === "string" || type === "boolean") {
    return typeof value === "boolean" ||
      (type === "string" && typeof value === "string");
  }
  if (!isTime(type)) {
    return ["number", "bigint", "boolean"].includes(typeof value);
  }
  return (value instanceof Date || typeof value === "string") &&
    !Number.isNaN(numberOf(value));
}
