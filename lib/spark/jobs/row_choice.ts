// Jobs that keep some of the rows.

import { range } from "../../common/arrays.ts";
import type { Table } from "../../data/table.ts";
import type {
  ColumnFoldJob,
  RandomFoldJob,
} from "../../pipeline/tuning/folds.ts";
import type { SampleJob } from "../../report/aggregates.ts";
import type { RemoteTable } from "../remote_table.ts";
import type { Action } from "../wire/channel.ts";
import { call, column, isIn, long, when } from "../wire/expressions.ts";
import { extend, filter } from "../wire/relations.ts";
import { asDouble, badValue } from "./columns.ts";

export function randomFold(
  table: RemoteTable,
  { seed, from, to, keepsInside }: Omit<RandomFoldJob, "runLocally">,
): RemoteTable {
  const draw = column("_draw");
  const isInside = call("and", call(">=", draw, from), call("<", draw, to));
  const drawn = extend(table.relation, { _draw: call("rand", long(seed)) });
  return table.reshaped(
    table.shape,
    filter(drawn, call("==", isInside, keepsInside)),
  );
}

export function columnFold(
  table: RemoteTable,
  { column: name, fold, numFolds, keepsInside }: ColumnFoldJob,
): RemoteTable {
  const act = "cross-validate";
  table.shape.numbers(name, act);
  const value = asDouble(table.field(name));
  const fix = `; use whole numbers from 0 to ${
    numFolds - 1
  }, or change numFolds`;
  const checked = when(
    isIn(value, range(numFolds)),
    value,
    badValue(act, name, fix),
  );
  return table.filter(call("==", call("==", checked, fold), keepsInside));
}

const SAMPLE_SEED = 42;

/** Brings more rows than are wanted, and lets the job choose among them. */
export async function sample(
  table: RemoteTable,
  job: SampleJob,
  action: Action,
): Promise<Table> {
  const narrow = table.reshaped(table.shape.select(job.columns, action.act));
  const to = (2 * job.size + 100) / await narrow.count(action);
  const some = randomFold(narrow, {
    seed: SAMPLE_SEED,
    from: 0,
    to,
    keepsInside: true,
  });
  return job.runLocally(await some.collect(action));
}
