import {
  checkOptions,
  isListOf,
  isText,
  rule,
  type Rules,
} from "../../common/options.ts";
import type pl from "../pl.ts";
import { sum } from "../../common/arrays.ts";
import { DendroError, quote, quoteAll } from "../../common/error.ts";
import { action } from "../../common/action.ts";
import { checkLimit } from "../../common/limits.ts";
import { Dataset } from "../dataset.ts";
import { dtypeText } from "../polars.ts";
import { ScalarColumn } from "../scalar_column.ts";
import { metadataFromSpark } from "../spark_attributes.ts";
import { missingColumn, Table } from "../table.ts";
import { readColumns } from "./parquet_columns.ts";
import { type Footer, readFooter } from "./parquet_footer.ts";
import { partitionColumns, spread } from "./partitions.ts";
import { actOf, bytesOf, type Part, partsOf, type Source } from "./source.ts";

/** How to read Parquet. */
export interface ParquetOptions {
  /** The columns to read, in this order. Default: all. */
  columns?: readonly string[];
}

export const PARQUET_RULES: Rules<ParquetOptions> = {
  columns: rule(
    "a list of one or more names",
    (names) => isListOf(names, isText) && names.length > 0,
  ),
};

/**
 * Reads a Parquet file, from a path or a URL, or a folder of parts as Spark writes it.
 *
 * Spark's vector columns stay vectors, and its attributes stay with their columns.
 * Folders such as `year=2024` become columns.
 *
 * @example Two columns of a file
 * ```ts
 * import assert from "node:assert/strict";
 * import { pl, readParquet } from "@dendro/dendro";
 *
 * const path = await Deno.makeTempFile();
 * pl.DataFrame({ x: [1, 2], y: ["a", "b"], z: [0, 0] }).writeParquet(path);
 * const data = await readParquet(path, { columns: ["y", "x"] });
 * assert.deepEqual(await data.collect(), [{ y: "a", x: 1 }, { y: "b", x: 2 }]);
 * ```
 */
export function readParquet(
  source: Source,
  options: ParquetOptions = {},
): Promise<Dataset> {
  return action(() => parquetDataset(source, options));
}

async function parquetDataset(
  source: Source,
  options: ParquetOptions,
): Promise<Dataset> {
  checkOptions("read Parquet", options, PARQUET_RULES);
  const act = actOf(source), parts = await partsOf(source);
  const partitions = partitionColumns(parts);
  const columns = new Map<string, pl.Series>(), heights: number[] = [];
  let first: Footer | undefined, numCells = 0, numBytes = 0;
  for (const part of parts) {
    const bytes = await bytesOf(part),
      footer = await readFooter(bytes, part.act);
    first ??= footer;
    checkSameNames(first, footer, part);
    const all = [...footer.names, ...partitions.keys()];
    const unknown = options.columns?.find((name) => !all.includes(name));
    if (unknown !== undefined) throw missingColumn(unknown, all, act);
    const names = footer.names.filter((name) =>
      options.columns?.includes(name) ?? true
    );
    checkLimit(act, "cellsInMemory", numCells += footer.numCells(names));
    checkLimit(act, "unpackedBytes", numBytes += footer.numBytes(names));
    for (const series of await readColumns(bytes, footer, names, part.act)) {
      columns.set(
        series.name,
        appended(columns.get(series.name), series, part),
      );
    }
    heights.push(footer.numRows);
  }
  for (const [name, byPart] of partitions) {
    if (!columns.has(name)) columns.set(name, spread(byPart, heights));
  }
  const described = (options.columns ?? [...first!.names, ...partitions.keys()])
    .map((name) => {
      const metadata = metadataFromSpark(first!.sparkMetadata.get(name));
      return [name, new ScalarColumn(columns.get(name)!, metadata)] as const;
    });
  return Dataset.ofTable(
    new Table(sum(heights), new Map(described)).withVectorsFound(),
  );
}

const SAME_SCHEMA = "keep only files of one schema in the folder";

function checkSameNames(first: Footer, footer: Footer, { act }: Part): void {
  const odd = new Set(first.names).symmetricDifference(new Set(footer.names));
  if (odd.size === 0) return;
  throw new DendroError(
    `Cannot ${act}: only one of this file and the folder's first file has ` +
      `${quoteAll([...odd])}; ${SAME_SCHEMA}`,
  );
}

function appended(
  earlier: pl.Series | undefined,
  series: pl.Series,
  { act }: Part,
): pl.Series {
  try {
    return earlier?.concat(series) ?? series;
  } catch (cause) {
    throw new DendroError(
      `Cannot ${act}: column ${quote(series.name)} is ${
        dtypeText(series)
      } here ` +
        `but ${dtypeText(earlier!)} in the files before; ${SAME_SCHEMA}`,
      { cause },
    );
  }
}
