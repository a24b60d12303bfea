// A DataFrame is a proxy on which a column hides the member of its name: with a column
// "height", `frame.height` is that column. So frames with users' names are opened only here.

import pl from "./pl.ts";
import { wrapSeries } from "./polars.ts";

/** A frame of Polars, eager or lazy. */
export type Frame = pl.DataFrame | pl.LazyDataFrame;

/** What lies behind a DataFrame's proxy. */
interface NativeFrame {
  clone(): NativeFrame;
  getColumns(): { serialize(format: "bincode"): Uint8Array }[];
}

const NativeFrame: new (series: unknown[]) => NativeFrame =
  pl.DataFrame()._df.constructor;

const wrapFrame = (pl as unknown as {
  _DataFrame(native: NativeFrame): pl.DataFrame;
})._DataFrame;

/** Goes by shape, so that a frame from the user's own copy of Polars counts too. */
export function isFrame(value: unknown): value is Frame {
  const frame = value as { _df?: unknown; _ldf?: unknown } | null | undefined;
  return frame?._df !== undefined || frame?._ldf !== undefined;
}

export function isLazy(frame: Frame): frame is pl.LazyDataFrame {
  return (frame as pl.DataFrame)._df === undefined;
}

/** A frame that shares the values, yet is safe from the original's in-place methods. */
export function snapshot(frame: Frame): Frame {
  return isLazy(frame) ? frame : wrapFrame(frame._df.clone());
}

/** A frame's columns. */
export function seriesIn(frame: pl.DataFrame): pl.Series[] {
  const native: NativeFrame = frame._df, columns = native.getColumns();
  if (native instanceof NativeFrame) return columns.map(wrapSeries);
  // Another version's native objects would crash ours, so they cross over as bytes.
  return columns.map((series) =>
    pl.Series.deserialize(series.serialize("bincode") as never, "bincode")
  );
}

/** A frame of these columns. `pl.DataFrame` would rename one whose name is empty. */
export function frameOf(columns: readonly pl.Series[]): pl.DataFrame {
  return wrapFrame(new NativeFrame(columns.map((series) => series.inner())));
}

/** The given rows of many series at once, which Polars spreads over its threads. */
export function takeAll(
  columns: readonly pl.Series[],
  rows: Uint32Array,
): pl.Series[] {
  if (columns.length === 0) return [];
  const named = columns.map((series, index) => series.alias(`${index}`));
  return frameOf(named)._df.takeWithSeries(pl.Series("", rows).inner())
    .getColumns().map(wrapSeries);
}
