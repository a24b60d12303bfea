import { Buffer } from "node:buffer";
import pl from "nodejs-polars";
import { Dataset } from "../dataset.ts";
import { bytesOf, partsOf, type Source } from "./source.ts";

/** How to read Parquet. */
export interface ParquetOptions {
  /** The columns to read. Default: all. */
  columns?: readonly string[];
}

/** Reads a Parquet file, or a folder of them. */
export async function readParquet(
  source: Source,
  { columns }: ParquetOptions = {},
): Promise<Dataset> {
  const frames = [];
  for (const part of await partsOf(source)) {
    frames.push(
      pl.readParquet(Buffer.from(await bytesOf(part)), {
        columns: columns?.slice(),
      }),
    );
  }
  return Dataset.from(pl.concat(frames));
}
