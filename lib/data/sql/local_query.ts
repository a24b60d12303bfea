// Expressions over a local table, run by Polars' SQL. Only the columns that they name go there.

import pl from "../pl.ts";
import { messageOf } from "../../common/error.ts";
import { slotValues } from "../../tree/matrix.ts";
import { widened } from "../common_type.ts";
import { noteNewValues } from "../memory.ts";
import { doubleSeries, dtypeOf } from "../polars.ts";
import { runSql } from "../polars_internals.ts";
import { ScalarColumn } from "../scalar_column.ts";
import type { Table } from "../table.ts";
import { type BoundExpression, NOT_AGGREGATED } from "./bound_expression.ts";
import { polarsSql, ROW } from "./polars_dialect.ts";
import { polarsFailure } from "./polars_errors.ts";
import { type ColumnToken, SqlFault } from "./tokens.ts";

type Input = Pick<ColumnToken, "name" | "slot">;

/** The expression's value in each row. */
export async function valuesOf(
  expression: BoundExpression,
  table: Table,
): Promise<ScalarColumn> {
  const { values: [column] } = await select(table, [expression]);
  return column;
}

/** A row for each combination of the keys, in no order, with the first of the table's rows that has it. */
export async function aggregatesOf(
  expressions: readonly BoundExpression[],
  table: Table,
  keys: readonly string[],
): Promise<{ firstRows: Uint32Array; values: ScalarColumn[] }> {
  const { rows, values } = await select(table, expressions, keys);
  return { firstRows: Uint32Array.from(rows.doubles()), values };
}

/** @param keys The columns to group by, which may be none. Left out, there is a result for each row. */
async function select(
  table: Table,
  expressions: readonly BoundExpression[],
  keys?: readonly string[],
): Promise<{ rows: ScalarColumn; values: ScalarColumn[] }> {
  for (const expression of expressions) expression.checkReadsNoVector();
  const inputs = new Inputs(table);
  const grouping = keys?.length
    ? `GROUP BY ${keys.map((name) => inputs.nameOf({ name }))}`
    : "";
  try {
    const outputs = expressions.map(({ tokens }, i) =>
      `(${
        polarsSql(tokens, (column) => inputs.nameOf(column), !keys)
      }) AS _value${i}`
    );
    // Beside the rows' numbers, a constant is repeated for each row.
    const query = `SELECT ${
      keys ? `MIN(${ROW})` : ROW
    } AS _rows, ${outputs} FROM t ${grouping}`;
    noteNewValues(table.numRows * (inputs.series.length + 1));
    const [rows, ...values] = (await runSql(query, inputs.series))
      .map((series) => new ScalarColumn(widened(new ScalarColumn(series))));
    // Polars repeats a column that is not aggregated, or makes lists of it.
    const isLoose = keys?.length === 0 ? rows.length !== 1 : keys &&
      values.some(({ series }) => dtypeOf(series)?.variant === "List");
    if (isLoose) throw new SqlFault(NOT_AGGREGATED);
    return { rows, values };
  } catch (cause) {
    const [first, ...others] = expressions;
    if (others.length > 0) {
      // Polars does not say which expression is at fault.
      for (const one of expressions) await select(table, [one], keys);
    }
    throw cause instanceof SqlFault
      ? first.refusal(cause.message)
      : polarsFailure(first, inputs.withUserNames(messageOf(cause)), cause);
  }
}

/** The columns of one query, under names of ours. */
class Inputs {
  readonly series: pl.Series[];
  readonly #columns: Input[] = [];

  constructor(private readonly table: Table) {
    const rows = new Uint32Array(table.numRows).map((_, row) => row);
    this.series = [pl.Series(ROW, rows).cast(pl.Int64)];
  }

  /** Adds the column at its first mention. */
  nameOf(token: Input): string {
    const { name, slot } = token;
    const known = this.#columns
      .findIndex((other) => other.name === name && other.slot === slot);
    if (known >= 0) return `_in${known}`;
    const column = this.table.columns.get(name)!;
    const alias = `_in${this.#columns.push(token) - 1}`;
    const series = column.type === "vector"
      ? doubleSeries(slotValues(column.matrix, slot!))
      : widened(column);
    this.series.push(series.alias(alias));
    return alias;
  }

  withUserNames(text: string): string {
    return text.replace(
      /\b_in(\d+)\b/g,
      (all, i) => this.#columns[i]?.name ?? all,
    );
  }
}
