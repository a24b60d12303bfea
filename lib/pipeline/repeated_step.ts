// A cell with `data = model.transform(data)` may run twice. So a stage replaces the columns that
// the same step has added before: a stage of its class that names the same columns.

import type { Metadata } from "../data/field.ts";
import { Table } from "../data/table.ts";
import type { Stage } from "./stage.ts";

/** The step that added a column, by its metadata, which stays with it as rows are picked and sorted. */
const addedBy = new WeakMap<Metadata, string>();

function columnParamsOf({ params }: Stage): [string, unknown][] {
  return Object.entries(params).filter(([name]) => /Cols?$/.test(name));
}

function stepOf(stage: Stage): string {
  return JSON.stringify([stage.className, columnParamsOf(stage).sort()]);
}

/** The table without what this stage's step has added to it before. */
export function withoutEarlierOutput(table: Table, stage: Stage): Table {
  const step = stepOf(stage);
  const named = new Set(columnParamsOf(stage).flatMap(([, names]) => names));
  const kept = [...table.columns].filter(([name, { metadata }]) =>
    addedBy.get(metadata) !== step || !named.has(name)
  );
  return new Table(table.numRows, new Map(kept));
}

/** A stage's output, with its step noted for each column that its input lacks. */
export function markedOutput(output: Table, input: Table, stage: Stage): Table {
  const step = stepOf(stage), columns = new Map(output.columns);
  for (const [name, column] of output.columns) {
    if (input.has(name)) continue;
    const metadata = { ...column.metadata };
    addedBy.set(metadata, step);
    columns.set(name, column.withMetadata(metadata));
  }
  return new Table(output.numRows, columns);
}
