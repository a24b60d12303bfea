// `describe` in three passes: gaps and distinct values, the ranges, then the bins and commonest values.

import { range } from "../../common/arrays.ts";
import {
  binsOf,
  type ColumnCounts,
  descriptionOf,
  type Extent,
  kindOf,
  MOST_BARS,
} from "../../data/describe/describe_job.ts";
import type { Description } from "../../data/describe/description.ts";
import type { Field } from "../../data/field.ts";
import { columnOf, type RemoteTable } from "../remote_table.ts";
import type { Action } from "../wire/channel.ts";
import {
  call,
  callOn,
  cast,
  column,
  type Expression,
  part,
  ROW_COUNT,
  sql,
} from "../wire/expressions.ts";
import {
  aggregate,
  extend,
  filter,
  type Named,
  project,
} from "../wire/relations.ts";
import { asDouble, isMissing } from "./columns.ts";
import { countValues } from "./tree_inputs.ts";

export async function describe(
  table: RemoteTable,
  action: Action,
): Promise<Description> {
  const { shape } = table, { fields } = shape;
  const gaps = await countValues(table, fields, action);
  const extents = await extentsOf(table, action);
  const tallies = await talliesOf(table, extents, action);
  const counts = fields.map((field, i): ColumnCounts => {
    const { numMissing } = gaps[i],
      extent = extents[i],
      own = tallies.get(i) ?? [];
    if (extent) {
      const histogram = range(binsOf(extent, field).numBins)
        .map((bin) =>
          own.find(({ value }) => Number(value) === bin)?.count ?? 0
        );
      return { numMissing, extent, histogram };
    }
    if (!kindOf(field)) return { numMissing };
    const commonest = own.map(({ value, count }) => ({ value, count }));
    return { numMissing, numDistinct: own[0]?.numDistinct ?? 0, commonest };
  });
  const numRows = gaps[0]
    ? gaps[0].numMissing + gaps[0].numPresent
    : await table.count(action);
  const byName = new Map(gaps.map((one) => [one.field.name, one]));
  return descriptionOf(shape, numRows, counts, (name) => byName.get(name)!);
}

/** Null unless it is finite. Spark counts NaN as above infinity. */
function finite(field: Field): Expression {
  const value = asDouble(field);
  return call("when", call("<", call("abs", value), Infinity), value);
}

/** By column; `undefined` for one that holds no numbers or times. */
async function extentsOf(
  { cluster, relation, shape: { fields } }: RemoteTable,
  action: Action,
): Promise<(Extent | undefined)[]> {
  const values = fields.flatMap((field, i): Named[] =>
    kindOf(field) !== "numbers" ? [] : [
      [`min${i}`, call("min", finite(field))],
      [`max${i}`, call("max", finite(field))],
      [`mean${i}`, call("avg", finite(field))],
      [
        `infinite${i}`,
        call("count_if", call("==", call("abs", asDouble(field)), Infinity)),
      ],
    ]
  );
  if (values.length === 0) return [];
  const [found] = await cluster.records<Record<string, number | null>>(
    aggregate(relation, {}, values),
    action,
  );
  return fields.map((field, i) =>
    kindOf(field) !== "numbers" ? undefined : {
      min: found[`min${i}`] ?? Infinity,
      max: found[`max${i}`] ?? -Infinity,
      mean: found[`mean${i}`] ?? NaN,
      numInfinite: found[`infinite${i}`]!,
    }
  );
}

/** How many rows of the column `at` have a value, or lie in a bin. */
interface Tally {
  readonly at: number;
  readonly value: string;
  readonly count: number;
  readonly place: number;
  readonly numDistinct: number;
}

/** By column, the commonest first. Only those that are shown come here. */
async function talliesOf(
  { cluster, relation, shape: { fields } }: RemoteTable,
  extents: readonly (Extent | undefined)[],
  action: Action,
): Promise<Map<number, Tally[]>> {
  const cells = fields.flatMap((field, i) =>
    kindOf(field)
      ? [
        call(
          "named_struct",
          "at",
          i,
          "value",
          cast(barOf(field, extents[i]), "string"),
        ),
      ]
      : []
  );
  if (cells.length === 0) return new Map();
  const cell = column("cell"), value = part(cell, "value");
  const all = project(relation, {
    cell: call("explode", callOn("array", cells)),
  });
  const counted = aggregate(filter(all, call("isnotnull", value)), {
    at: part(cell, "at"),
    value,
  }, { count: ROW_COUNT });
  const ranked = extend(counted, {
    place: sql(
      "row_number() OVER (PARTITION BY `at` ORDER BY `count` DESC, `value`)",
    ),
    numDistinct: sql("count(*) OVER (PARTITION BY `at`)"),
  });
  const tallies = await cluster.records<Tally>(
    filter(ranked, call("<=", column("place"), MOST_BARS)),
    action,
  );
  return Map.groupBy(tallies.sort((a, b) => a.place - b.place), ({ at }) => at);
}

/** A row's bin or category; null if it has none. */
function barOf(field: Field, extent: Extent | undefined): Expression {
  if (!extent) {
    return call("when", call("not", isMissing(field)), columnOf(field.name));
  }
  const { width, numBins } = binsOf(extent, field), value = finite(field);
  const bin = call("floor", call("/", call("-", value, extent.min), width));
  return call(
    "when",
    call("isnotnull", value),
    call("least", bin, numBins - 1),
  );
}
