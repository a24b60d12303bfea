import { DendroError } from "../common/error.ts";
import type { RunOptions } from "../common/progress.ts";
import { eitherSignal, type Run } from "../common/run.ts";
import type { Seed } from "../common/spark_random.ts";
import type { Field } from "../data/field.ts";
import type { Job, Plan } from "../data/plan.ts";
import type { Table } from "../data/table.ts";
import { UnionJob } from "../data/verbs/union.ts";
import { withProgress } from "../display/progress.ts";
import { FitJob } from "../pipeline/estimator.ts";
import { TransformJob } from "../pipeline/transformer.ts";
import type { Cluster } from "./cluster.ts";
import { deriveRemotely, runRemotely } from "./jobs/dispatch.ts";
import { isMissing } from "./jobs/columns.ts";
import { unite } from "./jobs/verbs.ts";
import type { RemoteTable } from "./remote_table.ts";
import { uploadTable } from "./upload.ts";
import type { Action } from "./wire/channel.ts";
import { call, callOn } from "./wire/expressions.ts";

type Step<From extends unknown[]> = (
  ...args: [...From, run: Run]
) => RemoteTable | Promise<RemoteTable>;

/** The back end for rows on a Spark cluster. Each action runs its whole plan there. */
export class RemotePlan implements Plan {
  readonly #prepare: Step<[]>;
  /** What the transforms on the way here were given. Their work happens in our actions. */
  readonly #controls: RunOptions;
  #table: Promise<RemoteTable> | undefined;

  constructor(prepare: Step<[]>, controls: RunOptions = {}) {
    this.#prepare = prepare;
    this.#controls = controls;
  }

  /** Sends the models that the plan needs, once. A failure is not kept, since it may pass. */
  resolve(run: Run): Promise<RemoteTable> {
    return this.#table ??= Promise.try(this.#prepare, run).catch((thrown) => {
      this.#table = undefined;
      throw thrown;
    });
  }

  #then(step: Step<[RemoteTable]>, controls = this.#controls): Plan {
    return new RemotePlan(
      async (run) => step(await this.resolve(run), run),
      controls,
    );
  }

  #action<T>(
    act: string,
    work: (table: RemoteTable, action: Action) => T | Promise<T>,
  ): Promise<T> {
    return withProgress(
      "Running on Spark",
      this.#controls,
      async (run) => await work(await this.resolve(run), { act, run }),
    );
  }

  select(names: readonly string[]): Plan {
    return this.#then((table) =>
      table.reshaped(table.shape.select(names, "select"))
    );
  }

  drop(names: readonly string[]): Plan {
    return this.#then((table) => {
      const { shape } = table, dropped = shape.select(names, "drop");
      const kept = shape.names.filter((name) => !dropped.has(name));
      return table.reshaped(shape.select(kept, "drop"));
    });
  }

  dropNulls(names: readonly string[] | undefined): Plan {
    return this.#then((table) => {
      const { fields } = table.shape
        .select(names ?? table.shape.names, "drop nulls");
      // A flat list, where a chain of "or" would nest as deep as the table is wide.
      const hasGap = callOn("greatest", [
        false,
        false,
        ...fields.map(isMissing),
      ]);
      return table.filter(call("not", hasGap));
    });
  }

  pipe(): Plan {
    throw new DendroError(
      "Cannot pipe: the rows are on a Spark cluster, where Polars does not run; use filter(), " +
        "withColumn() or groupBy(), or spark.createView() and spark.sql(), or bring the rows here with toPolars()",
    );
  }

  split(from: number, to: number, seed: Seed): Plan {
    return this.#then((table) =>
      table.withRows({
        sample: {
          input: table.relation,
          from,
          to,
          seed: BigInt(seed),
          sortsFirst: true,
        },
      })
    );
  }

  cache(): Plan {
    return this.#then(async (table, run) =>
      table.withRows(
        await table.cluster.cached(table.relation, { act: "cache", run }),
      )
    );
  }

  derive(job: Job<Table>): Plan {
    if (job instanceof UnionJob) {
      const { other } = job;
      return this.#then(
        async (table, run) =>
          unite(
            table,
            await rowsOn(table.cluster, other, { act: "make a union", run }),
          ),
        joined(
          this.#controls,
          other instanceof RemotePlan ? other.#controls : {},
        ),
      );
    }
    const options = job instanceof TransformJob ? job.options : {};
    return this.#then(
      (table, run) => deriveRemotely(job, table, run),
      joined(this.#controls, options),
    );
  }

  async run<Result>(job: Job<Result>): Promise<Result> {
    // A fit brings its own progress and signal.
    if (job instanceof FitJob) {
      return await runRemotely(
        job,
        await this.resolve(job.run),
        job.run,
      ) as Result;
    }
    return await this.#action(
      "compute",
      (table, { run }) => runRemotely(job, table, run) as Promise<Result>,
    );
  }

  count(): Promise<number> {
    return this.#action("count", (table, action) => table.count(action));
  }

  schema(): Promise<Field[]> {
    return this.#action("read the schema", ({ shape }) => shape.fields);
  }

  table(limit?: number): Promise<Table> {
    return this.#action(
      "collect",
      (table, action) => table.collect(action, limit),
    );
  }
}

/** A plan's rows on a cluster. If they are elsewhere, they are uploaded. */
export async function rowsOn(
  cluster: Cluster,
  plan: Plan,
  action: Action,
): Promise<RemoteTable> {
  const remote = plan instanceof RemotePlan && await plan.resolve(action.run);
  return remote && remote.cluster === cluster
    ? remote
    : await uploadTable(cluster, await plan.table(), action);
}

/** The later options win, but either signal stops the work. */
function joined(earlier: RunOptions, later: RunOptions): RunOptions {
  const signal = eitherSignal(earlier.signal, later.signal);
  return { ...earlier, ...later, signal };
}
