import { badRow } from "../data/bad_row.ts";
import type { Table } from "../data/table.ts";
import * as p from "../pipeline/param.ts";
import type { Otherwise } from "../pipeline/step.ts";

/** What a stage does with a row that it cannot handle: refuse it, drop it, or keep it. */
export type HandleInvalid = "error" | "skip" | "keep";

export const HANDLE_INVALID: p.Param<HandleInvalid> = p.choice("error", [
  "error",
  "skip",
  "keep",
]);

/** The name of the extra category that `"keep"` adds. */
export const UNKNOWN = "__unknown";

/** The names of the categories that a stage gives. */
export function withUnknown(
  names: readonly string[],
  mode: HandleInvalid,
): readonly string[] {
  return mode === "keep" ? [...names, UNKNOWN] : names;
}

export function otherwiseFor(
  mode: HandleInvalid,
  extraCategory: number,
): Otherwise {
  return mode === "keep" ? extraCategory : "refuse";
}

/** Takes note of the rows that a stage cannot handle, and deals with them as `mode` says. */
export class InvalidRows {
  #skipped: Uint8Array | undefined;

  constructor(
    private readonly table: Table,
    private readonly mode: HandleInvalid,
    private readonly act: string,
  ) {}

  /** `why` follows the row's value in the message, and leads up to the last fix. */
  add(column: string, row: number, why = "; "): void {
    const { table, mode, act } = this;
    if (mode === "skip") {
      (this.#skipped ??= new Uint8Array(table.numRows))[row] = 1;
    }
    if (mode !== "error") return;
    throw badRow(
      act,
      table,
      column,
      row,
      `${why}set handleInvalid to "skip" or "keep"`,
    );
  }

  /** `result` without the skipped rows. */
  dropFrom(result: Table): Table {
    const skipped = this.#skipped;
    return skipped ? result.filter((row) => !skipped[row]) : result;
  }
}
