import { DendroError, quote } from "../common/error.ts";
import { range } from "../common/arrays.ts";
import { rule, type Rules } from "../common/options.ts";
import type { TextTable } from "../display/table.ts";
import type { Plan } from "./plan.ts";

/** How `show` prints. */
export interface ShowOptions {
  /** Most characters in a cell; `false` or 0 for no limit. Default: 20. */
  truncate?: boolean | number;
}

export const SHOW_RULES: Rules<ShowOptions> = {
  truncate: rule(
    "true, false or a number of characters",
    (value) => typeof value === "boolean" || isCount(value as number),
  ),
};

/** The first rows as Spark's `show` spells them, with its footer if rows remain. */
export async function preview(
  plan: Plan,
  numRows: number,
  { truncate = true }: ShowOptions = {},
): Promise<TextTable> {
  if (!isCount(numRows)) {
    throw new DendroError(
      `Cannot show ${quote(numRows)} rows; give a whole number from 0 up, ` +
        "as in show(5, { truncate: false })",
    );
  }
  const fetched = await plan.table(numRows + 1);
  const table = fetched.head(numRows);
  const texts = [...table.columns.values()].map((column) => column.toTexts());
  return {
    columns: table.names,
    rows: range(table.numRows)
      .map((row) => texts.map((column) => column[row] ?? "NULL")),
    footer: fetched.numRows > numRows
      ? `only showing top ${numRows} ${numRows === 1 ? "row" : "rows"}`
      : undefined,
    truncate: truncate === true ? undefined : Number(truncate),
  };
}

export function isCount(value: number): boolean {
  return value === Infinity || (Number.isInteger(value) && value >= 0);
}
