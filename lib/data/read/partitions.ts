import pl from "../pl.ts";
import { sum } from "../../common/arrays.ts";
import { takeSeries } from "../polars_internals.ts";
import { ScalarColumn } from "../scalar_column.ts";
import type { Table } from "../table.ts";
import type { Part } from "./source.ts";

/** How Spark names the folder of the rows whose partition value is null. */
const NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__";

/** The columns that folders named `name=value` stand for, with a row for each part. */
export function partitionColumns(
  parts: readonly Part[],
): Map<string, pl.Series> {
  const values = new Map<string, (string | null)[]>();
  parts.forEach(({ folders }, index) => {
    for (const folder of folders) {
      const [name, value] = folder.split(/=(.*)/s).map(unescaped);
      if (value === undefined) continue;
      if (!values.has(name)) values.set(name, parts.map(() => null));
      values.get(name)![index] = value === NULL_PARTITION ? null : value;
    }
  });
  return new Map(
    [...values].map((
      [name, texts],
    ) => [name, typed(pl.Series("", texts, pl.String))]),
  );
}

/** Spark writes these itself, in plain spellings, so a cast that loses nothing decides. */
function typed(texts: pl.Series): pl.Series {
  const plain = [pl.Int64, pl.Float64, pl.Date].map((dtype) =>
    texts.cast(dtype)
  );
  return plain.find((series) => series.cast(pl.String).seriesEqual(texts)) ??
    texts;
}

/** Undoes `%3A`, which Spark writes for some of ASCII, and Arrow for all else too. */
function unescaped(text: string): string {
  return text.replaceAll(/(%[\dA-F]{2})+/gi, (escaped) => {
    try {
      return decodeURIComponent(escaped);
    } catch {
      return escaped;
    }
  });
}

/** A table of all the parts' rows, with the columns that their folders stand for. */
export function withPartitions(
  table: Table,
  parts: readonly Part[],
  heights: readonly number[],
): Table {
  return [...partitionColumns(parts)].reduce(
    (table, [name, byPart]) =>
      table.has(name)
        ? table
        : table.put(name, new ScalarColumn(spread(byPart, heights))),
    table,
  );
}

/** A value for each part, repeated for each of that part's rows. */
export function spread(
  byPart: pl.Series,
  heights: readonly number[],
): pl.Series {
  const partOfRow = new Uint32Array(sum(heights));
  let start = 0;
  heights.forEach((height, part) =>
    partOfRow.fill(part, start, start += height)
  );
  return takeSeries(byPart, partOfRow);
}
