// From a table's columns to a model's feature matrix: one vector column as in Spark, or
// a list of plain columns.

import { range } from "../common/arrays.ts";
import { type DatePart, datePartOf } from "../common/date_parts.ts";
import { DendroError, quote } from "../common/error.ts";
import { checkLimit } from "../common/limits.ts";
import type { Notices } from "../common/notice.ts";
import type { Run } from "../common/run.ts";
import {
  categoriesOf,
  noteIfMostlyUnseen,
  orderedNames,
  positionsIn,
} from "../data/categories.ts";
import { CategoryIndex } from "../data/category_index.ts";
import {
  type Attribute,
  type ColumnType,
  type Field,
  isNumeric,
  isTime,
  nominal,
  typeText,
} from "../data/field.ts";
import {
  type DistinctCounts,
  faultOf,
  type LeavingOutRule,
  leftOutColumns,
} from "../data/left_out.ts";
import type { ScalarColumn } from "../data/scalar_column.ts";
import type { Table } from "../data/table.ts";
import { typeColumns } from "../data/typing/columns.ts";
import type { CellType } from "../data/typing/options.ts";
import { slotsWithin } from "../feature/vector_assembler.ts";
import {
  arrayColumn,
  denseMatrix,
  joinMatrices,
  mappedColumn,
  type Matrix,
} from "../tree/matrix.ts";

/** A plain column that a model reads. */
export interface InputColumn {
  readonly name: string;
  readonly type: ColumnType;
  /** For text and booleans, the categories by number. */
  readonly labels?: readonly string[];
  /** For vectors. */
  readonly size?: number;
  /** For a time, the part of it that is read. The column is listed once more for each. */
  readonly part?: DatePart;
}

/** What a model reads. */
export interface Inputs {
  /** The plain columns. Without them, the model reads the vectors of `featuresCol`. */
  readonly columns?: readonly InputColumn[];
  /** Each feature's name and categories, as far as known. It may be shorter than the features. */
  readonly slots: readonly Attribute[];
}

/** A model's `featuresCol`, if it reads plain columns. */
export function columnNamesOf({ columns }: Inputs): string[] | undefined {
  return columns?.filter(({ part }) => !part).map(({ name }) => name);
}

/** Which columns an estimator is to learn from. */
export interface FeatureChoice extends LeavingOutRule {
  /** Undefined if it was left out. */
  readonly featuresCol: string | readonly string[] | undefined;
}

/** The vector column that is meant, or else the plain columns. */
export function chosenColumns(
  fields: readonly Field[],
  { featuresCol, reserved }: Omit<FeatureChoice, "leavesOutIds">,
): string | readonly string[] {
  if (typeof featuresCol === "object") return featuresCol;
  const name = featuresCol ?? "features";
  const type = fields.find((field) => field.name === name)?.type;
  if (type === "vector" || type === "other") return name;
  if (featuresCol !== undefined) return type ? [name] : name;
  return fields.map((field) => field.name).filter((other) =>
    !reserved.includes(other)
  );
}

/** What is known of a column of text or booleans, or of numbers that may be ids. */
export interface CategoryCounts extends DistinctCounts {
  /** The categories by number. Asked for only if the column is to be a feature. */
  labels(): string[];
}

function countCategories(column: ScalarColumn): CategoryCounts {
  const categories = categoriesOf(column);
  return {
    numDistinct: categories.counts.length,
    numPresent: column.length - column.series.nullCount(),
    areWhole: () => categories.distinct.doubles().every(Number.isInteger),
    labels: () => orderedNames(categories),
  };
}

/** Only `countsOf` looks at rows, so a back end that holds them elsewhere gives its own. */
export function learnInputs(
  table: Table,
  choice: FeatureChoice,
  run: Run,
  act: string,
  countsOf = (name: string): CategoryCounts =>
    countCategories(table.scalars(name, act)),
): Inputs {
  const chosen = chosenColumns(table.fields, choice);
  if (typeof chosen === "string") {
    return { slots: table.vectors(chosen, act).metadata.slots ?? [] };
  }
  const leftOut = choice.featuresCol === undefined
    ? leftOutColumns(table, choice, countsOf)
    : new Map<string, string>();
  for (const [name, reason] of leftOut) {
    run.notices.add(`left out column ${quote(name)}, since ${reason}`);
  }
  for (const name of choice.featuresCol === undefined ? [] : chosen) {
    const fault = choice.reserved.includes(name)
      ? "it is the label, weight, group or validation column"
      : faultOf(table.column(name, act).type, () => countsOf(name));
    if (!fault) continue;
    throw new DendroError(
      `Cannot ${act} on column ${
        quote(name)
      }: ${fault}; leave it out of featuresCol`,
    );
  }
  const described = chosen.filter((name) => !leftOut.has(name))
    .map((name) => describeColumn(table, name, countsOf, act));
  return {
    columns: described.map(({ column }) => column),
    slots: described.flatMap(({ slots }) => slots),
  };
}

function describeColumn(
  table: Table,
  name: string,
  countsOf: (name: string) => CategoryCounts,
  act: string,
): { column: InputColumn; slots: Attribute[] } {
  const column = table.column(name, act), { type } = column;
  if (column.type === "vector") {
    return {
      column: { name, type, size: column.size },
      slots: slotsWithin(name, column),
    };
  }
  if (type !== "string" && type !== "boolean") {
    return {
      column: { name, type },
      slots: [{ ...column.metadata.attribute, name }],
    };
  }
  const counts = countsOf(name);
  checkLimit(act, "categories", counts.numDistinct, `column ${quote(name)}`);
  const labels = counts.labels();
  return {
    column: { name, type, labels },
    slots: [{ name, ...nominal(labels) }],
  };
}

/** The features of every row. An unseen category, like a null, becomes NaN. */
export function matrixOf(
  table: Table,
  { columns }: Inputs,
  featuresCol: string | readonly string[],
  act: string,
  notices: Notices,
): Matrix {
  if (!columns) return table.vectors(featuresCol as string, act).matrix;
  return joinMatrices(
    table.numRows,
    columns.map((input) => partOf(table, input, act, notices)),
  );
}

function partOf(
  table: Table,
  { name, type, labels, size, part }: InputColumn,
  act: string,
  notices: Notices,
): Matrix {
  const { numRows } = table;
  if (size !== undefined) {
    return sized(table.vectors(name, act).matrix, size, name, act);
  }
  const given = table.scalars(name, act);
  if (labels) {
    const categories = categoriesOf(given), index = categoryIndexOf(labels);
    // A column with no values at all has no type to speak of.
    if (categories.counts.length > 0 && !index.takes(given.type)) {
      checkFamily({ name, type }, given.type, act);
    }
    noteIfMostlyUnseen(name, index, categories, notices);
    return denseMatrix(numRows, [positionsIn(index, categories, NaN)]);
  }
  if (given.series.nullCount() === numRows) {
    return denseMatrix(numRows, [
      arrayColumn(new Float64Array(numRows).fill(NaN)),
    ]);
  }
  const column = given.type === "string" && given.metadata.isCleaned
    ? readAs(given, name, isTime(type) ? type : "double", act)
    : given;
  checkFamily({ name, type }, column.type, act);
  const values = column.numbers();
  return denseMatrix(numRows, [
    part ? mappedColumn(values, (time) => datePartOf(part, time)) : values,
  ]);
}

/** A file's column that one odd cell, such as `01`, made text. A cell that has no such value is refused. */
function readAs(
  { series }: ScalarColumn,
  name: string,
  type: CellType,
  act: string,
): ScalarColumn {
  return typeColumns(
    [{ name, series }],
    [name],
    { types: { [name]: type } },
    { act, placeOf: (row) => `row ${row + 1}` },
    { usualMark: "." },
  ).get(name)!;
}

/** A plain column's text is matched as `readCsv` reads it, wherever the rows come from. */
export function categoryIndexOf(labels: readonly string[]): CategoryIndex {
  return new CategoryIndex(labels, "cleanText");
}

/** Refuses a column of the type `found`, unless it can stand for the one that was fitted on. */
export function checkFamily(
  { name, type }: InputColumn,
  found: ColumnType,
  act: string,
): void {
  if (familyOf(found) === familyOf(type)) return;
  const orRead = type === "string"
    ? `, or read it with { types: { ${quote(name)}: "string" } }`
    : "";
  throw new DendroError(
    `Cannot ${act}: column ${quote(name)} holds ${typeText(found)}, ` +
      `but the model was fitted on ${
        typeText(type)
      }; cast it to match${orRead}`,
  );
}

function familyOf(type: ColumnType): "number" | "time" | "category" {
  return isNumeric(type) ? "number" : isTime(type) ? "time" : "category";
}

/** `matrix`, once it is sure to have `size` features. */
export function sized(
  matrix: Matrix,
  size: number,
  column: string,
  act: string,
): Matrix {
  if (matrix.numFeatures === size) return matrix;
  if (matrix.numRows === 0) {
    return denseMatrix(
      0,
      range(size).map(() => arrayColumn(new Float64Array())),
    );
  }
  throw new DendroError(
    `Cannot ${act}: the vectors of column ${
      quote(column)
    } have ${matrix.numFeatures} entries; ` +
      `give it ${size}, as in fitting (readLibsvm takes numFeatures)`,
  );
}
