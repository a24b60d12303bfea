// The verbs that pick rows, or put them in order.

import { DendroError, quote } from "../../common/error.ts";
import { type Seed, XorShiftRandom } from "../../common/spark_random.ts";
import type { Job } from "../plan.ts";
import { orderedRows, type SortOrder } from "../row_order.ts";
import type { Table } from "../table.ts";

/**
 * Makes `orderBy` put a column's largest values first, and its nulls last.
 *
 * @example The heaviest first
 * ```ts
 * import assert from "node:assert/strict";
 * import { Dataset, desc } from "@dendro/dendro";
 *
 * const data = Dataset.fromRecords([{ kg: 3 }, { kg: null }, { kg: 5 }]);
 * assert.deepEqual(await data.orderBy(desc("kg")).limit(1).collect(), [{ kg: 5 }]);
 * ```
 */
export function desc(column: string): SortOrder {
  return { column, isDescending: true };
}

export function sortOrderOf(key: string | SortOrder): SortOrder {
  if (typeof key === "string") return { column: key, isDescending: false };
  if (typeof key?.column === "string") {
    return { column: key.column, isDescending: !!key.isDescending };
  }
  throw new DendroError(
    `Cannot order by ${
      quote(key)
    }; give a column's name, or desc(name) to descend`,
  );
}

export class OrderJob implements Job<Table> {
  constructor(readonly orders: readonly SortOrder[]) {}

  runLocally(table: Table): Table {
    for (const { column } of this.orders) {
      const meant = /^-(.+)$|^(.+) desc$/i.exec(column)?.slice(1).join("");
      if (!table.has(column) && meant && table.has(meant)) {
        throw new DendroError(
          `Cannot order by ${quote(column)}: there is no such column; ` +
            `to descend, give desc(${quote(meant)})`,
        );
      }
      table.scalars(column, "order the rows");
    }
    return table.take(orderedRows(table, this.orders));
  }
}

export class LimitJob implements Job<Table> {
  constructor(readonly count: number) {}

  runLocally(table: Table): Table {
    return table.head(this.count);
  }
}

/** Bernoulli sampling, with the draws that Spark makes for one partition. */
export class RandomRowsJob implements Job<Table> {
  constructor(readonly fraction: number, readonly seed: Seed) {}

  runLocally(table: Table): Table {
    const random = new XorShiftRandom(this.seed);
    return table.filter(() => random.nextDouble() < this.fraction);
  }
}
