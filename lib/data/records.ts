import pl from "./pl.ts";
import { DendroError, messageOf, quote } from "../common/error.ts";
import { isSparse, isVector, type Row } from "../common/value.ts";
import { ScalarColumn } from "./scalar_column.ts";
import { type Column, Table } from "./table.ts";
import type { TextOrigin } from "./typing/cells.ts";
import { typeColumns } from "./typing/columns.ts";
import { NullValues } from "./typing/null_values.ts";
import { chosenType, type TypingOptions } from "./typing/options.ts";
import { VectorColumn } from "./vector_column.ts";

type ValueKind = "number" | "text" | "boolean" | "date" | "vector";

/** Text beside values of one other kind, as in `[3, "", 5]`, is `"mixed"`. */
type ColumnKind = ValueKind | "mixed";

const RECORDS: TextOrigin = {
  act: "read the records",
  placeOf: (row) => `row ${row + 1}`,
};

/** The values of records by column, copied as they come. A key that a record lacks is null. */
export class RecordColumns {
  readonly #columns = new Map<string, unknown[]>();
  #numRows = 0;
  /** Kept for `toTable`, since faults in data come at an action. */
  #fault?: string;

  constructor(private readonly origin = RECORDS) {}

  add(record: unknown): void {
    const row = this.#numRows++;
    if (typeof record !== "object" || !record || Symbol.iterator in record) {
      this.#fault ??= `${this.origin.placeOf(row)} is ${quote(record)}; ` +
        "give an object for each row, such as { x: 1 } " +
        "(from @std/csv, pass { skipFirstRow: true })";
      return;
    }
    for (const name of Object.keys(record)) {
      let column = this.#columns.get(name);
      if (!column) this.#columns.set(name, column = []);
      while (column.length < row) column.push(null);
      column.push(copyOf((record as Row)[name] ?? null));
    }
  }

  /** Each column's values, which a reader may change before `toTable`. */
  get columns(): Map<string, unknown[]> {
    for (const column of this.#columns.values()) {
      while (column.length < this.#numRows) column.push(null);
    }
    return this.#columns;
  }

  /**
   * Records of nothing but text come from a parser that knows no types, so they are typed as a
   * CSV file's cells are. In any others, a column of text was meant as text and stays so.
   *
   * @param isToType Picks columns of text to type all the same.
   */
  toTable(
    options: TypingOptions,
    isToType: (texts: readonly unknown[]) => boolean = () => false,
  ): Table {
    const { origin } = this, nullValues = new NullValues(options);
    if (this.#fault) {
      throw new DendroError(`Cannot ${origin.act}: ${this.#fault}`);
    }
    const all = [...this.columns].map(([name, given]) => {
      const values = given.map((value) => nullValues.has(value) ? null : value);
      return { name, values, kind: kindOfColumn(name, values, origin) };
    });
    const isAllText = all.every(({ kind }) => !kind || kind === "text");
    const toType = all.filter(({ name, values, kind }) =>
      kind === "mixed" || chosenType(name, { types: options.types }) ||
      (kind === "text" &&
        (options.inferSchema ?? (isAllText || isToType(values))))
    );
    const typed = typeColumns(
      toType.map(({ name, values }) => ({
        name,
        series: textSeries(values, options.decimal),
      })),
      all.map(({ name }) => name),
      options,
      origin,
      {
        usualMark: ".",
        provenMark: all.some(({ kind }) => kind === "mixed") ? "." : undefined,
      },
    );
    const columns = all.map(({ name, values, kind }) =>
      [name, typed.get(name) ?? columnOf(name, values, kind)] as const
    );
    return new Table(this.#numRows, new Map(columns));
  }
}

/** Copies the records now, and makes their table when it is asked for. */
export function deferredTable(
  records: Iterable<unknown>,
  options: TypingOptions,
): () => Table {
  const columns = new RecordColumns(), settled = structuredClone(options);
  for (const record of records) columns.add(record);
  return () => columns.toTable(settled);
}

export async function tableFromStream(
  records: AsyncIterable<unknown>,
  options: TypingOptions,
): Promise<Table> {
  const columns = new RecordColumns();
  try {
    for await (const record of records) columns.add(record);
  } catch (cause) {
    throw new DendroError(`Cannot read the stream: ${messageOf(cause)}`, {
      cause,
    });
  }
  return columns.toTable(options);
}

/** A value that later changes to the caller's date or vector cannot reach. */
function copyOf(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Date) return new Date(value);
  if (!isVector(value)) return value;
  if (!isSparse(value)) return Array.from(value);
  const { size, indices, values } = value;
  return { size, indices: copyOf(indices), values: copyOf(values) };
}

function kindOf(value: unknown): ValueKind | undefined {
  if (typeof value === "number" || typeof value === "bigint") return "number";
  if (typeof value === "string") return "text";
  if (typeof value === "boolean") return "boolean";
  if (value instanceof Date) {
    return Number.isNaN(value.getTime()) ? undefined : "date";
  }
  return isVector(value) ? "vector" : undefined;
}

/** `undefined` if the column is all null. */
function kindOfColumn(
  name: string,
  values: readonly unknown[],
  { act, placeOf }: TextOrigin,
): ColumnKind | undefined {
  const kinds = new Set<ValueKind | undefined>();
  for (const value of values) if (value !== null) kinds.add(kindOf(value));
  const [kind] = kinds;
  if (!kinds.has(undefined)) {
    if (kinds.size <= 1) return kind;
    if (kinds.has("text") && !kinds.has("vector")) return "mixed";
  }
  const row = values.findIndex((x) =>
    x !== null && (!kind || kindOf(x) !== kind) &&
    !(kinds.has(undefined) && kindOf(x))
  );
  const fault = kindOf(values[row])
    ? ` among values like ${quote(values.find((x) => x !== null))}; ` +
      "give a column one type, and null for a missing value"
    : "; give a number, text, a boolean, a valid Date, a vector or null";
  throw new DendroError(
    `Cannot ${act}: column ${quote(name)} has ${quote(values[row])} in ${
      placeOf(row)
    }${fault}`,
  );
}

/** The values as a CSV file with this decimal mark would hold them. */
function textSeries(values: readonly unknown[], decimal = "."): pl.Series {
  const texts = values.map((value) => {
    if (value === null || Number.isNaN(value)) return null;
    if (typeof value === "number") return `${value}`.replace(".", decimal);
    return value instanceof Date ? value.toISOString() : String(value);
  });
  return pl.Series("", texts, pl.String);
}

function columnOf(
  name: string,
  values: unknown[],
  kind: ColumnKind | undefined,
): Column {
  if (kind === "vector") return VectorColumn.of(name, values);
  if (kind === "text") {
    return new ScalarColumn(pl.Series("", values, pl.String));
  }
  if (kind === "boolean") {
    return new ScalarColumn(pl.Series("", values, pl.Bool));
  }
  if (values.some((value) => typeof value === "bigint")) {
    // By way of text, every digit survives.
    const texts = textSeries(values), integers = texts.cast(pl.Int64);
    if (integers.nullCount() === texts.nullCount()) {
      return new ScalarColumn(integers);
    }
    // Doubles would make one id of several that are too long for 64 bits.
    if (values.every((x) => typeof x !== "number" || Number.isInteger(x))) {
      return new ScalarColumn(texts);
    }
  }
  const numbers = values.map((value) => value === null ? null : Number(value));
  const doubles = pl.Series("", numbers, pl.Float64);
  return new ScalarColumn(
    kind === "date" ? doubles.cast(pl.Int64).cast(pl.Datetime("ms")) : doubles,
  );
}

export function tableFromRecords(
  rows: unknown[],
  options: TypingOptions,
): Table {
  return deferredTable(rows, options)();
}
