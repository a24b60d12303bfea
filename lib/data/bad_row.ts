import { DendroError, quote } from "../common/error.ts";
import type { Table } from "./table.ts";

/** A value that cannot be used. */
export class BadRowError extends DendroError {
  /** The message for a table whose row numbers are not the user's. */
  readonly withoutRow: string;

  /** @param state Starts with the column. */
  constructor(act: string, row: number, state: string) {
    super(`Cannot ${act}: row ${row + 1} of ${state}`);
    this.withoutRow = `Cannot ${act}: ${state}`;
  }
}

/** The error for one cell. `rest` follows its value: any explanation, then "; " and the fix. */
export function badRow(
  act: string,
  table: Table,
  column: string,
  row: number,
  rest: string,
): DendroError {
  const [value] = table.column(column, act).take(Uint32Array.of(row)).toArray();
  return new BadRowError(
    act,
    row,
    `column ${quote(column)} holds ${quote(value)}${rest}`,
  );
}
