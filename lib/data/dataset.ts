import { DendroError, quote } from "../common/error.ts";
import { inNotebook } from "../common/jupyter.ts";
import { checkOptions, COLUMN } from "../common/options.ts";
import type pl from "./pl.ts";
import { action } from "../common/action.ts";
import { sum } from "../common/arrays.ts";
import { hideInternals } from "../common/completion.ts";
import { isSeed, type Seed } from "../common/spark_random.ts";
import type { Row } from "../common/value.ts";
import { guardedBundle, type Showable } from "../display/notebook.ts";
import { drawnAsTable, showTable, tableBundle } from "../display/table.ts";
import { DescribeJob } from "./describe/describe_job.ts";
import type { Description } from "./describe/description.ts";
import { schemaText, summaryTable } from "./describe/summary_table.ts";
import type { Field } from "./field.ts";
import { isFrame, snapshot } from "./polars_internals.ts";
import { LocalPlan } from "./local_plan.ts";
import { noteNewTable } from "./memory.ts";
import { tableFromFrame } from "./pipe.ts";
import type { FrameFunction, Job, Plan } from "./plan.ts";
import { isCount, preview, SHOW_RULES, type ShowOptions } from "./preview.ts";
import { deferredTable, tableFromStream } from "./records.ts";
import {
  checkOneWayToSplit,
  partsOf,
  type SplitOptions,
  type SplitRule,
} from "./split.ts";
import type { SortOrder } from "./row_order.ts";
import type { SqlExpression } from "./sql/expression.ts";
import type { Table } from "./table.ts";
import { TYPING_RULES, type TypingOptions } from "./typing/options.ts";
import { AggregateJob, FilterJob, WithColumnJob } from "./verbs/expressions.ts";
import { FillNullJob, type FillValue } from "./verbs/fill_null.ts";
import {
  LimitJob,
  OrderJob,
  RandomRowsJob,
  sortOrderOf,
} from "./verbs/rows.ts";
import { UnionJob } from "./verbs/union.ts";

/** Whatever takes a {@linkcode Dataset} also takes a Polars frame, eager or lazy. */
export type Data = Dataset | pl.DataFrame | pl.LazyDataFrame;

/** Rows in groups, as {@linkcode Dataset.groupBy} gives them. Results come in the order of the keys. */
export interface GroupedData {
  /** The keys, and each group's number of rows as the column `count`. */
  count(): Dataset;
  /** The keys, and a column for each aggregate, such as `{ mean: "avg(price)" }`. */
  agg(aggregates: Readonly<Record<string, SqlExpression>>): Dataset;
}

const DEFAULT_SEED = 42;
const ROWS_DRAWN = 10;

/**
 * A table that knows which of its columns are categories and vectors.
 *
 * It is a lazy plan: transformations return at once, and the work, with any error in the
 * data, comes when an action is awaited. A local result is computed once and kept.
 *
 * @example Split a frame
 * ```ts
 * import assert from "node:assert/strict";
 * import { Dataset, pl } from "@dendro/dendro";
 *
 * const data = Dataset.from(pl.DataFrame({ x: [1, 2, 3, 4, 5, 6, 7, 8] }));
 * const [train, test] = data.randomSplit([0.75, 0.25], 42);
 * assert.equal(await train.count() + await test.count(), 8);
 * ```
 */
export class Dataset {
  readonly #plan: Plan;

  /** @internal */
  constructor(plan: Plan) {
    this.#plan = plan;
    hideInternals(this);
  }

  /**
   * Where the rows live and how to compute them.
   * @internal
   */
  get plan(): Plan {
    return this.#plan;
  }

  /** Wraps a Polars frame. Lists of numbers, all of one length, become vectors. */
  static from(data: Data): Dataset {
    if (data instanceof Dataset) return data;
    if (isFrame(data)) {
      const frame = snapshot(data);
      return new Dataset(new LocalPlan(() => tableFromFrame(frame)));
    }
    if ("transform" in Object(data)) {
      throw new DendroError(
        "Cannot use a model as data; pass model.transform(data)",
      );
    }
    const fix = (data as unknown) instanceof Promise
      ? "await it first"
      : "pass a Dataset or a Polars frame; Dataset.fromRecords() takes plain rows";
    throw new DendroError(`Cannot use ${quote(data)} as data; ${fix}`);
  }

  /**
   * Makes a dataset of plain objects, one for each row. The values are copied at the call.
   *
   * Records that hold nothing but text, as a CSV parser gives them, are typed as `readCsv`
   * types a file. In any others, text stays text. The options override either.
   *
   * @example Text from a parser, and text that is meant as text
   * ```ts
   * import assert from "node:assert/strict";
   * import { Dataset } from "@dendro/dendro";
   *
   * const parsed = Dataset.fromRecords([{ agent: "007", age: "37" }]);
   * assert.deepEqual(await parsed.collect(), [{ agent: "007", age: 37 }]);
   *
   * const typed = Dataset.fromRecords([{ deck: "2", age: 37 }]);
   * assert.deepEqual(await typed.collect(), [{ deck: "2", age: 37 }]);
   * ```
   */
  static fromRecords(
    records: Iterable<object>,
    options: TypingOptions = {},
  ): Dataset {
    checkOptions("read the records", options, TYPING_RULES);
    if (!(Symbol.iterator in Object(records)) || isFrame(records)) {
      const fix = Symbol.asyncIterator in Object(records)
        ? "await Dataset.fromStream() instead"
        : "give a list of objects; Dataset.from() takes a Polars frame";
      throw new DendroError(`Cannot use ${quote(records)} as records; ${fix}`);
    }
    return new Dataset(new LocalPlan(deferredTable(records, options)));
  }

  /** Like {@linkcode Dataset.fromRecords}, for a stream of records, which it reads to the end. */
  static async fromStream(
    records: AsyncIterable<object>,
    options: TypingOptions = {},
  ): Promise<Dataset> {
    checkOptions("read the records", options, TYPING_RULES);
    if (
      ![Symbol.asyncIterator, Symbol.iterator].some((key) =>
        key in Object(records)
      )
    ) {
      throw new DendroError(
        `Cannot use ${quote(records)} as a stream; give a ReadableStream or ` +
          "another async iterable of objects",
      );
    }
    return Dataset.ofTable(await tableFromStream(records, options));
  }

  /** @internal */
  static ofTable(table: Table): Dataset {
    noteNewTable(table);
    return new Dataset(new LocalPlan(() => table));
  }

  /** The named columns, in that order. */
  select(...names: string[]): Dataset {
    return new Dataset(this.plan.select(names.flat()));
  }

  /** All but the named columns. */
  drop(...names: string[]): Dataset {
    return new Dataset(this.plan.drop(names.flat()));
  }

  /** The rows with no null or NaN in the named columns, or in any column. */
  dropNulls(names?: string | readonly string[]): Dataset {
    const list = typeof names === "string" ? [names] : names;
    return new Dataset(this.plan.dropNulls(list));
  }

  /** Puts a value in place of null and NaN, in each of the named columns. */
  fillNull(values: Readonly<Record<string, FillValue>>): Dataset {
    return this.#derive(new FillNullJob(values));
  }

  /**
   * The rows for which a condition in Spark's SQL is true. Where it is null, the row is dropped.
   *
   * @example Text goes in single quotes
   * ```ts
   * import assert from "node:assert/strict";
   * import { Dataset } from "@dendro/dendro";
   *
   * const data = Dataset.fromRecords([{ age: 9, town: "Bonn" }, { age: 35, town: "Bonn" }]);
   * assert.equal(await data.filter("age > 17 AND town = 'Bonn'").count(), 1);
   * ```
   */
  filter(condition: SqlExpression): Dataset {
    return this.#derive(new FilterJob(condition));
  }

  /** Adds a column that an expression in Spark's SQL computes, or replaces the one of that name. */
  withColumn(name: string, expression: SqlExpression): Dataset {
    return this.#derive(new WithColumnJob(name, expression));
  }

  /**
   * Puts together the rows that agree in the named columns. With no names, all rows are one group.
   *
   * @example A mean for each town
   * ```ts
   * import assert from "node:assert/strict";
   * import { Dataset } from "@dendro/dendro";
   *
   * const data = Dataset.fromRecords([{ age: 9, town: "Bonn" }, { age: 35, town: "Bonn" }]);
   * const towns = data.groupBy("town").agg({ mean: "avg(age)" });
   * assert.deepEqual(await towns.collect(), [{ town: "Bonn", mean: 22 }]);
   * ```
   */
  groupBy(...names: string[]): GroupedData {
    const keys = [...new Set(names.flat())];
    const agg: GroupedData["agg"] = (aggregates) =>
      this.#derive(new AggregateJob(keys, aggregates));
    return { agg, count: () => agg({ count: "count(*)" }) };
  }

  /** The rows in order of some columns, nulls first. Give {@linkcode desc} of a name to descend. */
  orderBy(...columns: (string | SortOrder)[]): Dataset {
    return this.#derive(new OrderJob(columns.flat().map(sortOrderOf)));
  }

  /** The first `n` rows. */
  limit(n: number): Dataset {
    if (isCount(n)) return this.#derive(new LimitJob(n));
    throw new DendroError(
      `Cannot limit to ${quote(n)} rows; give a whole number from 0 up`,
    );
  }

  /** Keeps each row with the probability `fraction`: the rows that Spark keeps of one partition. */
  sample(fraction: number, seed: Seed = DEFAULT_SEED): Dataset {
    if (typeof fraction !== "number" || !(fraction >= 0 && fraction <= 1)) {
      throw new DendroError(
        `Cannot sample the fraction ${
          quote(fraction)
        }; give a number from 0 to 1, ` +
          "or use limit() for a number of rows",
      );
    }
    checkSeed(seed, "sample");
    return this.#derive(new RandomRowsJob(fraction, seed));
  }

  /** These rows, then those of `other`. Columns are matched by name, and repeated rows are kept. */
  union(other: Data): Dataset {
    return this.#derive(new UnionJob(Dataset.from(other).plan));
  }

  #derive(job: Job<Table>): Dataset {
    return new Dataset(this.plan.derive(job));
  }

  /** Applies a Polars step. Columns that keep their names keep their attributes. */
  pipe(step: FrameFunction): Dataset {
    return new Dataset(this.plan.pipe(step));
  }

  /**
   * Divides the rows at random. With no options, the parts are those that Spark gives for one
   * partition.
   *
   * @example A rare class in both parts
   * ```ts
   * import assert from "node:assert/strict";
   * import { Dataset } from "@dendro/dendro";
   *
   * const data = Dataset.fromRecords(Array.from({ length: 100 }, (_, id) => ({ id, bad: id < 5 })));
   * const [, test] = data.randomSplit([0.8, 0.2], 42, { stratifyCol: "bad" });
   * assert.equal((await test.collect()).filter(({ bad }) => bad).length, 1);
   * ```
   */
  randomSplit(
    weights: readonly number[],
    seed: Seed = DEFAULT_SEED,
    options: SplitOptions = {},
  ): Dataset[] {
    checkWeights(weights);
    checkSeed(seed, "split");
    const act = "split";
    checkOptions(act, options, { stratifyCol: COLUMN, groupCol: COLUMN });
    checkOneWayToSplit(act, options);
    const column = options.stratifyCol || options.groupCol;
    if (column) {
      const by = options.stratifyCol ? "class" : "group";
      return this.#parts({ by, column, weights: [...weights], seed, act });
    }
    const total = sum(weights);
    let bound = 0;
    return weights.map((weight) =>
      new Dataset(this.plan.split(bound, bound += weight / total, seed))
    );
  }

  /**
   * Divides the rows by a column of dates or numbers: earlier rows, then later ones. Rows of the
   * same time stay together, and each part keeps its rows in the order that they had.
   *
   * @example Test on the latest rows
   * ```ts
   * import assert from "node:assert/strict";
   * import { Dataset, pl } from "@dendro/dendro";
   *
   * const data = Dataset.from(pl.DataFrame({ year: [2023, 2024, 2021, 2022] }));
   * const [, test] = data.splitInOrder("year", [0.75, 0.25]);
   * assert.deepEqual(await test.collect(), [{ year: 2024 }]);
   * ```
   */
  splitInOrder(column: string, weights: readonly number[]): Dataset[] {
    const act = "split in order";
    checkOptions(act, { column: column ?? null }, { column: COLUMN });
    checkWeights(weights);
    return this.#parts({
      by: "time",
      column,
      weights: [...weights],
      seed: 0,
      act,
    });
  }

  #parts(rule: SplitRule): Dataset[] {
    const rowsOf = partsOf(this.plan, rule);
    return rule.weights.map((_, part) => new Dataset(rowsOf([part])));
  }

  /** Asks a cluster to keep the rows in memory. Local results are kept anyway. */
  cache(): Dataset {
    return new Dataset(this.plan.cache());
  }

  /** The number of rows. */
  count(): Promise<number> {
    return this.plan.count();
  }

  /** Prints the first `n` rows as Spark does, with numbers rounded; in a notebook, as a table. */
  show(n = 20, options: ShowOptions = {}): Promise<void> {
    return action(async () => {
      checkOptions("show", options, SHOW_RULES);
      const countsRows = inNotebook() && this.plan instanceof LocalPlan;
      await showTable(await preview(this.plan, n, options, countsRows));
    });
  }

  /**
   * Sums up each column: its type, gaps, range and mean or commonest values, and a histogram. It
   * marks the columns that a fit would leave out. The result draws itself, and prints as a table.
   *
   * @example The figures behind the table
   * ```ts
   * import assert from "node:assert/strict";
   * import { Dataset } from "@dendro/dendro";
   *
   * const { columns: [age] } = await Dataset.fromRecords([{ age: 9 }, { age: 35 }, { age: null }]).describe();
   * assert.deepEqual([age.numMissing, age.mean], [1, 22]);
   * ```
   */
  describe(): Promise<Description & Showable> {
    return action(async () => {
      const description = await this.plan.run(new DescribeJob());
      return drawnAsTable(description, () => summaryTable(description));
    });
  }

  /** The columns' names, types and attributes. */
  schema(): Promise<Field[]> {
    // A copy, since the classes and categories are also those of the models that made them.
    return action(async () => structuredClone(await this.plan.schema()));
  }

  /** The columns' names, in order. */
  columns(): Promise<string[]> {
    return action(async () =>
      (await this.plan.schema()).map(({ name }) => name)
    );
  }

  /** Prints each column's name and type. */
  printSchema(): Promise<void> {
    return action(async () =>
      console.log(schemaText(await this.plan.schema()))
    );
  }

  /**
   * The rows as plain records. Name their type to use them without casts. A whole number beyond
   * 2⁵³ comes as a bigint, with every digit.
   */
  async collect<Record = Row>(): Promise<Record[]> {
    return (await this.plan.table()).toRecords() as Record[];
  }

  /** The rows as a Polars frame. Dense vectors become lists, sparse ones structs. */
  async toPolars(): Promise<pl.DataFrame> {
    return (await this.plan.table()).toFrame();
  }

  /** Draws the first rows, and gives the number of all, when the dataset is a cell's last value. */
  [Symbol.for("Jupyter.display")](): Promise<object> {
    return guardedBundle(async () =>
      tableBundle(await preview(this.plan, ROWS_DRAWN, {}, true))
    );
  }

  /** What `console.log` prints, which cannot wait for rows. */
  [Symbol.for("Deno.customInspect")](): string {
    return "Dataset (lazy; see its rows with `await data.show()` " +
      "or `await data.collect()`)";
  }
}

function checkSeed(seed: Seed, verb: "split" | "sample"): void {
  if (isSeed(seed)) return;
  const hasOptions = verb === "split" && typeof seed === "object";
  throw new DendroError(
    `Cannot ${verb} with the seed ${quote(seed)}; give a whole number` +
      (hasOptions ? ", and any options after it" : ""),
  );
}

function checkWeights(weights: readonly number[]): void {
  const isValid = Array.isArray(weights) && sum(weights) > 0 &&
    weights.every((weight) => Number.isFinite(weight) && weight >= 0);
  if (isValid) return;
  throw new DendroError(
    `Cannot split by the weights ${quote(weights)}; ` +
      "give numbers from 0 up with a positive sum, such as [0.8, 0.2]",
  );
}
