import { action } from "../common/action.ts";
import { rowsWhere } from "../common/arrays.ts";
import { lazyAsync } from "../common/lazy.ts";
import { type Seed, XorShiftRandom } from "../common/spark_random.ts";
import type { Field } from "./field.ts";
import { freeDroppedTables, noteNewTable } from "./memory.ts";
import { pipeTable } from "./pipe.ts";
import type { FrameFunction, Job, Plan } from "./plan.ts";
import { sortedRows } from "./row_order.ts";
import type { Table } from "./table.ts";

/** The back end for rows on this machine. Each table is computed once, on first need. */
export class LocalPlan implements Plan {
  readonly #table: () => Promise<Table>;
  /** Shared by all parts of a split. */
  readonly #sortedRows = lazyAsync(async () => sortedRows(await this.#table()));

  constructor(compute: () => Table | Promise<Table>) {
    this.#table = lazyAsync(async () => {
      await freeDroppedTables();
      return await compute();
    });
  }

  #then(step: (table: Table) => Table | Promise<Table>): Plan {
    return new LocalPlan(async () => {
      const source = await this.#table();
      return noteNewTable(await step(source), source);
    });
  }

  #action<T>(use: (table: Table) => T | Promise<T>): Promise<T> {
    return action(async () => use(await this.#table()));
  }

  select(names: readonly string[]): Plan {
    return this.#then((table) => table.select(names, "select"));
  }

  drop(names: readonly string[]): Plan {
    return this.#then((table) => {
      const dropped = table.select(names, "drop");
      return table.select(table.names.filter((n) => !dropped.has(n)), "drop");
    });
  }

  dropNulls(names: readonly string[] | undefined): Plan {
    return this.#then((table) => {
      const masks = (names ?? table.names)
        .flatMap((name) =>
          table.column(name, "drop nulls").missingMask() ?? []
        );
      const complete = table.filter((row) => !masks.some((mask) => mask[row]));
      return complete.withVectorsFound();
    });
  }

  pipe(step: FrameFunction): Plan {
    return this.#then((table) => pipeTable(table, step));
  }

  split(from: number, to: number, seed: Seed): Plan {
    return this.#then(async (table) => {
      const random = new XorShiftRandom(seed);
      const sorted = await this.#sortedRows();
      const drawn = rowsWhere(sorted.length, () => {
        const draw = random.nextDouble();
        return from <= draw && draw < to;
      });
      return table.take(drawn.map((position) => sorted[position]));
    });
  }

  cache(): Plan {
    return this;
  }

  derive(job: Job<Table>): Plan {
    return this.#then((table) => job.runLocally(table));
  }

  run<Result>(job: Job<Result>): Promise<Result> {
    return this.#action((table) => job.runLocally(table));
  }

  count(): Promise<number> {
    return this.#action(({ numRows }) => numRows);
  }

  schema(): Promise<Field[]> {
    return this.#action(({ fields }) => fields);
  }

  table(limit = Infinity): Promise<Table> {
    return this.#action((table) => table.head(limit));
  }
}
