// Asking a model "what if": rows brought here, with one raw input changed.

import { gather } from "../common/arrays.ts";
import { DendroError } from "../common/error.ts";
import type { Run } from "../common/run.ts";
import { type Seed, XorShiftRandom } from "../common/spark_random.ts";
import { type Data, Dataset } from "../data/dataset.ts";
import type { Table } from "../data/table.ts";
import { VectorColumn } from "../data/vector_column.ts";
import { type Predictor, sourcesOf } from "../pipeline/lineage.ts";
import { originOf } from "../pipeline/source.ts";
import {
  arrayColumn,
  denseMatrix,
  type Matrix,
  slotValues,
  SparseBuilder,
} from "../tree/matrix.ts";
import type { Core } from "../models/core.ts";

/** A raw column or an entry of a raw vector, and the features that are made of it. */
export interface RawInput {
  readonly name: string;
  readonly column: string;
  readonly slot?: number;
  readonly features: readonly number[];
}

/** Equal for the origins of two features exactly if they are one input. */
export function inputKey(origin: ReturnType<typeof originOf>): string {
  return `${origin.op === "slot" ? origin.index : ""}:${origin.name}`;
}

export function rawInputsOf(predictor: Predictor, act: string): RawInput[] {
  const origins = sourcesOf(predictor, act).map(originOf);
  const groups = Map.groupBy(origins.keys(), (i) => inputKey(origins[i]));
  return [...groups.values()].map((features) => {
    const origin = origins[features[0]], column = origin.name;
    if (origin.op === "column") return { name: column, column, features };
    const { name } = predictor.description.features[features[0]];
    return { name, column, slot: origin.index, features };
  });
}

/** All rows, or `maxRows` of them, each as likely as any other. Few more than those leave a cluster. */
export async function sampleOf(
  data: Data,
  maxRows: number,
  seed: Seed,
  act: string,
): Promise<Table> {
  const { plan } = Dataset.from(data), count = await plan.count();
  if (count === 0) {
    throw new DendroError(`Cannot ${act}: the data has no rows; give it some`);
  }
  // Each row is drawn by its own chance, so the margin is many standard deviations of their number.
  const share = (maxRows + 5 * Math.sqrt(maxRows) + 20) / count;
  const drawn = await (share < 1 ? plan.split(0, share, seed) : plan).table();
  if (drawn.numRows <= maxRows) return drawn;
  // A split is sorted, so its first rows are no fair sample of it.
  const rows = shuffledRows(drawn.numRows, new XorShiftRandom(seed));
  return drawn.take(rows.slice(0, maxRows).sort());
}

/** The numbers below `numRows`, in random order (Fisher-Yates). */
export function shuffledRows(
  numRows: number,
  random: XorShiftRandom,
): Uint32Array {
  const rows = new Uint32Array(numRows);
  for (let row = 0; row < numRows; row++) {
    const other = Math.floor(random.nextDouble() * (row + 1));
    rows[row] = rows[other];
    rows[other] = row;
  }
  return rows;
}

/** The table with one input's values replaced: row `i` gets that of `source`'s row `sourceRows[i]`. */
export function withValuesFrom(
  table: Table,
  { column, slot }: RawInput,
  source: Table,
  sourceRows: Uint32Array,
  act: string,
): Table {
  if (slot === undefined) {
    return table.put(column, source.column(column, act).take(sourceRows));
  }
  const { matrix, metadata } = table.vectors(column, act);
  const values = gather(
    slotValues(source.vectors(column, act).matrix, slot),
    sourceRows,
  );
  const changed = withSlot(matrix, slot, values);
  return table.put(column, new VectorColumn(changed, metadata));
}

function withSlot(matrix: Matrix, slot: number, values: Float64Array): Matrix {
  if (matrix.layout === "dense") {
    const columns = matrix.columns.with(slot, arrayColumn(values));
    return denseMatrix(matrix.numRows, columns);
  }
  const { rowStarts, indices } = matrix, builder = new SparseBuilder();
  values.forEach((value, row) => {
    const copy = (keep: (index: number) => boolean): void => {
      for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
        if (keep(indices[at])) builder.add(indices[at], matrix.values[at]);
      }
    };
    copy((index) => index < slot);
    if (value !== 0) builder.add(slot, value);
    copy((index) => index > slot);
    builder.endRow();
  });
  return builder.build(matrix.numFeatures);
}

/** The table after the stages and the trees. The event loop has a turn first. */
export async function predictionsFor(
  { prepare, tree }: Core,
  table: Table,
  run: Run,
): Promise<Dataset> {
  await run.yieldToEventLoop();
  return tree.transform(
    prepare(Dataset.ofTable(table), run.quietly),
    run.quietly,
  );
}
