import { DendroError, quote } from "../common/error.ts";
import type { Table } from "./table.ts";

/** The error for one cell. `rest` follows its value: any explanation, then "; " and the fix. */
export function badRow(
  act: string,
  table: Table,
  column: string,
  row: number,
  rest: string,
): DendroError {
  const [value] = table.column(column, act).take(Uint32Array.of(row)).toArray();
  return new DendroError(
    `Cannot ${act}: row ${row + 1} of column ${quote(column)} holds ${
      quote(value)
    }${rest}`,
  );
}
