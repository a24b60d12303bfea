// A DataFrame is a proxy on which a column hides the member of its name: with a column
// "height", `frame.height` is that column. So frames with users' names are opened only here.

import pl from "nodejs-polars";

/** A frame of Polars, eager or lazy. */
export type Frame = pl.DataFrame | pl.LazyDataFrame;

/** What lies behind a DataFrame's proxy. */
interface NativeFrame {
  clone(): NativeFrame;
}

const wrapFrame = (pl as unknown as {
  _DataFrame(native: NativeFrame): pl.DataFrame;
})._DataFrame;

/** A frame with no column to hide its methods, which work on any other as their `this`. */
function nativeOf(frame: pl.DataFrame): NativeFrame {
  return (typeof frame.inner === "function" ? frame.inner() : frame._df);
}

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
  return isLazy(frame) ? frame : wrapFrame(nativeOf(frame).clone());
}

/** A frame's columns. */
export function seriesIn(frame: pl.DataFrame): pl.Series[] {
  return (nativeOf(frame) as any).getColumns().map((pl as any)._Series);
}
