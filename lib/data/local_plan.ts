import { rowsWhere } from "../common/arrays.ts";
import { lazy } from "../common/lazy.ts";
import { type Seed, XorShiftRandom } from "../common/spark_random.ts";
import type { Field } from "./field.ts";
import { pipeTable } from "./pipe.ts";
import type { FrameFunction, Job, Plan } from "./plan.ts";
import { sortedRows } from "./row_order.ts";
import type { Table } from "./table.ts";

/** The back end for rows on this machine. Each table is computed once, on first need. */
export class LocalPlan implements Plan {
  readonly #table: () => Promise<Table>;
  /** Shared by all parts of a split. */
  readonly #sortedRows = lazy(async () => sortedRows(await this.#table()));

  constructor(compute: () => Table | Promise<Table>) {
    this.#table = lazy(async () => await compute());
  }

  #then(step: (table: Table) => Table | Promise<Table>): Plan {
    return new LocalPlan(async () => step(await this.#table()));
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

  async run<Result>(job: Job<Result>): Promise<Result> {
    return await job.runLocally(await this.#table());
  }

  async count(): Promise<number> {
    return (await this.#table()).numRows;
  }

  async schema(): Promise<Field[]> {
    return (await this.#table()).fields;
  }

  async table(limit = Infinity): Promise<Table> {
    return (await this.#table()).head(limit);
  }
}
