// Local rows on their way to the cluster. Spark reads few of Arrow's types as Polars writes
// them, so some are cast, and whatever is nested goes as JSON text.

import pl from "../data/pl.ts";
import { DendroError, quote } from "../common/error.ts";
import { isSparse } from "../common/value.ts";
import { dtypeOf, dtypeText } from "../data/polars.ts";
import type { Column, Table } from "../data/table.ts";
import { arrowPieces } from "./arrow.ts";
import type { Cluster } from "./cluster.ts";
import { columnOf, RemoteTable } from "./remote_table.ts";
import { VECTOR_CLASS } from "./sources.ts";
import type { Action } from "./wire/channel.ts";
import { call, type Expression, part } from "./wire/expressions.ts";
import { wireName } from "./wire/names.ts";
import { type Relation, union } from "./wire/relations.ts";

/** A schema in Spark's JSON, since SQL has no name for the type of vectors. */
const HOLDER_OF_VECTOR = JSON.stringify({
  type: "struct",
  fields: [{
    name: "vector",
    type: { type: "udt", class: VECTOR_CLASS, pyClass: "", sqlType: "" },
    nullable: true,
  }],
});

/** By the name that Polars prints. Spark has no unsigned or 128-bit integers. */
const WIDER: Readonly<Record<string, pl.DataType>> = {
  u8: pl.Int16,
  u16: pl.Int32,
  u32: pl.Int64,
  u64: pl.Int64,
  i128: pl.Int64,
  u128: pl.Int64,
  f16: pl.Float32,
  null: pl.Float64,
};

export async function uploadTable(
  cluster: Cluster,
  table: Table,
  action: Action,
): Promise<RemoteTable> {
  if (table.columns.size === 0) {
    throw new DendroError(
      `Cannot ${action.act}: it has no columns; give it some`,
    );
  }
  const series = [...table.columns].map(([name, column]) =>
    seriesForSpark(name, column, action.act).alias(wireName(name))
  );
  const vectors = table.fields.filter(({ type }) => type === "vector")
    .map(({ name }) => [name, vectorIn(columnOf(name))] as const);
  const relation = await uploadSeries(cluster, series, action);
  const shape = table.take(new Uint32Array());
  return new RemoteTable(cluster, relation, shape)
    .reshaped(shape, relation, new Map(vectors));
}

export async function uploadSeries(
  cluster: Cluster,
  series: readonly pl.Series[],
  action: Action,
): Promise<Relation> {
  const pieces = [];
  for (const arrow of arrowPieces(series)) {
    pieces.push(await cluster.pinned({ local: { arrow } }, action));
  }
  return union(pieces);
}

/** JSON from which Spark reads every double back exactly. Maps become objects. */
export function jsonForSpark(value: unknown): string {
  return JSON.stringify(value, (_, item) => {
    if (item instanceof Map) return Object.fromEntries(item);
    if (Object.is(item, -0)) return NEGATIVE_ZERO;
    return typeof item === "number" && !Number.isFinite(item)
      ? String(item)
      : item;
  });
}

// Standard, but not yet in TypeScript's library.
const NEGATIVE_ZERO = (JSON as unknown as { rawJSON(text: string): unknown })
  .rawJSON("-0.0");

function seriesForSpark(name: string, column: Column, act: string): pl.Series {
  if (column.type === "vector") {
    const texts = column.toArray().map((vector) =>
      jsonForSpark({
        vector: isSparse(vector)
          ? { type: 0, ...vector }
          : { type: 1, values: vector },
      })
    );
    return pl.Series("", texts, pl.String);
  }
  const { type, series } = column, kind = dtypeText(series);
  const refusal = (state: string): DendroError =>
    new DendroError(
      `Cannot ${act}: column ${quote(name)} holds ${kind} values${state}; ` +
        "drop it, or cast it in pipe() first",
    );
  if (type === "other") throw refusal(", which cannot be sent to Spark");
  if (type === "string") return series.cast(pl.String);
  if (type === "timestamp") {
    const { timeZone } = dtypeOf(series) as { timeZone?: string | null };
    return series.cast(pl.Datetime("us", timeZone ? "UTC" : undefined));
  }
  const cast = WIDER[kind] ? series.cast(WIDER[kind], false) : series;
  if (cast.nullCount() === series.nullCount()) return cast;
  throw refusal(" that do not fit Spark's 64 bits");
}

function vectorIn(json: Expression): Expression {
  return part(call("from_json", json, HOLDER_OF_VECTOR), "vector");
}
