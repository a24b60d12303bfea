import { type DatePart, datePartOf } from "../common/date_parts.ts";
import { DendroError, nearest, quote, quoteAll } from "../common/error.ts";
import { entryOf, type Row, type Vector } from "../common/value.ts";
import type { CategoryIndex } from "../data/category_index.ts";
import { type ColumnType, isNumeric, isTime, typeText } from "../data/field.ts";
import { valueText } from "../data/scalar_column.ts";
import { vectorFault } from "../data/vector_column.ts";
import {
  isReversible,
  roundingErrorAt,
  scaled,
  unscaled,
  unscaledThreshold,
} from "./scaling.ts";
import {
  applyStep,
  fallbackOf,
  isMissing,
  type Nullable,
  type Otherwise,
  type Step,
} from "./step.ts";

/** How one number that a model reads is computed from a row's own columns. */
export type FeatureSource =
  /** A column's value. Booleans are 1 and 0; dates are milliseconds since 1970. */
  | {
    readonly op: "column";
    readonly name: string;
    readonly type: ColumnType;
    /** The type was guessed from category names, which the column may as well hold as text. */
    readonly mayBeText?: boolean;
    /** For a time, the part of it that is read. */
    readonly part?: DatePart;
  }
  /** One entry of a vector column. */
  | {
    readonly op: "slot";
    readonly name: string;
    readonly index: number;
    readonly size: number;
  }
  /** The number of the input's category. */
  | {
    readonly op: "index";
    readonly input: FeatureSource;
    readonly index: CategoryIndex;
    readonly otherwise: Otherwise;
  }
  | (Step & { readonly input: FeatureSource });

/** The type of the column that holds a source's values in a table. */
export function typeOfSource(source: FeatureSource): ColumnType {
  if (source.op === "column") return source.type;
  if (source.op === "impute") return typeOfSource(source.input);
  return source.op === "label" ? "string" : "double";
}

/** The column or slot that a source starts from. */
export function originOf(
  source: FeatureSource,
): Extract<FeatureSource, { name: string }> {
  return "input" in source ? originOf(source.input) : source;
}

/** The source as far as its last stage that can refuse a value, if it has one. One-hot slots share theirs. */
export function lastRefusing(source: FeatureSource): FeatureSource[] {
  if (!("input" in source)) return [];
  const takesAll = source.op === "index" || source.op === "lookup"
    ? source.otherwise !== "refuse"
    : ["equals", "impute", "scale"].includes(source.op);
  return takesAll ? lastRefusing(source.input) : [source];
}

/** Some of a model's `size` features, by ascending position. */
export interface NeededSources {
  readonly size: number;
  readonly indices: readonly number[];
  readonly sources: readonly FeatureSource[];
}

/** The `used` features, and enough others that a row is refused whenever `transform` refuses it. */
export function neededAmong(
  all: readonly FeatureSource[],
  used: ReadonlySet<number>,
): NeededSources {
  const checked = new Set<FeatureSource | string>();
  const indices = [...all.keys()].filter((i) => {
    const numChecked = checked.size;
    for (const check of [originOf(all[i]).name, ...lastRefusing(all[i])]) {
      checked.add(check);
    }
    return used.has(i) || checked.size > numChecked;
  });
  return { size: all.length, indices, sources: indices.map((i) => all[i]) };
}

/** The scalers at the end of a source, taken together. With none, each function gives back its argument. */
export interface SourceScaling {
  /** The source without them. */
  readonly input: FeatureSource;
  scaled(value: number): number;
  unscaled(value: number): number;
  unscaledThreshold(threshold: number): number;
  /** How far from a raw value a trip there and back can end. */
  errorAt(value: number): number;
}

export function scalingOf(source: FeatureSource): SourceScaling {
  if (source.op !== "scale" || !isReversible(source)) {
    const same = (value: number): number => value;
    return {
      input: source,
      scaled: same,
      unscaled: same,
      unscaledThreshold: same,
      errorAt: () => 0,
    };
  }
  const earlier = scalingOf(source.input);
  return {
    input: earlier.input,
    scaled: (x) => scaled(source, earlier.scaled(x)),
    unscaled: (y) => earlier.unscaled(unscaled(source, y)),
    unscaledThreshold: (y) =>
      earlier.unscaledThreshold(unscaledThreshold(source, y)),
    errorAt: (x) => {
      const y = earlier.scaled(x);
      const moved = earlier.unscaledThreshold(y + roundingErrorAt(source, y));
      return Math.abs(moved - x) + earlier.errorAt(x);
    },
  };
}

/** What a source comes to where an imputer fills a gap in its column. Undefined if none does. */
export function filledValueOf(source: FeatureSource): number | undefined {
  if (!imputersIn(source).length) return undefined;
  try {
    const value = compute(source, { [originOf(source).name]: null });
    return isMissing(value) ? undefined : value!;
  } catch (error) {
    if (error instanceof DendroError) return undefined;
    throw error;
  }
}

/** Whether a row has no value in the source's column, or one that an imputer takes for none. */
export function isGap(source: FeatureSource, row: Row): boolean {
  const value = row[originOf(source).name] ?? NaN;
  return Number.isNaN(value) ||
    imputersIn(source).some(({ input, missingValue }) =>
      compute(input, row) === missingValue
    );
}

function imputersIn(
  source: FeatureSource,
): Extract<FeatureSource, { op: "impute" }>[] {
  if (!("input" in source)) return [];
  const earlier = imputersIn(source.input);
  return source.op === "impute" ? [...earlier, source] : earlier;
}

/** Reads one row's features. All are computed at once, so a bad row always fails. */
export function readRow(sources: readonly FeatureSource[], row: Row): number[] {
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
  return sources.map((source) => compute(source, row) ?? NaN);
}

function compute(source: FeatureSource, row: Row): Nullable {
  if (source.op === "column") {
    const value = row[source.name] ?? null;
    // Only a column of numbers can hold NaN.
    const isNull = value === null ||
      Number.isNaN(value) && !isNumeric(source.type);
    if (isNull) return null;
    return source.part
      ? datePartOf(source.part, numberOf(value))
      : numberOf(value);
  }
  if (source.op === "slot") {
    return entryOf(row[source.name] as Vector, source.index);
  }
  const output = source.op === "index"
    ? positionOf(source.input, source.index, row) ?? fallbackOf(source)
    : applyStep(source, compute(source.input, row));
  return output === undefined ? refuse(source, row, fixFor(source)) : output;
}

function positionOf(
  source: FeatureSource,
  index: CategoryIndex,
  row: Row,
): number | undefined {
  const value = source.op === "column" ? row[source.name] : undefined;
  const fitted = typeOfSource(source);
  const type = fitted === "string" ? typeOfValue(value) : fitted;
  if (type !== fitted && type !== "boolean" && !index.takes(type)) {
    refuse(source, row, "the model was fitted on text there");
  }
  if (typeof value === "bigint") return index.positionOf(`${value}`, "integer");
  if (typeof value === "string" && !isTime(type)) {
    return index.positionOf(value, "string");
  }
  const x = compute(source, row) ?? NaN;
  if (Number.isNaN(x)) return undefined;
  if (source.op === "label") return index.positionOf(source.labels[x], type);
  // Adding 0 turns -0 into 0.
  const typed = isNumeric(type) ? x + 0 : isTime(type) ? new Date(x) : x !== 0;
  return index.positionOf(valueText(typed, type), type);
}

/** The type of a column that holds such a value; text if it shows none. */
function typeOfValue(value: unknown): ColumnType {
  if (value instanceof Date) return "timestamp";
  if (typeof value === "boolean") return "boolean";
  if (typeof value === "bigint" || Number.isInteger(value)) return "integer";
  return typeof value === "number" && !Number.isNaN(value)
    ? "double"
    : "string";
}

function numberOf(value: unknown): number {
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

function fixFor(source: FeatureSource): string {
  const orKeep = ', or fit with handleInvalid "keep"';
  switch (source.op) {
    case "index":
      return `give one of ${quoteAll(source.index.labels)}${orKeep}`;
    case "lookup":
      return `give one of ${quoteAll([...source.positions.keys()])}${orKeep}`;
    case "ordinal":
      return `give one of the ${source.count} categories that OneHotEncoder was fitted on`;
    case "label":
      return "give a number that IndexToString has a label for";
    case "bucket":
      return "give a value within the splits";
    default:
      return "give a value";
  }
}

function refuse(source: FeatureSource, row: Row, fix: string): never {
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

function checkValue(
  origin: Extract<FeatureSource, { name: string }>,
  row: Row,
): void {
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
  if (type === "boolean") return typeof value === "boolean";
  // The categories know which other types can stand for their text.
  if (type === "string") {
    return typeof value === "string" || typeOfValue(value) !== "string";
  }
  if (!isTime(type)) {
    return ["number", "bigint", "boolean"].includes(typeof value);
  }
  return (value instanceof Date || typeof value === "string") &&
    !Number.isNaN(numberOf(value));
}
