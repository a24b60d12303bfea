// The verbs that take no expression. Each is first run on the table's shape, for its checks and types.

import { dtypeText } from "../../data/polars.ts";
import type { Column } from "../../data/table.ts";
import type { FillNullJob, FillValue } from "../../data/verbs/fill_null.ts";
import type { OrderJob } from "../../data/verbs/rows.ts";
import { unionOf } from "../../data/verbs/union.ts";
import { columnOf, RemoteTable } from "../remote_table.ts";
import {
  call,
  cast,
  type Expression,
  expressionOf,
  long,
  when,
} from "../wire/expressions.ts";
import { sort, union } from "../wire/relations.ts";
import { isMissing } from "./columns.ts";

export function orderRows(table: RemoteTable, job: OrderJob): RemoteTable {
  job.runLocally(table.shape);
  const keys = job.orders.map(({ column, isDescending }) => ({
    value: columnOf(column),
    isDescending,
  }));
  return table.withRows(sort(table.relation, keys));
}

export function fillNull(table: RemoteTable, job: FillNullJob): RemoteTable {
  const shape = job.runLocally(table.shape);
  const filled = [...job.values].map(([name, value]) => {
    const [fill, own] = [literalOf(value), columnOf(name)].map((one) =>
      typed(one, shape.columns.get(name)!)
    );
    return [name, when(isMissing(table.field(name)), fill, own)] as const;
  });
  return table.reshaped(shape, table.relation, new Map(filled));
}

export function unite(first: RemoteTable, second: RemoteTable): RemoteTable {
  const shape = unionOf(first.shape, second.shape);
  const values = new Map(
    [...shape.columns].map((
      [name, column],
    ) => [name, typed(columnOf(name), column)]),
  );
  const parts = [first, second].map((part) =>
    part.reshaped(shape, part.relation, values).relation
  );
  return new RemoteTable(first.cluster, union(parts), shape);
}

function literalOf(value: FillValue): Expression {
  return value instanceof Date
    ? call("timestamp_millis", long(value.getTime()))
    : expressionOf(value);
}

/** A value in the type of a shape's column. */
function typed(value: Expression, column: Column): Expression {
  if (column.type === "vector" || column.type === "other") return value;
  if (column.type === "integer") return cast(value, "long");
  // Polars prints a decimal's type as `decimal[10,2]`.
  return cast(
    value,
    column.type === "decimal"
      ? dtypeText(column.series).replace(/\[(.*)\]/, "($1)")
      : column.type,
  );
}
