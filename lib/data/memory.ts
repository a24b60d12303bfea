// V8 does not see the memory that Polars holds, so it would let dropped tables pile up. Their
// size is counted here, and a garbage collection is started once enough have been made.

import { setImmediate } from "node:timers/promises";
import { lazyAsync } from "../common/lazy.ts";
import type { Column, Table } from "./table.ts";

const FEWEST_BYTES = 64e6;

/** Made since the last collection. */
let numBytes = 0;

/** Counts the columns of a new table, except those that it shares with its source. */
export function noteNewTable(table: Table, source?: Table): Table {
  const shared = new Set(source?.columns.values());
  for (const column of table.columns.values()) {
    if (!shared.has(column)) noteNewValues(table.numRows * widthOf(column));
  }
  return table;
}

/** Counts values of 8 bytes that Polars holds. */
export function noteNewValues(count: number): void {
  numBytes += 8 * count;
}

/** About how many such values a row takes. Sparse vectors are typed arrays, which V8 sees. */
function widthOf(column: Column): number {
  if (column.type !== "vector") return column.type === "string" ? 4 : 1;
  return column.matrix.layout === "dense" ? column.size : 0;
}

/** Frees the tables that are no longer used, if that is worth its time. */
export async function freeDroppedTables(): Promise<void> {
  // A collection takes time in proportion to the heap.
  if (numBytes < FEWEST_BYTES || numBytes < Deno.memoryUsage().heapUsed) return;
  numBytes = 0;
  (await collector().catch(() => undefined))?.();
  // Polars' finalizers run in the event loop, which a loop of awaits alone never reaches.
  await setImmediate();
}

/** V8's `gc`, if the runtime gives it. Only contexts that are made while the flag is set have it. */
const collector = lazyAsync<(() => void) | undefined>(async () => {
  const [{ setFlagsFromString }, { runInNewContext }] = await Promise.all([
    import("node:v8"),
    import("node:vm"),
  ]);
  const find = () => runInNewContext("globalThis.gc");
  if (find()) return find();
  setFlagsFromString("--expose-gc");
  const gc = find();
  setFlagsFromString("--no-expose-gc");
  return gc;
});
