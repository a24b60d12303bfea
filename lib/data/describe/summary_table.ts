// A table's description and its schema, for people to read.

import { counted, quote } from "../../common/error.ts";
import {
  amountText,
  numberTextAmong,
  percentText,
} from "../../display/rounding.ts";
import type { Cell, TextTable } from "../../display/table.ts";
import { oneLine } from "../../display/text_width.ts";
import { nameText } from "../../display/wording.ts";
import type { Field } from "../field.ts";
import { valueText } from "../scalar_column.ts";
import type { ColumnSummary, Description } from "./description.ts";

const MOST_LISTED = 3;
/** Characters of one listed value, and of the list beyond which no value is added. */
const LONGEST_VALUE = 24, LONGEST_LIST = 48;

export function summaryTable({ numRows, columns }: Description): TextTable {
  const notes = columns.flatMap(({ name, leftOut }) =>
    leftOut ? [`* A fit leaves out ${quote(name)}, since ${leftOut}.`] : []
  );
  if (
    columns.some(({ name, type }) => name === "features" && type === "vector")
  ) {
    notes.unshift(
      'A fit reads only "features", unless featuresCol names other columns.',
    );
  }
  return {
    columns: ["column", "type", "missing", "histogram", "values"],
    rows: columns.map((column) => [
      column.leftOut ? `${column.name} *` : column.name,
      column.type,
      missingText(column.numMissing, numRows),
      {
        bars: column.histogram ?? column.commonest?.map(({ count }) => count) ??
          [],
      },
      valuesCell(column, numRows),
    ]),
    footer: [
      `${counted(numRows, "row")}, ${counted(columns.length, "column")}`,
      ...notes,
    ].join("\n"),
    truncate: 0,
  };
}

function missingText(numMissing: number, numRows: number): string {
  return numMissing === 0
    ? "0"
    : `${amountText(numMissing)} (${percentText(numMissing / numRows)})`;
}

function valuesCell(column: ColumnSummary, numRows: number): Cell {
  const { size, commonest, numDistinct = 0, numInfinite } = column;
  if (size !== undefined) return `${counted(size, "entry", "entries")} each`;
  if (!commonest) {
    const infinite = numInfinite ? [`${amountText(numInfinite)} infinite`] : [];
    return [...rangeTexts(column), ...infinite].join(", ");
  }
  const listed: string[] = [];
  for (const { value, count } of commonest.slice(0, MOST_LISTED)) {
    const letters = [...value];
    const name = letters.length > LONGEST_VALUE
      ? `${letters.slice(0, LONGEST_VALUE - 1).join("")}…`
      : value;
    // The share of a value that occurs once says nothing.
    const text = commonest[0].count > 1
      ? `${nameText(name)} (${percentText(count / numRows)})`
      : nameText(name);
    if (
      listed.length > 0 && [...listed, text].join(", ").length > LONGEST_LIST
    ) break;
    listed.push(text);
  }
  const rest = numDistinct - listed.length;
  return {
    text: listed.join(", ") + (rest > 0 ? ` and ${amountText(rest)} more` : ""),
    title: commonest.map(({ value, count }) =>
      `${oneLine(value)}: ${amountText(count)}`
    ).join("\n"),
  };
}

function rangeTexts({ type, min, max, mean }: ColumnSummary): string[] {
  if (min === undefined || max === undefined) return [];
  const textOf = typeof min === "number"
    ? numberTextAmong([min, +max])
    : (time: number) => valueText(new Date(time), type).replace(/\.\d+$/, "");
  if (+min === +max) return [`always ${textOf(+min)}`];
  const span = `${textOf(+min)} to ${textOf(+max)}`;
  return typeof mean === "number" ? [span, `mean ${textOf(mean)}`] : [span];
}

/** The columns as a tree, in the form of Spark's `printSchema`. */
export function schemaText(fields: readonly Field[]): string {
  const lines = fields.map(({ name, type, size, attribute }) => {
    const detail = size !== undefined
      ? ` (${counted(size, "entry", "entries")})`
      : attribute?.numCategories !== undefined
      ? ` (${counted(attribute.numCategories, "category", "categories")})`
      : "";
    return ` |-- ${oneLine(name)}: ${type}${detail}`;
  });
  return ["root", ...lines].join("\n");
}
