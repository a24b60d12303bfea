// The verbs that take SQL expressions. Spark has functions that Polars lacks, so here it is
// Spark that tells a result's type, and not a run on the table's shape.

import type { Run } from "../../common/run.ts";
import {
  type BoundExpression,
  NOT_AGGREGATED,
} from "../../data/sql/bound_expression.ts";
import {
  type AggregateJob,
  checkIsCondition,
  type FilterJob,
  type WithColumnJob,
} from "../../data/verbs/expressions.ts";
import { columnOf, type RemoteTable } from "../remote_table.ts";
import { withComputed } from "../sources.ts";
import { SparkError } from "../wire/errors.ts";
import { column, int, part, sql, vectorToArray } from "../wire/expressions.ts";
import { wireName } from "../wire/names.ts";
import {
  aggregate,
  extend,
  filter,
  type Named,
  type Relation,
  sort,
} from "../wire/relations.ts";
import { inputName, sparkSql } from "./spark_dialect.ts";

export async function filterRows(
  table: RemoteTable,
  job: FilterJob,
  run: Run,
): Promise<RemoteTable> {
  const condition = job.bind(table.shape),
    name = `condition ${crypto.randomUUID()}`;
  const tested = await withValues(table, name, condition, run);
  checkIsCondition(condition, tested.field(name).type);
  return table.reshaped(table.shape, filter(tested.relation, columnOf(name)));
}

export async function withColumn(
  table: RemoteTable,
  job: WithColumnJob,
  run: Run,
): Promise<RemoteTable> {
  const value = job.bind(table.shape), shape = job.copied(table.shape, value);
  if (!shape) return await withValues(table, job.name, value, run);
  return table.reshaped(
    shape,
    table.relation,
    new Map([[job.name, columnOf(value.copiedColumn!)]]),
  );
}

export async function aggregateRows(
  table: RemoteTable,
  job: AggregateJob,
  run: Run,
): Promise<RemoteTable> {
  const expressions = job.bind(table.shape), names = [...job.aggregates.keys()];
  const keys = job.keys.map((name): Named => [wireName(name), columnOf(name)]);
  // Under names of ours, since a result may be named as a column that another one reads.
  const grouped = await analyzed(
    table,
    expressions,
    run,
    (input, values) => aggregate(input, keys, values),
  );
  const renamed = {
    rename: { input: grouped, names: [...job.keys, ...names].map(wireName) },
  };
  const ordered = sort(
    renamed,
    keys.map(([, value]) => ({ value, isDescending: false })),
  );
  const shape = table.shape.select(job.keys, "group");
  return await withComputed(table.cluster, ordered, shape, names, {
    act: "group",
    run,
  });
}

async function withValues(
  table: RemoteTable,
  name: string,
  expression: BoundExpression,
  run: Run,
): Promise<RemoteTable> {
  // Beside every column, an aggregate is refused. In place of the only one, it would leave one row.
  const computed = await analyzed(table, [expression], run, extend);
  const named = extend(computed, { [wireName(name)]: column("_value0") });
  return await withComputed(table.cluster, named, table.shape, [name], {
    act: "compute",
    run,
  });
}

/** The relation that `build` makes of the expressions, `_value0` and on, once Spark has accepted it. */
async function analyzed(
  table: RemoteTable,
  expressions: readonly BoundExpression[],
  run: Run,
  build: (input: Relation, values: Named[]) => Relation,
): Promise<Relation> {
  for (const expression of expressions) expression.checkReadsNoVector();
  const slots = expressions.flatMap(({ columns }) => columns)
    .filter(({ slot }) => slot !== undefined)
    .map((
      token,
    ) => [
      inputName(token),
      part(vectorToArray(columnOf(token.name)), int(token.slot!)),
    ]);
  const input = slots.length > 0
    ? extend(table.relation, Object.fromEntries(slots))
    : table.relation;
  const values = expressions.map((
    { tokens },
    i,
  ): Named => [`_value${i}`, sql(`(${sparkSql(tokens)})`)]);
  try {
    return await table.cluster.pinned(build(input, values), {
      act: "compute",
      run,
    });
  } catch (thrown) {
    if (!(thrown instanceof SparkError)) throw thrown;
    if (expressions.length === 1) throw failureOf(expressions[0], thrown.said);
    // Spark does not always say which expression is at fault.
    for (const one of expressions) await analyzed(table, [one], run, build);
    throw thrown;
  }
}

function failureOf(expression: BoundExpression, said: string): Error {
  const unknown = /^\[UNRESOLVED_COLUMN.*? name (`.*?`) cannot/.exec(said)?.[1];
  const reason = said.startsWith("[MISSING_GROUP_BY]")
    ? "it mixes aggregates with the values of single rows; use a window, as in x - avg(x) OVER ()"
    : said.startsWith("[MISSING_AGGREGATION]")
    ? NOT_AGGREGATED
    : `Spark says: ${said.replace(/\.?[; ]+\(?line \d+,? pos \d+.*/, "")}`;
  return expression.failure(reason, unknown?.replaceAll("`", ""));
}
