import pl from "nodejs-polars";
import { DendroError, quote } from "../common/error.ts";
import { isVector, type Row } from "../common/value.ts";
import { ScalarColumn } from "./scalar_column.ts";
import { type Column, Table } from "./table.ts";
import { VectorColumn } from "./vector_column.ts";

/** A table of plain records. A key that a record lacks is null in its row. */
export function tableFromRecords(records: readonly Row[]): Table {
  const names = new Set(records.flatMap(Object.keys));
  const columns = [...names].map((name) => {
    const values = records.map((record) => record[name] ?? null);
    return [name, columnFromValues(name, values)] as const;
  });
  return new Table(records.length, new Map(columns));
}

function columnFromValues(name: string, values: unknown[]): Column {
  const first = values.find((value) => value !== null) ?? 0;
  if (isVector(first)) return VectorColumn.of(name, values);
  const odd = values.findIndex((x) => x !== null && typeof x !== typeof first);
  if (odd >= 0) {
    throw new DendroError(
      `Cannot read column ${quote(name)}: row ${odd + 1} holds ` +
        `${quote(values[odd])} among values like ${quote(first)}; ` +
        "give a column one type",
    );
  }
  const dtype = typeof first === "number"
    ? pl.Float64
    : typeof first === "boolean"
    ? pl.Bool
    : first instanceof Date
    ? pl.Datetime("ms")
    : pl.String;
  return new ScalarColumn(pl.Series(name, values, dtype));
}
