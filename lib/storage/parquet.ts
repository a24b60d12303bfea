// Tables as Parquet bytes. Not through Polars, which cannot write the MAP that Spark wants.
// Import this file on first use.

import { gunzipSync, zstdDecompressSync } from "node:zlib";
import { parquetMetadata, parquetReadObjects } from "npm:hyparquet@1.33.0";
import {
  parquetWriteBuffer,
  type ParquetWriteOptions,
} from "npm:hyparquet-writer@0.17.0";
import { messageOf } from "../common/error.ts";
import { crcFileOf, fitsCrcFile } from "./crc_file.ts";
import { Fault } from "./fault.ts";
import { crcNameOf } from "./folder_paths.ts";
import { checkFooter, checkPages } from "./parquet_checks.ts";
import type { FoundTable, SavedTable } from "./saved_stage.ts";
import type { Columns, SparkType } from "./schema.ts";

type SchemaElement = NonNullable<ParquetWriteOptions["schema"]>[number];

const SCHEMA_KEY = "org.apache.spark.sql.parquet.row.metadata";

export function parquetOf(
  { columns, rows, sparkSchema }: SavedTable,
): Required<Omit<ParquetFile, "name">> {
  const buffer = parquetWriteBuffer({
    schema: [
      { name: "spark_schema", num_children: Object.keys(columns).length },
      ...fieldElements(columns),
    ],
    columnData: Object.entries(columns).map(([name, type]) => ({
      name,
      data: rows.map((row) => withBigints(row[name], type)),
      // The writer's dictionary would take -0 and 0 for one value.
      ...rows.some((row) => holdsNegativeZero(row[name])) &&
        { encoding: "PLAIN" as const },
    })),
    statistics: false,
    ...sparkSchema && { kvMetadata: [{ key: SCHEMA_KEY, value: sparkSchema }] },
  });
  const bytes = new Uint8Array(buffer);
  return { bytes, crcFile: crcFileOf(bytes) };
}

function holdsNegativeZero(value: unknown): boolean {
  if (typeof value !== "object" || !value) return Object.is(value, -0);
  return (value instanceof Map ? [...value] : Object.values(value))
    .some(holdsNegativeZero);
}

const PRIMITIVES = {
  byte: { type: "INT32", converted_type: "INT_8" },
  int: { type: "INT32" },
  long: { type: "INT64" },
  double: { type: "DOUBLE" },
  boolean: { type: "BOOLEAN" },
  string: { type: "BYTE_ARRAY", converted_type: "UTF8" },
} as const;

function fieldElements(fields: Columns): SchemaElement[] {
  return Object.entries(fields).flatMap(([name, type]) => elements(name, type));
}

/** Parquet's schema is a tree in preorder. What is required reads back much faster. */
function elements(
  name: string,
  type: SparkType,
  repetition_type: "REQUIRED" | "OPTIONAL" = "REQUIRED",
): SchemaElement[] {
  const field = { name, repetition_type };
  if (typeof type === "string") return [{ ...field, ...PRIMITIVES[type] }];
  if ("optional" in type) return elements(name, type.optional, "OPTIONAL");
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
    ...elements("key", key),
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

/** One file of a table. */
export interface ParquetFile {
  /** Its path within the stage's folder. */
  readonly name: string;
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** The checksums beside it, which not every file system keeps. */
  readonly crcFile?: Uint8Array;
}

export async function rowsOfParquet(
  { name, bytes, crcFile }: ParquetFile,
): Promise<FoundTable["rows"]> {
  const file = bytes.slice().buffer;
  const damaged = (how: string): Fault =>
    new Fault(`${JSON.stringify(name)} ${how}`);
  if (
    bytes.length < 12 || new TextDecoder().decode(bytes.subarray(-4)) !== "PAR1"
  ) {
    throw damaged("is incomplete or is not Parquet");
  }
  if (crcFile && !fitsCrcFile(bytes, crcFile)) {
    throw new Fault(
      `${JSON.stringify(name)} does not match its checksums`,
      `copy the folder again, or if you changed the file, delete ${
        JSON.stringify(crcNameOf(name))
      }`,
    );
  }
  try {
    checkFooter(file);
    const metadata = parquetMetadata(file);
    checkPages(file, metadata, DECOMPRESSORS);
    return await parquetReadObjects({
      file,
      metadata,
      compressors: DECOMPRESSORS,
    });
  } catch (error) {
    throw error instanceof Fault
      ? error
      : damaged(`cannot be read (${messageOf(error)})`);
  }
}

/** Snappy, which Spark uses unless told otherwise, is built in. */
const DECOMPRESSORS = {
  GZIP: (packed: Uint8Array): Uint8Array => new Uint8Array(gunzipSync(packed)),
  ZSTD: (packed: Uint8Array): Uint8Array =>
    new Uint8Array(zstdDecompressSync(packed)),
};
