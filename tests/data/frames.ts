// Columns of every type that Polars has, three rows each, the second null where it can be.

import { Buffer } from "node:buffer";
import { parquetWriteBuffer } from "hyparquet-writer";
import pl from "nodejs-polars";

export interface Kind {
  series: pl.Series;
  type: string;
  /** As `show` spells the first row. */
  text: string;
  /** The first row as a number, for the types that have one. */
  number?: number;
  /** Set if `collect` must refuse it. */
  isOpaque?: true;
}

const whole = (first: number) => pl.Series("", [first, null, 3]).cast(pl.Int64);
const cast = (first: string, third: string, dtype: pl.DataType) =>
  pl.Series("", [first, null, third]).cast(dtype);
const lists = (rows: unknown[], dtype: pl.DataType) =>
  pl.Series("", rows, pl.List(dtype));

/** nodejs-polars can read bytes but not make them. */
function binary(data: (Uint8Array | null)[]) {
  const bytes = parquetWriteBuffer({
    columnData: [{ name: "x", data, type: "BYTE_ARRAY" }],
  });
  return pl.readParquet(Buffer.from(bytes)).getColumn("x");
}

export const KINDS: Record<string, Kind> = {
  "Int8": {
    series: whole(-7).cast(pl.Int8),
    type: "integer",
    text: "-7",
    number: -7,
  },
  "UInt32": {
    series: whole(4e9).cast(pl.UInt32),
    type: "integer",
    text: "4000000000",
    number: 4e9,
  },
  "Int64 beyond 2^53": {
    series: cast("-9007199254740993", "-9007199254740992", pl.Int64),
    type: "integer",
    text: "-9007199254740993",
    number: -(2 ** 53),
  },
  "UInt64": {
    series: cast("18446744073709551615", "3", pl.UInt64),
    type: "integer",
    text: "18446744073709551615",
    number: 2 ** 64,
  },
  "Decimal": {
    series: cast("1.10", "3", pl.Decimal(10, 2)),
    type: "decimal",
    text: "1.10",
    number: 1.1,
  },
  "Int128": {
    series: pl.SQLContext({ t: whole(5).alias("x").toFrame() })
      .execute("select cast(x as hugeint) from t").collectSync().getColumn("x"),
    type: "integer",
    text: "5",
    number: 5,
  },
  "Float32": {
    series: cast("0.1", "3", pl.Float32),
    type: "float",
    text: "0.1",
    number: Math.fround(0.1),
  },
  "infinities": {
    series: cast("inf", "-inf", pl.Float64),
    type: "double",
    text: "Infinity",
    number: Infinity,
  },
  "Boolean": {
    series: pl.Series("", [true, null, false]),
    type: "boolean",
    text: "true",
    number: 1,
  },
  "String": { series: cast("b", "a", pl.String), type: "string", text: "b" },
  "Categorical": {
    series: cast("b", "a", pl.Categorical),
    type: "string",
    text: "b",
  },
  "Date": {
    series: whole(-1).cast(pl.Date),
    type: "date",
    text: "1969-12-31",
    number: -86_400_000,
  },
  "Datetime in µs": {
    series: whole(1.5e6).cast(pl.Datetime("us")),
    type: "timestamp",
    text: "1970-01-01 00:00:01.5",
    number: 1500,
  },
  "Datetime in ns with a zone": {
    series: whole(6e10).cast(pl.Datetime("ns", "Asia/Tokyo")),
    type: "timestamp",
    text: "1970-01-01 00:01:00",
    number: 60_000,
  },
  "Time": {
    series: whole(6e10).cast(pl.Time),
    type: "other",
    text: "00:01:00",
  },
  "Duration": {
    series: whole(2000).cast(pl.Duration("ms")),
    type: "other",
    text: "2s",
  },
  "Binary": {
    series: binary([Uint8Array.of(97), null, Uint8Array.of(255)]),
    type: "other",
    text: 'b"a"',
    isOpaque: true,
  },
  "lists of text": {
    series: lists([["a", null], null, []], pl.String),
    type: "other",
    text: "[a, NULL]",
  },
  "ragged lists": {
    series: lists([[1, 2], null, [3]], pl.Int32),
    type: "other",
    text: "[1, 2]",
  },
  "lists of numbers": {
    series: lists([[1, 2], [3, 4], [5, 6]], pl.Int32),
    type: "vector",
    text: "[1.0,2.0]",
  },
  "fixed-size lists": {
    series: lists([[1, 2], [3, 4], [5, 6]], pl.Float64).cast(
      pl.FixedSizeList(pl.Float64, 2),
    ),
    type: "vector",
    text: "[1.0,2.0]",
  },
  "structs": {
    series: pl.DataFrame({ size: ["S", "M", "L"], height: [1, 2, 3] }).toStruct(
      "",
    ),
    type: "other",
    text: "{S, 1.0}",
  },
  "nothing but null": {
    series: pl.Series("", [null, null, null], pl.Int64),
    type: "integer",
    text: "NULL",
    number: NaN,
  },
  "the Null type": {
    series: pl.DataFrame({ x: [1, 2, 3] }).withColumns(pl.lit(null).alias("x"))
      .getColumn("x"),
    type: "double",
    text: "NULL",
    number: NaN,
  },
};

/** Names that Polars reads as patterns, or that hide a member of a frame or an object. */
export const ODD_NAMES = [
  "^a.*$",
  "*",
  "__proto__",
  "height",
  "columns",
  "getColumns",
  "clone",
  "0",
  "a\nb",
];

/** The series several times over, each in a chunk of its own. */
export function repeated(series: pl.Series, times: number) {
  return Array.from({ length: times - 1 }).reduce<pl.Series>(
    (all) => all.concat(series),
    series,
  );
}
