import { DendroError, messageOf, quote } from "../common/error.ts";
import { isNumeric } from "./field.ts";
import { noteNewTable } from "./memory.ts";
import {
  isFrame,
  isLazy,
  type PolarsFrame,
  USE_OUR_POLARS,
} from "./polars_internals.ts";
import type { FrameFunction } from "./plan.ts";
import { type Column, Table } from "./table.ts";

export async function tableFromFrame(frame: PolarsFrame): Promise<Table> {
  if (!isLazy(frame)) return Table.fromFrame(frame);
  const collected = await frame.collect().catch(
    (cause) => {
      throw new DendroError(
        `Cannot collect the LazyFrame: ${messageOf(cause)}`,
        { cause },
      );
    },
  );
  return noteNewTable(Table.fromFrame(collected));
}

/** Runs a Polars step, then puts back by name the metadata that Polars cannot carry. */
export async function pipeTable(
  table: Table,
  step: FrameFunction,
): Promise<Table> {
  let frame: unknown;
  try {
    frame = await step(table.toFrame());
  } catch (cause) {
    const said = messageOf(cause);
    const state =
      /not an instance of class `Js(Expr|Series|\w+Frame)`/.test(said)
        ? `the function uses an expression or a frame from another version of nodejs-polars; ${USE_OUR_POLARS}`
        : said;
    throw new DendroError(`Cannot pipe: ${state}`, { cause });
  }
  if (!isFrame(frame)) {
    throw new DendroError(
      `Cannot pipe: the function returned ${quote(frame)}; ` +
        "return a Polars DataFrame or LazyFrame",
    );
  }
  let result = await tableFromFrame(frame);
  for (const [name, after] of result.columns) {
    const before = table.columns.get(name);
    if (
      before?.type === "vector" && result.numRows === 0 &&
      after.type === "vector"
    ) {
      // With no rows left, only the old column still knows the vectors' size.
      result = result.put(name, before.take(new Uint32Array()));
    } else if (before && stillFits(before, after)) {
      result = result.put(name, after.withMetadata(before.metadata));
    }
  }
  return result;
}

/** Whether a column's metadata can still describe what a step made of it. */
function stillFits(before: Column, after: Column): boolean {
  if (before.type === "vector" || after.type === "vector") {
    return before.type === "vector" && after.type === "vector" &&
      before.size === after.size;
  }
  const numCategories = before.metadata.attribute?.numCategories;
  if (numCategories === undefined) return before.type === after.type;
  return isNumeric(after.type) &&
    after.doubles().every((x) =>
      Number.isNaN(x) || (Number.isInteger(x) && x >= 0 && x < numCategories)
    );
}
