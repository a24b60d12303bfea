// From what Spark knows of a relation to a `RemoteTable`, and back.

import { DendroError, quote } from "../common/error.ts";
import { checkLimit } from "../common/limits.ts";
import pl from "../data/pl.ts";
import { doubleSeries } from "../data/polars.ts";
import { ScalarColumn } from "../data/scalar_column.ts";
import {
  metadataFromSpark,
  notesIn,
  type SparkMetadata,
  storedMetadata,
} from "../data/spark_attributes.ts";
import { type Column, Table } from "../data/table.ts";
import { VectorColumn } from "../data/vector_column.ts";
import { SparseBuilder } from "../tree/matrix.ts";
import type { Cluster } from "./cluster.ts";
import { columnOf, RemoteTable } from "./remote_table.ts";
import type { Action } from "./wire/channel.ts";
import type { DataType } from "./wire/connect_pb.ts";
import {
  arrayToVector,
  call,
  cast,
  type Expression,
  int,
  vectorToArray,
  when,
} from "./wire/expressions.ts";
import { wireName } from "./wire/names.ts";
import {
  aggregate,
  limit,
  type Named,
  project,
  type Relation,
} from "./wire/relations.ts";

export const VECTOR_CLASS = "org.apache.spark.ml.linalg.VectorUDT";

const NUMBERS = [
  "byte",
  "short",
  "integer",
  "long",
  "float",
  "double",
  "decimal",
];

const PLAIN_TYPES: Readonly<Record<string, pl.DataType | undefined>> = {
  boolean: pl.Bool,
  integer: pl.Int32,
  long: pl.Int64,
  double: pl.Float64,
  string: pl.String,
  date: pl.Date,
};

/** How many rows decide whether lists are vectors, and the size of those that do not say. */
const ROWS_TO_MEASURE = 1000;

interface SourceColumn {
  readonly name: string;
  readonly type: DataType;
  readonly notes: SparkMetadata;
}

/** The rows of any relation, with their types and attributes. */
export async function tableOf(
  cluster: Cluster,
  source: Relation,
  action: Action,
): Promise<RemoteTable> {
  const input = await cluster.pinned(source, action);
  const columns = await columnsOf(cluster, input, action);
  const names = columns.map(({ name }) => name);
  checkDistinct(names, action.act);
  const renamed = { rename: { input, names: names.map(wireName) } };
  return await withColumns(
    cluster,
    renamed,
    new Table(0, new Map()),
    columns,
    action,
  );
}

/** A table of the columns of `shape`, and of those that `input` computes, whose types Spark is asked for. */
export async function withComputed(
  cluster: Cluster,
  input: Relation,
  shape: Table,
  names: readonly string[],
  action: Action,
): Promise<RemoteTable> {
  const computed = project(
    input,
    names.map((name): Named => [wireName(name), columnOf(name)]),
  );
  const columns = (await columnsOf(cluster, computed, action))
    .map(({ type }, i) => ({ name: names[i], type, notes: {} }));
  return await withColumns(cluster, input, shape, columns, action);
}

async function columnsOf(
  cluster: Cluster,
  input: Relation,
  action: Action,
): Promise<SourceColumn[]> {
  return (await cluster.schema(input, action))
    .map(({ name, type, metadata }) => ({
      name,
      type: type!,
      notes: notesIn(metadata),
    }));
}

/** Puts more columns in a shape, each in a form that Dendro can hold. `input` has them all. */
async function withColumns(
  cluster: Cluster,
  input: Relation,
  known: Table,
  columns: readonly SourceColumn[],
  action: Action,
): Promise<RemoteTable> {
  const sizes = await vectorSizes(cluster, input, columns, action);
  const forms = new Map(
    columns.map((one) => [one.name, usableForm(one, sizes.has(one.name))]),
  );
  const others = columns.filter(({ name, type }) =>
    !sizes.has(name) && !plainColumn(type)
  );
  // Even for no rows Spark optimises the whole plan, so it is asked only about the rarer types.
  const empty = others.length === 0 ? known : await cluster.fetch(
    limit(
      project(
        input,
        others.map(({ name }): Named => [wireName(name), forms.get(name)!]),
      ),
      0,
    ),
    action,
  );
  const added = columns.map(({ name, type, notes }): [string, Column] => {
    const size = sizes.get(name);
    const column = size === undefined
      ? plainColumn(type) ?? empty.column(wireName(name), action.act)
      : new VectorColumn(new SparseBuilder().build(size));
    return [name, column.withMetadata(metadataFromSpark(notes))];
  });
  const shape = new Table(0, new Map([...known.columns, ...added]));
  return new RemoteTable(cluster, input, shape).reshaped(shape, input, forms);
}

/** A column of no rows, for the common types. */
function plainColumn({ kind }: DataType): Column | undefined {
  const dtype = PLAIN_TYPES[kind.case ?? ""];
  return dtype &&
    new ScalarColumn(doubleSeries(new Float64Array()).cast(dtype));
}

/** A table under the user's names, with all that `tableOf` needs to know it again. */
export function asSource({ relation, shape }: RemoteTable): Relation {
  const columns = shape.fields.map((
    field,
  ): Named => [field.name, columnOf(field.name), storedMetadata(field)]);
  return project(relation, columns);
}

function checkDistinct(names: readonly string[], act: string): void {
  if (new Set(names).size === names.length) return;
  const twice = names.find((name, i) => names.indexOf(name) < i);
  throw new DendroError(
    `Cannot ${act}: two columns are named ${quote(twice)}; rename one with AS`,
  );
}

function isVector({ kind }: DataType): boolean {
  return kind.case === "udt" && kind.value.jvmClass === VECTOR_CLASS;
}

function isNumberList({ kind }: DataType): boolean {
  return kind.case === "list" && NUMBERS.includes(kind.value.item!.kind.case!);
}

/** Whether Polars can hold the type. It cannot hold intervals, variants and the like. */
function isHoldable({ kind }: DataType): boolean {
  if (kind.case === "list") return isHoldable(kind.value.item!);
  if (kind.case === "struct") {
    return kind.value.fields.every(({ type }) => isHoldable(type!));
  }
  return kind.case === "map"
    ? isHoldable(kind.value.key!) && isHoldable(kind.value.value!)
    : kind.case !== undefined;
}

function usableForm(
  { name, type }: SourceColumn,
  holdsVectors: boolean,
): Expression {
  const value = columnOf(name);
  if (holdsVectors && isNumberList(type)) {
    const vector = arrayToVector(cast(value, "array<double>"));
    return call("when", call("isnotnull", value), vector);
  }
  if (type.kind.case === "void") return cast(value, "double");
  return isHoldable(type) ? value : cast(value, "string");
}

/** For each column of vectors, or of lists of numbers that are all of one length. */
async function vectorSizes(
  cluster: Cluster,
  input: Relation,
  columns: readonly SourceColumn[],
  action: Action,
): Promise<Map<string, number>> {
  const sizes = new Map<string, number>();
  const unknown = columns.filter(({ name, type, notes }) => {
    const size = notes.ml_attr?.num_attrs;
    if (!isVector(type)) return isNumberList(type);
    if (Number.isInteger(size) && size! > 0) sizes.set(name, size!);
    return !sizes.has(name);
  });
  if (unknown.length > 0) {
    const ranges = unknown.flatMap((column, i): Named[] => [
      [`least${i}`, call("min", lengthOf(column))],
      [`most${i}`, call("max", lengthOf(column))],
    ]);
    const [found] = await cluster.records<Record<string, number | null>>(
      aggregate(limit(input, ROWS_TO_MEASURE), {}, ranges),
      action,
    );
    unknown.forEach(({ name, type }, i) => {
      const size = found[`most${i}`] ?? 0;
      const isEven = size > 0 && size === found[`least${i}`];
      if (isEven || isVector(type)) sizes.set(name, Math.max(0, size));
    });
  }
  for (const [name, size] of sizes) {
    checkLimit(action.act, "features", size, `column ${quote(name)}`);
  }
  return sizes;
}

/** -1 for null. */
function lengthOf({ name, type }: SourceColumn): Expression {
  const value = columnOf(name);
  const list = isVector(type) ? vectorToArray(value) : value;
  return when(call("isnull", value), int(-1), call("size", list));
}
