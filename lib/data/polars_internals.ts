// Every use of nodejs-polars' private members and native objects. Check these when upgrading it.
//
// A DataFrame is a proxy on which a column hides the member of its name: with a column
// "height", `frame.height` is that column. So frames with users' names are opened only here.

import { MS_PER_DAY } from "../common/date_parts.ts";
import { DendroError } from "../common/error.ts";
import pl from "./pl.ts";

/** A frame of Polars, eager or lazy. */
export type PolarsFrame = pl.DataFrame | pl.LazyDataFrame;

/** What lies behind a DataFrame's proxy. */
interface NativeFrame {
  clone(): NativeFrame;
  getColumns(): { serialize(format: "bincode"): Uint8Array }[];
}

const NativeFrame: new (series: unknown[]) => NativeFrame =
  pl.DataFrame()._df.constructor;

const { _DataFrame: wrapFrame, _Series: fullSeries, _Expr: wrapExpr } =
  pl as unknown as {
    _DataFrame(native: NativeFrame): pl.DataFrame;
    _Series(native: unknown): pl.Series;
    _Expr(native: unknown): pl.Expr;
  };

/**
 * A series that answers the commonest questions itself, and builds Polars' own wrapper only for
 * the rest. That wrapper is some 150 closures: in a wide table they cost more than the values.
 */
class LightSeries {
  #full?: pl.Series;

  constructor(readonly _s: NativeSeries) {}

  static {
    const rest = new Proxy({}, {
      get: (_, member, series: LightSeries) =>
        Reflect.get(series.#full ??= fullSeries(series._s), member),
    });
    Object.setPrototypeOf(this.prototype, rest);
  }

  get name(): string {
    return this._s.name;
  }

  get length(): number {
    return this._s.len();
  }

  get dtype(): pl.DataType {
    return pl.DataType.deserialize(this._s.dtype);
  }

  inner(): NativeSeries {
    return this._s;
  }

  nullCount(): number {
    return this._s.nullCount();
  }

  sum(): number {
    return this._s.sum();
  }

  toArray(): unknown[] {
    return this._s.toArray();
  }

  cast(dtype: pl.DataType, isStrict = false): pl.Series {
    return wrapSeries(this._s.cast(dtype, isStrict));
  }

  alias(name: string): pl.Series {
    const copy = this._s.clone();
    copy.rename(name);
    return wrapSeries(copy);
  }
}

function wrapSeries(native: NativeSeries): pl.Series {
  return new LightSeries(native) as unknown as pl.Series;
}

/** Goes by shape, so that a frame from the user's own copy of Polars counts too. */
export function isFrame(value: unknown): value is PolarsFrame {
  const frame = value as { _df?: unknown; _ldf?: unknown } | null | undefined;
  return frame?._df !== undefined || frame?._ldf !== undefined;
}

export function isLazy(frame: PolarsFrame): frame is pl.LazyDataFrame {
  return (frame as pl.DataFrame)._df === undefined;
}

/** A column may hide either way to the native frame. */
function nativeOf(frame: pl.DataFrame): NativeFrame {
  return frame._df.getColumns
    ? frame._df
    : (frame as unknown as { inner(): NativeFrame }).inner();
}

/** A frame that shares the values, yet is safe from the original's in-place methods. */
export function snapshot(frame: PolarsFrame): PolarsFrame {
  return isLazy(frame) ? frame : wrapFrame(nativeOf(frame).clone());
}

export const USE_OUR_POLARS =
  'use dendro.pl instead, as in import { pl } from "@dendro/dendro"';

/** A frame's columns. */
export function seriesIn(frame: pl.DataFrame): pl.Series[] {
  const native = nativeOf(frame), columns = native.getColumns();
  if (native instanceof NativeFrame) return columns.map(wrapSeries);
  // Another version's native objects would crash ours, so they cross over as bytes.
  try {
    return columns.map((series) =>
      pl.Series.deserialize(series.serialize("bincode") as never, "bincode")
    );
  } catch (cause) {
    throw new DendroError(
      `Cannot use the frame: it comes from another version of nodejs-polars; ${USE_OUR_POLARS}`,
      { cause },
    );
  }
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

/** The given rows. `Series.gather` would first turn them into a JavaScript array. */
export function takeSeries(series: pl.Series, rows: Uint32Array): pl.Series {
  if (rows.length === 0) return series.slice(0, 0);
  const positions = pl.Series("", rows);
  return wrapSeries(series.inner().takeWithSeries(positions.inner()));
}

/** A 64-bit hash of each value. */
export function hashesOf(series: pl.Series): BigUint64Array {
  return series.inner().hash(0n, 1n, 2n, 3n).toTypedArray();
}

/** Fills `out` with the rows from `start` on, as doubles. `variant` names the series' type. */
export function copyNumbers(
  series: pl.Series,
  variant: string,
  out: Float64Array,
  start: number,
): void {
  // Native objects throughout: wrapping one costs as much as copying 10,000 values.
  const slice = plainNumbers(
    series.inner().slice(start, out.length),
    variant,
  );
  const isNull: Uint8Array | undefined = slice.nullCount() > 0
    ? slice.isNull().cast(pl.UInt8, false).toTypedArray()
    : undefined;
  moveInto(out, (isNull ? slice.fillNull("zero") : slice).toTypedArray());
  if (variant === "Date") {
    for (let i = 0; i < out.length; i++) out[i] *= MS_PER_DAY;
  }
  if (!isNull) return;
  for (let i = 0; i < out.length; i++) if (isNull[i]) out[i] = NaN;
}

type NativeSeries = ReturnType<pl.Series["inner"]>;

/** A series in a type whose typed array holds numbers, not BigInts. */
function plainNumbers(series: NativeSeries, variant: string): NativeSeries {
  if (/^(U?Int(8|16|32)|Float\d+)$/.test(variant)) return series;
  if (variant === "Bool") return series.cast(pl.UInt8, false);
  if (variant === "Date") return series.toPhysical();
  const numbers = variant === "Datetime"
    ? series.cast(pl.Datetime("ms"), false).toPhysical()
    : series;
  return numbers.cast(pl.Float64, false);
}

/** Copies a typed array of any kind, then frees it. */
function moveInto(out: Float64Array, from: Float64Array<ArrayBuffer>): void {
  out.set(from);
  // Left to the collector, slices pile up on fresh pages.
  from.buffer.transfer(0);
}

/** A struct's fields, by name. */
export function fieldsOf(struct: pl.Series): Map<string, pl.Series> {
  const fields: pl.Series[] = struct.inner().structToFrame().getColumns()
    .map(wrapSeries);
  return new Map(fields.map((field) => [field.name, field]));
}

/** Lists of one type. `pl.Series` fails when there are none, or when all are null. */
export function listSeries(
  name: string,
  lists: readonly (readonly number[] | null)[],
  dtype: pl.DataType,
): pl.Series {
  const Native = pl.Series("", []).inner().constructor;
  return wrapSeries(Native.newList(name, lists, pl.List(dtype)));
}

/** One value as Polars prints it. */
export function printedValue(series: pl.Series, row: number): string {
  return series.inner().getFmt(row, 1000);
}

/** `str.strptime` would accept a date anywhere within a longer text, and is slower for it. */
export function parsedExactly(text: pl.Expr, format: string): pl.Expr {
  const [isStrict, isExact, isCached] = [false, true, false];
  return wrapExpr(
    text._expr.strToDatetime(
      format,
      "ms",
      undefined,
      isStrict,
      isExact,
      isCached,
    ),
  );
}

/** Runs a query on the table `t`. Polars would return its error as if it were the result. */
export async function runSql(
  query: string,
  columns: readonly pl.Series[],
): Promise<pl.Series[]> {
  const result = pl.SQLContext({ t: frameOf(columns) }).execute(query);
  if (result._ldf instanceof Error) throw result._ldf;
  return seriesIn(await result.collect());
}
