import { Buffer } from "node:buffer";
import pl from "nodejs-polars";
import { Dataset } from "../dataset.ts";
import { bytesOf, partsOf, type Source } from "./source.ts";

/** How to read a CSV file. */
export interface CsvOptions {
  /** The character between cells. */
  sep?: string;
}

/** Reads a CSV file. */
export async function readCsv(
  source: Source,
  { sep = "," }: CsvOptions = {},
): Promise<Dataset> {
  const [part] = await partsOf(source);
  return Dataset.from(pl.readCSV(Buffer.from(await bytesOf(part)), {
    sep,
    inferSchemaLength: 1e9,
    nullValues: ["NA"],
    tryParseDates: true,
  }));
}
