// Spark's lazy tables as trees.

import type { MessageInitShape } from "npm:@bufbuild/protobuf@2.17.0";
import {
  type PlanSchema,
  Relation_Aggregate_Kind,
  Relation_Join_Kind,
  Relation_Sort_Direction as Direction,
  Relation_Sort_Nulls as Nulls,
  Relation_Union_Kind,
  type RelationSchema,
} from "./connect_pb.ts";
import type { Expression } from "./expressions.ts";

export type Relation = MessageInitShape<typeof RelationSchema>;

/** A relation to fetch, or a command to run. */
export type Request = MessageInitShape<typeof PlanSchema>;

/** A column to compute, with Spark's metadata for it. */
export type Named = readonly [name: string, value: Expression, about?: object];

/** A list of columns, or an object of them if none has metadata. */
export type Columns = readonly Named[] | Readonly<Record<string, Expression>>;

function aliasesOf(columns: Columns) {
  const list: readonly Named[] = Array.isArray(columns)
    ? columns
    : Object.entries(columns);
  return list.map(([name, value, about]) => ({
    value,
    name: [name],
    metadata: about && JSON.stringify(about),
  }));
}

function expressionsOf(columns: Columns): Expression[] {
  return aliasesOf(columns).map((alias) => ({ alias }));
}

export function project(input: Relation, columns: Columns): Relation {
  return { project: { input, columns: expressionsOf(columns) } };
}

/** `input` with columns added or replaced. */
export function extend(input: Relation, columns: Columns): Relation {
  return { extend: { input, columns: aliasesOf(columns) } };
}

export function filter(input: Relation, condition: Expression): Relation {
  return { filter: { input, condition } };
}

/** Each row of `left`, with the columns of the rows of `right` that meet the condition. */
export function leftJoin(
  left: Relation,
  right: Relation,
  condition: Expression,
): Relation {
  return {
    join: { left, right, condition, kind: Relation_Join_Kind.LEFT_OUTER },
  };
}

/** Null is below every value. */
export function sort(
  input: Relation,
  orders: readonly { value: Expression; isDescending: boolean }[],
): Relation {
  const keys = orders.map(({ value, isDescending }) => ({
    value,
    direction: isDescending ? Direction.DESCENDING : Direction.ASCENDING,
    nulls: isDescending ? Nulls.LAST : Nulls.FIRST,
  }));
  return keys.length > 0 ? { sort: { input, keys, isGlobal: true } } : input;
}

const LARGEST_INT = 2 ** 31 - 1;

export function limit(input: Relation, count: number): Relation {
  return count > LARGEST_INT ? input : { limit: { input, count } };
}

/** A row for each combination of the keys; with none, one row. */
export function aggregate(
  input: Relation,
  keys: Columns,
  values: Columns,
): Relation {
  return {
    aggregate: {
      input,
      kind: Relation_Aggregate_Kind.GROUP_BY,
      keys: expressionsOf(keys),
      values: expressionsOf(values),
    },
  };
}

/** The rows of each in turn. Halved, since a chain would nest too deep to send. */
export function union(parts: readonly Relation[]): Relation {
  if (parts.length === 1) return parts[0];
  const half = parts.length >> 1;
  return {
    union: {
      left: union(parts.slice(0, half)),
      right: union(parts.slice(half)),
      kind: Relation_Union_Kind.UNION,
      keepsRepeats: true,
    },
  };
}

export function files(
  format: string,
  path: string,
  options: Readonly<Record<string, unknown>> = {},
  schema?: string,
): Relation {
  const given = Object.entries(options)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => [name, String(value)]);
  return {
    read: {
      files: {
        format,
        schema,
        paths: [path],
        options: Object.fromEntries(given),
      },
    },
  };
}

export function table(name: string): Relation {
  return { read: { table: { name } } };
}
