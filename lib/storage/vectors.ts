// Vectors as Spark stores them in a table: a struct, and a schema that calls the struct a vector.

import { range } from "../common/arrays.ts";
import { quote } from "../common/error.ts";
import { LIMITS } from "../common/limits.ts";
import { vectorFault } from "../data/vector_column.ts";
import { Fault } from "./fault.ts";
import type { OpenedStage } from "./opened_stage.ts";
import type { SavedTable } from "./saved_stage.ts";
import { checkIndex, type ValueOf } from "./schema.ts";

export const VECTOR_CLASS = "org.apache.spark.ml.linalg.VectorUDT";

const VECTOR = {
  struct: {
    type: "byte",
    size: { optional: "int" },
    indices: { optional: { list: "int" } },
    values: { list: "double" },
  },
} as const;

const DENSE = 1;

/** The schema of columns of vectors, in Spark's JSON. Neither SQL nor Parquet has a name for the type. */
export function vectorSchemaOf(names: readonly string[]): string {
  const type = { type: "udt", class: VECTOR_CLASS, pyClass: "", sqlType: "" };
  return JSON.stringify({
    type: "struct",
    fields: names.map((name) => ({ name, type, nullable: true })),
  });
}

/** A table of one row, with a column for each vector. */
export function tableOfVectors(
  vectors: Readonly<Record<string, readonly number[]>>,
): SavedTable {
  const names = Object.keys(vectors);
  const row = names.map((name) => [
    name,
    { type: DENSE, size: null, indices: null, values: vectors[name] },
  ]);
  return {
    columns: columnsOf(names),
    rows: [Object.fromEntries(row)],
    sparkSchema: vectorSchemaOf(names),
  };
}

/** The reverse of `tableOfVectors`. The vectors must have one size. */
export function savedVectors<Name extends string>(
  saved: OpenedStage,
  names: readonly Name[],
): Record<Name, number[]> {
  const row = saved.row(columnsOf(names));
  const vectors = names.map((name) =>
    [name, entriesOf(row[name], name)] as const
  );
  if (new Set(vectors.map(([, { length }]) => length)).size > 1) {
    throw new Fault(`${names.map(quote).join(" and ")} differ in size`);
  }
  return Object.fromEntries(vectors) as Record<Name, number[]>;
}

function columnsOf(names: readonly string[]): Record<string, typeof VECTOR> {
  return Object.fromEntries(names.map((name) => [name, VECTOR]));
}

function entriesOf(
  { type, size, indices, values }: ValueOf<typeof VECTOR>,
  name: string,
): number[] {
  if (type === DENSE) return [...values];
  checkIndex(size ?? NaN, LIMITS.features + 1, `the size of ${quote(name)}`);
  if (vectorFault({ size, indices, values }, size!)) {
    throw new Fault(`the indices of ${quote(name)} do not match its values`);
  }
  const entries = range(size!).fill(0);
  indices!.forEach((index, i) => entries[index] = values[i]);
  return entries;
}
