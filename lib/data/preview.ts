import { counted, DendroError, quote } from "../common/error.ts";
import { range } from "../common/arrays.ts";
import { doubleText } from "../common/number_text.ts";
import { rule, type Rules } from "../common/options.ts";
import { amountText, rounded } from "../display/rounding.ts";
import type { Cell, TextTable } from "../display/table.ts";
import type { Plan } from "./plan.ts";
import type { Column } from "./table.ts";

/** How `show` prints. */
export interface ShowOptions {
  /** Most characters in a cell; `false` or 0 for no limit, and numbers with every digit. Default: 20. */
  truncate?: boolean | number;
}

export const SHOW_RULES: Rules<ShowOptions> = {
  truncate: rule(
    "true, false or a number of characters",
    (value) => typeof value === "boolean" || isCount(value as number),
  ),
};

/**
 * The first rows as Spark's `show` spells them, but for rounding, with its footer if rows remain.
 *
 * @param countsRows Whether the footer gives the number of all rows, for which a cluster must count them.
 */
export async function preview(
  plan: Plan,
  numRows: number,
  { truncate = true }: ShowOptions = {},
  countsRows = false,
): Promise<TextTable> {
  if (!isCount(numRows)) {
    throw new DendroError(
      `Cannot show ${quote(numRows)} rows; give a whole number from 0 up, ` +
        "as in show(5, { truncate: false })",
    );
  }
  const fetched = await plan.table(numRows + 1);
  const table = fetched.head(numRows);
  const cells = [...table.columns.values()].map((column) =>
    cellsOf(column, !!truncate)
  );
  const top = `only showing top ${numRows} ${numRows === 1 ? "row" : "rows"}`;
  const hasMore = fetched.numRows > numRows;
  const countedFooter = async (): Promise<string> =>
    hasMore
      ? `${top} of ${amountText(await plan.count())}`
      : counted(table.numRows, "row");
  return {
    columns: table.names,
    rows: range(table.numRows).map((row) => cells.map((column) => column[row])),
    footer: countsRows ? await countedFooter() : hasMore ? top : undefined,
    truncate: truncate === true ? undefined : Number(truncate),
  };
}

/** A rounded cell keeps its exact text as a tooltip. */
function cellsOf(column: Column, rounds: boolean): Cell[] {
  const holdsFractions = ["double", "float", "vector"].includes(column.type);
  return column.toTexts().map((exact) => {
    if (exact === null || !rounds || !holdsFractions) return exact ?? "NULL";
    const text = exact.replace(
      /\d+\.\d+(E-?\d+)?/g,
      (digits) =>
        doubleText(shortNumber(Number(digits), column.type === "vector")),
    );
    return text === exact ? exact : { text, title: exact };
  });
}

/** To four decimals, or four significant digits if that is more. A vector has room for three decimals. */
function shortNumber(size: number, isEntry: boolean): number {
  const [least, decimals, digits] = isEntry ? [1e-3, 3, 2] : [0.1, 4, 4];
  return size < least || size >= 1e15
    ? rounded(size, digits)
    : Number(size.toFixed(decimals));
}

export function isCount(value: number): boolean {
  return value === Infinity || (Number.isInteger(value) && value >= 0);
}
