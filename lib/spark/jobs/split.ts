// Splits that go by a column. The rows stay on the cluster; only a row for each class, group or
// time comes here.

import { range } from "../../common/arrays.ts";
import { quote } from "../../common/error.ts";
import { checkLimit } from "../../common/limits.ts";
import {
  OFFSET_SCALE,
  orderedParts,
  partStarts,
} from "../../common/partition.ts";
import type { Run } from "../../common/run.ts";
import { ScalarColumn } from "../../data/scalar_column.ts";
import type { KeepPartsJob, NumberPartsJob } from "../../data/split.ts";
import { Table } from "../../data/table.ts";
import { columnOf, type RemoteTable } from "../remote_table.ts";
import { uploadTable } from "../upload.ts";
import type { Action } from "../wire/channel.ts";
import {
  call,
  callOn,
  cast,
  column,
  type Expression,
  int,
  isIn,
  long,
  type Operand,
  ROW_COUNT,
  sql,
  when,
} from "../wire/expressions.ts";
import {
  aggregate,
  extend,
  leftJoin,
  limit,
  type Named,
  project,
  type Relation,
} from "../wire/relations.ts";
import { asDouble, isMissing, missingValue } from "./columns.ts";

/** Gives the rows with any columns that are needed, and the number of each row's part. */
type Numbering = (
  table: RemoteTable,
  job: NumberPartsJob,
  action: Action,
) => Promise<[rows: Relation, part: Expression]>;

export async function numberParts(
  table: RemoteTable,
  job: NumberPartsJob,
  run: Run,
): Promise<RemoteTable> {
  const shape = job.runLocally(table.shape), { by, act } = job.rule;
  const numbering = { class: byClass, group: byGroup, time: byTime }[by];
  const [rows, part] = await numbering(table, job, { act, run });
  return table.reshaped(shape, rows, new Map([[job.partCol, part]]));
}

export function keepParts(table: RemoteTable, job: KeepPartsJob): RemoteTable {
  return table.filter(isIn(columnOf(job.partCol), job.parts))
    .reshaped(job.runLocally(table.shape));
}

/** As `stratifiedParts`: finds each class's first draw in each part, then compares with those. */
const byClass: Numbering = async (table, job, action) => {
  const { column: name, seed, weights } = job.rule;
  const drawn = extend(table.relation, { _draw: call("rand", long(seed)) });
  const draw = column("_draw");
  const placed = extend(project(drawn, { key: keyOf(table, job), draw }), {
    place: sql(
      "(row_number() OVER (PARTITION BY key ORDER BY draw) - 1 + " +
        `min(draw) OVER (PARTITION BY key) * ${OFFSET_SCALE} % 1) / ` +
        "count(1) OVER (PARTITION BY key)",
    ),
  });
  const firstDraws = partStarts(weights).map((start, i): Named => [
    `first${i}`,
    call(
      "min",
      when(call(">=", column("place"), start), column("draw"), Infinity),
    ),
  ]);
  const classes = await table.cluster.fetch(
    aggregate(placed, { key: column("key") }, firstDraws),
    action,
  );
  checkLimit(action.act, "classes", classes.numRows, `column ${quote(name)}`);
  return [
    await withLookup(table.withRows(drawn), name, classes, action),
    countUpTo(firstDraws.map(([first]) => column(`_${first}`)), draw),
  ];
};

const byGroup: Numbering = async (table, job, action) => {
  const { column: name } = job.rule, { act } = action;
  const groups = await table.cluster.fetch(
    aggregate(table.relation, { key: keyOf(table, job) }, { rows: ROW_COUNT }),
    action,
  );
  const parts = job.partNumbers(
    new Table(groups.numRows, new Map([[name, groups.column("key", act)]])),
    groups.numbers("rows", act).doubles(),
  );
  const lookup = groups.select(["key"], act)
    .put("part", ScalarColumn.ofDoubles(Float64Array.from(parts)));
  return [await withLookup(table, name, lookup, action), column("_part")];
};

/** With more distinct times than this, the cuts are chosen among quantiles. */
const MOST_EXACT_TIMES = 200_000;
const NUM_QUANTILES = 10_000;

const byTime: Numbering = async (table, job, action) => {
  const { cluster, relation } = table, { column: name, weights } = job.rule;
  const time = asDouble(table.field(name));
  const checked = project(relation, { time: unlessMissing(table, job, time) });
  const found = await cluster.fetch(
    limit(
      aggregate(checked, { time: column("time") }, { rows: ROW_COUNT }),
      MOST_EXACT_TIMES + 1,
    ),
    action,
  );
  const [times, counts] = found.numRows > MOST_EXACT_TIMES
    ? [await quantilesOf(table.withRows(checked), action)]
    : ["time", "rows"].map((of) => found.numbers(of, action.act).doubles());
  const parts = orderedParts(times, weights, counts);
  // An empty part starts where the next one does; one past the last never starts.
  const starts = range(weights.length - 1).map((before) =>
    times.reduce(
      (least, at, i) => parts[i] > before && !(least <= at) ? at : least,
      NaN,
    )
  );
  return [relation, countUpTo(starts.filter((at) => !Number.isNaN(at)), time)];
};

async function quantilesOf(
  { cluster, relation }: RemoteTable,
  action: Action,
): Promise<Float64Array> {
  const shares = range(NUM_QUANTILES).map((i) => (i + 0.5) / NUM_QUANTILES);
  const [{ times }] = await cluster.records<{ times: number[] }>(
    aggregate(relation, {}, {
      times: call(
        "percentile_approx",
        column("time"),
        callOn("array", shares),
        int(NUM_QUANTILES),
      ),
    }),
    action,
  );
  return Float64Array.from(times);
}

/** The column as it is, since a double would merge large ids. */
function keyOf(table: RemoteTable, job: NumberPartsJob): Expression {
  return unlessMissing(table, job, columnOf(job.rule.column));
}

/** `value`, once the row is found to have something in the job's column. */
function unlessMissing(
  table: RemoteTable,
  { rule: { column: name, by, act } }: NumberPartsJob,
  value: Expression,
): Expression {
  return when(isMissing(table.field(name)), missingValue(act, name, by), value);
}

/** The rows, and the columns of the row of `lookup` with their `key`, each after a "_". */
async function withLookup(
  { cluster, relation }: RemoteTable,
  name: string,
  lookup: Table,
  action: Action,
): Promise<Relation> {
  const uploaded = await uploadTable(cluster, lookup, action);
  const renamed = project(
    uploaded.relation,
    lookup.names.map((own): Named => [`_${own}`, columnOf(own)]),
  );
  return leftJoin(
    relation,
    renamed,
    call("==", columnOf(name), column("_key")),
  );
}

/** How many of `bounds` are at most `value`. */
function countUpTo(bounds: readonly Operand[], value: Expression): Expression {
  const reached = bounds.map((bound) => call("<=", bound, value));
  // A flat list, where a chain of "+" would nest as deep as there are parts.
  return cast(
    call(
      "size",
      call("array_remove", callOn("array", [false, ...reached]), false),
    ),
    "double",
  );
}
