import type pl from "./pl.ts";
import type { Seed } from "../common/spark_random.ts";
import type { Field } from "./field.ts";
import type { Table } from "./table.ts";

/** A step of the user's own, written in Polars. */
export type FrameFunction = (
  frame: pl.DataFrame,
) => pl.DataFrame | pl.LazyDataFrame;

/**
 * Work on a table that a higher layer defines: a fit, a transform, a metric. The local
 * back end calls `runLocally`. Another one knows the job by its class and does it its way.
 */
export interface Job<Result> {
  runLocally(table: Table): Result | Promise<Result>;
}

/** A back end's lazy table: all that a `Dataset` needs from wherever its rows live. */
export interface Plan {
  select(names: readonly string[]): Plan;
  drop(names: readonly string[]): Plan;
  dropNulls(names: readonly string[] | undefined): Plan;
  pipe(step: FrameFunction): Plan;
  /** The sorted rows whose random draw lies in [from, to). */
  split(from: number, to: number, seed: Seed): Plan;
  cache(): Plan;
  /** The table that `job` makes of this one. Nothing runs until an action. */
  derive(job: Job<Table>): Plan;

  run<Result>(job: Job<Result>): Promise<Result>;
  count(): Promise<number>;
  schema(): Promise<Field[]>;
  /** The rows in memory; only the first `limit`, if given. */
  table(limit?: number): Promise<Table>;
}
