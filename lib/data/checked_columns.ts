// Columns as fitting and evaluating need them: with every row present and sound.

import { counted, DendroError, quote } from "../common/error.ts";
import { sum } from "../common/arrays.ts";
import { badRow } from "./bad_row.ts";
import type { ScalarColumn } from "./scalar_column.ts";
import type { Table } from "./table.ts";

export function checkHasRows(table: Table, act: string): void {
  if (table.numRows > 0) return;
  throw new DendroError(
    `Cannot ${act}: the data has no rows; check the filters and splits that lead here`,
  );
}

/** A column of single values with no null or NaN. `what` is a word such as "label". */
export function completeColumn(
  table: Table,
  name: string,
  what: string,
  act: string,
): ScalarColumn {
  const column = table.scalars(name, act), missing = column.missingMask();
  if (!missing) return column;
  throw new DendroError(
    `Cannot ${act}: column ${quote(name)} has no ${what} in ${
      counted(sum(missing), "row")
    }, ` +
      `first in row ${missing.indexOf(1) + 1}; drop such rows with dropNulls([${
        quote(name)
      }])`,
  );
}

/** A complete column of finite numbers. */
export function finiteNumbers(
  table: Table,
  name: string,
  what: string,
  act: string,
): Float64Array {
  completeColumn(table, name, what, act);
  const values = table.numbers(name, act).doubles();
  for (let row = 0; row < values.length; row++) {
    if (Number.isFinite(values[row])) continue;
    throw badRow(act, table, name, row, `; give a finite ${what}`);
  }
  return values;
}

/** The rows' weights; `undefined` if there is no such column, or if all are 1. */
export function weightsOf(
  table: Table,
  name: string | undefined,
  act: string,
): Float64Array | undefined {
  if (!name) return undefined;
  const weights = finiteNumbers(table, name, "weight", act);
  const row = weights.findIndex((weight) => weight < 0);
  if (row >= 0) throw badRow(act, table, name, row, "; give weights from 0 up");
  return weights.every((weight) => weight === 1) ? undefined : weights;
}
