// Rows travel both ways as Arrow streams, which Polars reads and writes.

import { Buffer } from "node:buffer";
import pl from "../data/pl.ts";
import { frameOf, seriesIn } from "../data/polars_internals.ts";
import { ScalarColumn } from "../data/scalar_column.ts";
import { Table } from "../data/table.ts";

/** Each batch is a whole stream. Lists and vectors stay as Polars has them. */
export function tableFromArrow(batches: readonly Uint8Array[]): Table {
  const [first = [], ...others] = batches.map((batch) =>
    seriesIn(pl.readIPCStream(
      Buffer.from(batch.buffer, batch.byteOffset, batch.length),
    ))
  );
  const columns = first.map((start, i) => {
    const whole = others.reduce((all, next) => all.concat(next[i]), start);
    return [start.name, new ScalarColumn(whole.rechunk())] as const;
  });
  return new Table(columns[0]?.[1].length ?? 0, new Map(columns));
}

/** Well below the 128 MiB that a server takes in one request. */
const MOST_BYTES = 48 * 2 ** 20;

/** The rows in order, as streams that each fit in a request. */
export function* arrowPieces(
  columns: readonly pl.Series[],
): Generator<Uint8Array> {
  const { length } = columns[0];
  const bytes = frameOf(columns).writeIPCStream();
  if (bytes.length <= MOST_BYTES || length === 1) return yield bytes;
  const step = Math.ceil(length / Math.ceil(1.2 * bytes.length / MOST_BYTES));
  for (let start = 0; start < length; start += step) {
    yield* arrowPieces(columns.map((series) => series.slice(start, step)));
  }
}
