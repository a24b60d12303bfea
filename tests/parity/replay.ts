/** Turns a case's tables and stages into Dendro's, through the public API alone. */

import { mock } from "node:test";
import * as dendro from "../../mod.ts";
import type { RandomSplit, StageSpec } from "./case.ts";
import { type Column, type Table, type TableName, TABLES } from "./tables.ts";

const { Dataset, pl } = dendro;

const READERS = { csv: "readCsv", parquet: "readParquet", txt: "readLibsvm" };

/** The types that plain records do not give by themselves. */
const CASTS = {
  float: pl.Float32,
  int: pl.Int32,
  bigint: pl.Int64,
  date: pl.Date,
};

const loaded = {};

export function load(name: TableName): Promise<dendro.Dataset> {
  return loaded[name] ??= read(TABLES[name]);
}

async function read(table: Table) {
  if ("columns" in table) return fromColumns(Object.entries(table.columns));
  const reader = dendro[READERS[table.file.split(".").at(-1)]];
  return await reader(new URL(`../../data/${table.file}`, import.meta.url));
}

function fromColumns(columns: [string, Column][]) {
  const cell = ({ type, values }: Column, row: number) =>
    ["date", "timestamp"].includes(type) && values[row] !== null
      ? new Date(values[row])
      : values[row];
  const records = columns[0][1].values.map((_, row) =>
    Object.fromEntries(
      columns.map(([name, column]) => [name, cell(column, row)]),
    )
  );
  const casts = columns
    .filter(([, { type }]) => type in CASTS)
    .map(([name, { type }]) => pl.col(name).cast(CASTS[type]));
  const data = Dataset.fromRecords(records);
  return casts.length
    ? data.pipe((frame) => frame.withColumns(...casts))
    : data;
}

export function trainAndTest(data: dendro.Dataset, split?: RandomSplit) {
  return split ? data.randomSplit(split.weights, split.seed) : [data, data];
}

/** The stage that a spec describes. Any other parameter value is left as it is. */
export async function build(spec: StageSpec, data: dendro.Dataset, grids = []) {
  if (Array.isArray(spec)) {
    const items = [];
    for (const item of spec) items.push(await build(item, data, grids));
    return items;
  }
  if (typeof spec !== "object") return spec;

  const params = {};
  for (const [name, value] of Object.entries(spec.params)) {
    params[name] = await build(value, data, grids);
  }
  if ("evaluator" in params) {
    params.estimatorParamMaps = grids.reduce(
      (builder, grid) => builder.addGrid(...grid),
      new dendro.ParamGridBuilder(),
    ).build();
  }
  const stage = new dendro[spec.className](params);
  for (const grid of Object.entries(spec.grid ?? {})) {
    grids.push([stage, ...grid]);
  }
  return spec.isPrefitted ? await stage.fit(data) : stage;
}

export async function evaluate(spec: StageSpec, data: dendro.Dataset) {
  return await (await build(spec, data)).evaluate(data);
}

/** What `show` prints. */
export async function shown(data: dendro.Dataset, ...settings) {
  const log = mock.method(console, "log", () => {});
  try {
    await data.show(...settings);
    return log.mock.calls.map((call) => call.arguments[0]).join("\n").trimEnd();
  } finally {
    log.mock.restore();
  }
}
