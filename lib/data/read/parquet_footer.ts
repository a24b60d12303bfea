import { sum } from "../../common/arrays.ts";
import { DendroError, messageOf } from "../../common/error.ts";
import type { SparkMetadata } from "../spark_attributes.ts";
import { ARROW_SCHEMA_KEY } from "./parquet_thrift.ts";
import { textOf } from "./source.ts";

/** What a Parquet file says of itself, read before any of its values. */
export interface Footer {
  readonly names: readonly string[];
  readonly numRows: number;
  /** By column, if Spark or Dendro wrote the file. Polars has no way to it. */
  readonly sparkMetadata: ReadonlyMap<string, SparkMetadata>;
  /** Arrow's own types for the columns, still encoded, if the file has them. */
  readonly arrowSchema?: string;
  /** The columns with times in the old INT96 form, as Spark writes them, whose unit is not given. */
  readonly int96Names: ReadonlySet<string>;
  /** The frequency of each column of pandas' periods. */
  readonly periods: ReadonlyMap<string, string>;
  /** How many values these columns hold. */
  numCells(names: readonly string[]): number;
  /** Their size, unpacked. */
  numBytes(names: readonly string[]): number;
}

const MAGIC = "PAR1";
const SPARK_SCHEMA_KEY = "org.apache.spark.sql.parquet.row.metadata";
/** Where `writeParquet` lists the columns' metadata, in the same form. */
export const OWN_SCHEMA_KEY = "dendro.columns";

export async function readFooter(
  bytes: Uint8Array,
  act: string,
): Promise<Footer> {
  if (textOf(bytes, "latin1", 0, 4) !== MAGIC) {
    throw new DendroError(
      `Cannot ${act}: the file is not Parquet; for text, use readCsv() or readLibsvm()`,
    );
  }
  if (
    bytes.length < 12 || textOf(bytes, "latin1", bytes.length - 4) !== MAGIC
  ) {
    throw new DendroError(
      `Cannot ${act}: the file is cut short; copy or write it again`,
    );
  }
  const { parquetMetadata, parquetSchema } = await import(
    "npm:hyparquet@1.33.0"
  );
  try {
    const start = bytes.length - 8 -
      new DataView(bytes.slice(-8).buffer).getUint32(0, true);
    const metadata = parquetMetadata(bytes.slice(Math.max(0, start)).buffer);
    const chunks = metadata.row_groups.flatMap((group) =>
      group.columns.map((chunk) => chunk.meta_data!)
    );
    // Polars would panic at a chunk that lies outside the file.
    const isInside = chunks.every((chunk) =>
      chunk.path_in_schema.length > 0 && chunk.total_compressed_size >= 0 &&
      (chunk.dictionary_page_offset || chunk.data_page_offset) +
            chunk.total_compressed_size <= start
    );
    if (!isInside) throw new Error("it points outside the file");
    const total =
      (field: "num_values" | "total_uncompressed_size") =>
      (names: readonly string[]) => {
        const wanted = new Set(names);
        return sum(
          chunks.map((chunk) =>
            wanted.has(chunk.path_in_schema[0]) ? Number(chunk[field]) : 0
          ),
        );
      };
    const valueOf = (key: string): string | undefined =>
      metadata.key_value_metadata?.find((entry) => entry.key === key)?.value;
    const schema = valueOf(SPARK_SCHEMA_KEY) ?? valueOf(OWN_SCHEMA_KEY);
    const arrowSchema = valueOf(ARROW_SCHEMA_KEY);
    const fields: { name: string; metadata: SparkMetadata }[] = schema
      ? JSON.parse(schema).fields
      : [];
    return {
      names: parquetSchema(metadata).children.map(({ element }) =>
        element.name
      ),
      numRows: Number(metadata.num_rows),
      sparkMetadata: new Map(
        fields.map(({ name, metadata }) => [name, metadata]),
      ),
      arrowSchema,
      int96Names: new Set(
        chunks.filter(({ type }) => type === "INT96" && !arrowSchema)
          .map((chunk) => chunk.path_in_schema[0]),
      ),
      periods: periodsIn(valueOf("pandas")),
      numCells: total("num_values"),
      numBytes: total("total_uncompressed_size"),
    };
  } catch (cause) {
    throw new DendroError(
      `Cannot ${act}: its footer is damaged (${
        messageOf(cause)
      }); copy or write it again`,
      { cause },
    );
  }
}

/** @param pandas The JSON in which pandas describes a frame. Python may write NaN in it. */
function periodsIn(pandas = ""): Map<string, string> {
  if (!pandas.includes('"period[')) return new Map();
  const columns: { field_name: string; numpy_type: string }[] =
    JSON.parse(pandas.replaceAll(": NaN", ": null")).columns;
  return new Map(columns.flatMap(({ field_name, numpy_type }) => {
    const frequency = /^period\[(.*)\]$/.exec(numpy_type)?.[1];
    return frequency ? [[field_name, frequency]] : [];
  }));
}
