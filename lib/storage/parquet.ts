// Tables as Parquet bytes. Not through Polars, which cannot write the MAP that Spark wants.

import type { ParquetWriteOptions } from "npm:hyparquet-writer@0.17.0";
import { sum } from "../common/arrays.ts";
import { messageOf, quote } from "../common/error.ts";
import { LIMITS } from "../common/limits.ts";
import { Fault } from "./fault.ts";
import type { FoundTable, SavedTable } from "./saved_stage.ts";
import type { Columns, SparkType } from "./schema.ts";

type SchemaElement = NonNullable<ParquetWriteOptions["schema"]>[number];

export async function parquetOf(
  { columns, rows }: SavedTable,
): Promise<Uint8Array> {
  const { parquetWriteBuffer } = await import("npm:hyparquet-writer@0.17.0");
  const buffer = parquetWriteBuffer({
    schema: [
      { name: "spark_schema", num_children: Object.keys(columns).length },
      ...fieldElements(columns),
    ],
    columnData: Object.entries(columns).map(([name, type]) => ({
      name,
      data: rows.map((row) => withBigints(row[name], type)),
    })),
    statistics: false,
  });
  return new Uint8Array(buffer);
}

const PRIMITIVES = {
  int: { type: "INT32" },
  long: { type: "INT64" },
  double: { type: "DOUBLE" },
  boolean: { type: "BOOLEAN" },
  string: { type: "BYTE_ARRAY", converted_type: "UTF8" },
} as const;

function fieldElements(fields: Columns): SchemaElement[] {
  return Object.entries(fields).flatMap(([name, type]) => elements(name, type));
}

/** Parquet's schema is a tree in preorder. Spark lets all be optional but a map's keys. */
function elements(name: string, type: SparkType): SchemaElement[] {
  const field = { name, repetition_type: "OPTIONAL" } as const;
  if (typeof type === "string") return [{ ...field, ...PRIMITIVES[type] }];
  if ("optional" in type) return elements(name, type.optional);
  if ("struct" in type) {
    return [
      { ...field, num_children: Object.keys(type.struct).length },
      ...fieldElements(type.struct),
    ];
  }
  if ("list" in type) {
    return [
      { ...field, converted_type: "LIST", num_children: 1 },
      { name: "list", repetition_type: "REPEATED", num_children: 1 },
      ...elements("element", type.list),
    ];
  }
  const [key, value] = type.map;
  return [
    { ...field, converted_type: "MAP", num_children: 1 },
    { name: "key_value", repetition_type: "REPEATED", num_children: 2 },
    { name: "key", repetition_type: "REQUIRED", ...PRIMITIVES[key] },
    ...elements("value", value),
  ];
}

/** The writer takes longs only as bigints. Spark's models have none in lists or maps. */
function withBigints(value: unknown, type: SparkType): unknown {
  if (value === null) return null;
  if (typeof type === "string") {
    return type === "long" ? BigInt(value as number) : value;
  }
  if ("optional" in type) return withBigints(value, type.optional);
  if (!("struct" in type)) return value;
  const struct = { ...value as Record<string, unknown> };
  for (const name in type.struct) {
    struct[name] = withBigints(struct[name], type.struct[name]);
  }
  return struct;
}

/** `name` is the file's, for the message. */
export async function rowsOfParquet(
  bytes: Uint8Array<ArrayBuffer>,
  name: string,
): Promise<FoundTable["rows"]> {
  const [{ parquetMetadata, parquetReadObjects }, zlib] = await Promise.all([
    import("npm:hyparquet@1.33.0"),
    import("node:zlib"),
  ]);
  const file = bytes.slice().buffer;
  try {
    const metadata = parquetMetadata(file);
    const chunks = metadata.row_groups.flatMap(({ columns }) => columns);
    const size = sum(
      chunks.map((chunk) => Number(chunk.meta_data!.total_uncompressed_size)),
    );
    if (size > LIMITS.unpackedBytes) throw new Error(`it claims ${size} bytes`);
    return await parquetReadObjects({
      file,
      metadata,
      compressors: {
        GZIP: (packed) => new Uint8Array(zlib.gunzipSync(packed)),
        ZSTD: (packed) => new Uint8Array(zlib.zstdDecompressSync(packed)),
      },
    });
  } catch (error) {
    const why = messageOf(error);
    throw /unsupported compression/.test(why)
      ? new Fault(
        `${quote(name)} cannot be unpacked (${why})`,
        "save it with spark.sql.parquet.compression.codec set to snappy",
      )
      : new Fault(`${quote(name)} is cut short or is not Parquet (${why})`);
  }
}
