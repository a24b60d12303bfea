import { isDeepStrictEqual } from "node:util";
import { range } from "../../common/arrays.ts";
import { DendroError, quote, quoteAll } from "../../common/error.ts";
import {
  arrayColumn,
  denseMatrix,
  type Matrix,
  readAll,
  toSparse,
} from "../../tree/matrix.ts";
import { concatenated, holdsOnlyNulls } from "../common_type.ts";
import { type Attribute, type ColumnMetadata, typeText } from "../field.ts";
import type { Job, Plan } from "../plan.ts";
import { nullWhere } from "../polars.ts";
import { ScalarColumn } from "../scalar_column.ts";
import { type Column, Table } from "../table.ts";
import { VectorColumn } from "../vector_column.ts";

const ACT = "make a union";

/** Appends the rows of another table, whose columns are matched by name. */
export class UnionJob implements Job<Table> {
  constructor(readonly other: Plan) {}

  async runLocally(table: Table): Promise<Table> {
    return unionOf(table, await this.other.table());
  }
}

export function unionOf(first: Table, second: Table): Table {
  const odd = [first, second].map((table) =>
    table.names.filter((name) => !first.has(name) || !second.has(name))
  );
  const lacks = ["first", "second"].flatMap((which, i) =>
    odd[i].length > 0 ? [`only the ${which} table has ${quoteAll(odd[i])}`] : []
  );
  if (lacks.length > 0) {
    throw new DendroError(
      `Cannot ${ACT}: ${
        lacks.join(", and ")
      }; give both the same columns, with select() or withColumn()`,
    );
  }
  const columns = [...first.columns].map(([name, column]) =>
    [name, appended(name, column, second.columns.get(name)!)] as const
  );
  return new Table(first.numRows + second.numRows, new Map(columns));
}

function appended(name: string, first: Column, second: Column): Column {
  const column = first.type === "vector" || second.type === "vector"
    ? appendedVectors(first, second)
    : appendedScalars(first, second);
  if (column) {
    return column.withMetadata(
      sharedMetadata(name, first.metadata, second.metadata),
    );
  }
  const [one, other] = [first, second].map((column) =>
    column.type === "vector"
      ? `vectors of size ${column.size}`
      : typeText(column.type)
  );
  throw new DendroError(
    `Cannot ${ACT}: column ${
      quote(name)
    } holds ${one} in the first table, and ` +
      `${
        one === other ? "another kind" : other
      } in the second; make them match with withColumn()`,
  );
}

function appendedScalars(
  first: ScalarColumn,
  second: ScalarColumn,
): ScalarColumn | undefined {
  const series = concatenated(first, second) ??
    concatenated(retyped(first, second), retyped(second, first));
  return series && new ScalarColumn(series);
}

/** A column of nothing but nulls takes the type of the other. */
function retyped(column: ScalarColumn, like: ScalarColumn): ScalarColumn {
  if (!holdsOnlyNulls(column) || like.length === 0 || holdsOnlyNulls(like)) {
    return column;
  }
  const { series } = like.take(new Uint32Array(column.length));
  return new ScalarColumn(nullWhere(series, column.series.isNull()));
}

function appendedVectors(
  first: Column,
  second: Column,
): VectorColumn | undefined {
  if (
    first.type !== "vector" || second.type !== "vector" ||
    first.size !== second.size
  ) {
    return undefined;
  }
  const [top, bottom] = [first.settled(), second.settled()];
  const form = joined(Uint8Array, top.sparseMask(), bottom.sparseMask());
  return new VectorColumn(stacked(top.matrix, bottom.matrix), {}, form);
}

function stacked(top: Matrix, bottom: Matrix): Matrix {
  const numRows = top.numRows + bottom.numRows;
  if (top.layout === "dense" && bottom.layout === "dense") {
    return denseMatrix(
      numRows,
      range(top.numFeatures).map((slot) =>
        arrayColumn(
          joined(
            Float64Array,
            readAll(top.columns[slot]),
            readAll(bottom.columns[slot]),
          ),
        )
      ),
    );
  }
  const [a, b] = [toSparse(top), toSparse(bottom)],
    numEntries = a.rowStarts[a.numRows];
  return {
    ...a,
    numRows,
    rowStarts: joined(
      Uint32Array,
      a.rowStarts.subarray(0, a.numRows),
      b.rowStarts.map((at) => at + numEntries),
    ),
    indices: joined(Uint32Array, a.indices.subarray(0, numEntries), b.indices),
    values: joined(Float64Array, a.values.subarray(0, numEntries), b.values),
  };
}

function joined<T extends Uint8Array | Uint32Array | Float64Array>(
  Type: new (length: number) => T,
  start: ArrayLike<number>,
  end: ArrayLike<number>,
): T {
  const all = new Type(start.length + end.length);
  all.set(start);
  all.set(end, start.length);
  return all;
}

/** The metadata of either, unless a number would stand for one thing here and another there. */
function sharedMetadata(
  name: string,
  first: ColumnMetadata,
  second: ColumnMetadata,
): ColumnMetadata {
  if (isDeepStrictEqual(first, second)) return first;
  const clashes = (a: unknown, b: unknown): boolean =>
    a !== undefined && b !== undefined && !isDeepStrictEqual(a, b);
  const differ = (a: Attribute = {}, b: Attribute = {}): boolean =>
    clashes(a.name, b.name) || clashes(a.categories, b.categories) ||
    clashes(a.numCategories, b.numCategories);
  const isAtOdds = differ(first.attribute, second.attribute) ||
    clashes(first.classes, second.classes) ||
    first.slots?.some((slot, i) => differ(slot, second.slots?.[i]));
  if (!isAtOdds) return { ...second, ...first, missingWord: undefined };
  throw new DendroError(
    `Cannot ${ACT}: column ${
      quote(name)
    } has different categories, classes or slots in the two tables; ` +
      "transform both with the same fitted model, or make the union first",
  );
}
