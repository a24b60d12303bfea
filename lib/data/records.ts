import pl from "./pl.ts";
import { range } from "../common/arrays.ts";
import { DendroError, quote } from "../common/error.ts";
import { isVector, type Row } from "../common/value.ts";
import { ScalarColumn } from "./scalar_column.ts";
import { type Column, Table } from "./table.ts";
import { typeColumns } from "./typing/columns.ts";
import { chosenType, type TypingOptions } from "./typing/options.ts";
import { VectorColumn } from "./vector_column.ts";

const ACT = "read the records";

type ValueKind = "number" | "text" | "boolean" | "date" | "vector";

/**
 * A table of plain records. A key that a record lacks is null in its row.
 *
 * Records of nothing but text come from a parser that knows no types, so they are typed as
 * a CSV file's cells are. If any value has a type, the text was meant as text and stays so.
 */
export function tableFromRecords(
  records: readonly unknown[],
  options: TypingOptions,
): Table {
  const values = valuesByName(records);
  const kinds = new Map(
    [...values].map(([name, column]) => [name, kindOfColumn(name, column)]),
  );
  const {
    inferSchema = [...kinds.values()].every((kind) => !kind || kind === "text"),
  } = options;
  const texts = new Map<string, pl.Series>();
  for (const [name, column] of values) {
    const isToType = chosenType(name, { ...options, inferSchema: true }) ||
      (inferSchema && kinds.get(name) === "text");
    if (isToType) {
      texts.set(name, pl.Series("", column.map(cellText), pl.String));
    }
  }
  const typed = typeColumns(
    texts,
    [...values.keys()],
    { ...options, inferSchema: true },
    { act: ACT, placeOf: (row) => `row ${row + 1}` },
    { usualMark: "." },
  );
  const columns = [...values].map(([name, column]): [string, Column] => [
    name,
    typed.has(name)
      ? new ScalarColumn(typed.get(name)!, { isCleaned: true })
      : columnOf(name, column, kinds.get(name)),
  ]);
  return new Table(records.length, new Map(columns));
}

function valuesByName(records: readonly unknown[]): Map<string, unknown[]> {
  const columns = new Map<string, unknown[]>();
  records.forEach((record, row) => {
    if (
      typeof record !== "object" || record === null || Symbol.iterator in record
    ) {
      throw new DendroError(
        `Cannot ${ACT}: row ${row + 1} is ${
          quote(record)
        }; give an object for each ` +
          "row, such as { x: 1 } (from @std/csv, pass { skipFirstRow: true })",
      );
    }
    for (const name of Object.keys(record)) {
      let column = columns.get(name);
      if (!column) {
        columns.set(
          name,
          column = range(records.length).map(() => null),
        );
      }
      column[row] = (record as Row)[name] ?? null;
    }
  });
  return columns;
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

/** The one kind of value that a column holds; `undefined` if it is all null. */
function kindOfColumn(
  name: string,
  values: readonly unknown[],
): ValueKind | undefined {
  const first = values.find((value) => value !== null), kind = kindOf(first);
  const row = values.findIndex((x) =>
    x !== null && (!kind || kindOf(x) !== kind)
  );
  if (row < 0) return kind;
  const fault = kindOf(values[row])
    ? ` among values like ${
      quote(first)
    }; give a column one type, and null for a missing value`
    : "; give a number, text, a boolean, a valid Date, a vector or null";
  throw new DendroError(
    `Cannot ${ACT}: column ${quote(name)} has ${quote(values[row])} in row ${
      row + 1
    }${fault}`,
  );
}

function cellText(value: unknown): string | null {
  if (value === null) return null;
  return value instanceof Date ? value.toISOString() : String(value);
}

function columnOf(
  name: string,
  values: unknown[],
  kind: ValueKind | undefined,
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
    const integers = pl.Series("", values.map(cellText), pl.String).cast(
      pl.Int64,
    );
    const fits = integers.nullCount() === values.filter((x) =>
      x === null
    ).length;
    if (fits) return new ScalarColumn(integers);
  }
  const numbers = values.map((value) => value === null ? null : Number(value));
  const doubles = pl.Series("", numbers, pl.Float64);
  return new ScalarColumn(
    kind === "date" ? doubles.cast(pl.Int64).cast(pl.Datetime("ms")) : doubles,
  );
}
