import { checkOptions } from "../../common/options.ts";
import pl from "../pl.ts";
import { DendroError, messageOf } from "../../common/error.ts";
import { checkLimit } from "../../common/limits.ts";
import { action } from "../../common/action.ts";
import { Dataset } from "../dataset.ts";
import { seriesIn } from "../polars_internals.ts";
import { ScalarColumn } from "../scalar_column.ts";
import { Table } from "../table.ts";
import { typeColumns } from "../typing/columns.ts";
import { NullValues } from "../typing/null_values.ts";
import { chosenType } from "../typing/options.ts";
import { structuresOf } from "./csv_files.ts";
import { largeRows } from "./csv_large.ts";
import { CSV_RULES, type CsvOptions } from "./csv_options.ts";
import { type RegularRows, regularRows } from "./csv_rows.ts";
import type { PlainType } from "./csv_scanner.ts";
import { defaultName } from "./csv_structure.ts";
import { UNUSED } from "./csv_text.ts";
import { looksPacked } from "./file_kind.ts";
import { withPartitions } from "./partitions.ts";
import { actOf, asBuffer, joinBytes, partsOf, type Source } from "./source.ts";

const COMMA = 44;
const BYTE_ORDER_MARK = Uint8Array.of(0xef, 0xbb, 0xbf);

const DTYPES: Readonly<Record<PlainType, pl.DataType>> = {
  integer: pl.Int64,
  double: pl.Float64,
  text: pl.String,
};

/**
 * Reads a CSV file as people and spreadsheets save it, from a path, a URL or a folder of parts.
 *
 * It finds the encoding, the separator, the header, the decimal mark and each column's
 * type, unpacks gzip and zip, and reads ARFF too. What is ambiguous or broken is named with
 * its line. Every guess has an option that overrides it.
 *
 * @example A German spreadsheet's export
 * ```ts
 * import assert from "node:assert/strict";
 * import { readCsv } from "@dendro/dendro";
 *
 * const path = await Deno.makeTempFile();
 * await Deno.writeTextFile(path, "Ort;Preis\nKöln;1.234,5\nBonn;NA\n");
 * assert.deepEqual(await (await readCsv(path)).collect(), [
 *   { Ort: "Köln", Preis: 1234.5 },
 *   { Ort: "Bonn", Preis: null },
 * ]);
 * ```
 */
export function readCsv(
  source: Source,
  options: CsvOptions = {},
): Promise<Dataset> {
  return action(async () => {
    checkOptions("read CSV", options, CSV_RULES);
    const all = await partsOf(source);
    // Spark leaves an empty file for a task that had no rows.
    const filled = all.filter(({ size }) => size !== 0);
    const parts = filled.length > 0 ? filled : [all[0]];
    const rows = (parts.length === 1 && largeRows(parts[0], options)) ||
      regularRows(await structuresOf(parts, options), parts);
    const table = readTable(rows, actOf(source));
    return Dataset.ofTable(withPartitions(table, parts, rows.heights));
  });
}

function readTable(rows: RegularRows, act: string): Table {
  const { structure, scanner, placeOf } = rows, { options } = structure.text;
  const names = structure.names.map((name, column) =>
    name || defaultName(column)
  );
  checkLimit(act, "cellsInMemory", scanner.numRows * names.length, "the file");

  const planned = names.map((name, column): PlainType => {
    const type = scanner.typeOf(column), chosen = chosenType(name, options);
    const isOverruled = (chosen && chosen !== type) ||
      (options.decimal === "," && type === "double");
    return isOverruled ? "text" : type;
  });
  const { columns, types } = parse(rows, planned, act);
  const typed = typeColumns(
    names.flatMap((name, column) =>
      types[column] === "text"
        ? { name, series: columns[column], isTidy: scanner.isTidy(column) }
        : []
    ),
    names,
    options,
    { act, placeOf },
    {
      provenMark: types.includes("double") ? "." : undefined,
      usualMark: structure.text.sep === COMMA || structure.text.isSpaced
        ? "."
        : undefined,
      writesNA: types.some((type, column) =>
        type !== "text" && scanner.holdsNA(column)
      ),
    },
  );
  const nullValues = new NullValues(options);
  const kept = names.flatMap((name, index) => {
    const column = typed.get(name) ?? new ScalarColumn(
      nullValues.removeFrom(columns[index]),
      scanner.holdsNA(index) ? { missingWord: "NA" } : {},
    );
    // A separator at the end of each line leaves a column with no name and no values.
    const isVoid = !structure.names[index] &&
      column.series.nullCount() === column.length;
    return isVoid ? [] : [[name, column] as const];
  });
  return new Table(scanner.numRows, new Map(kept));
}

/** Lets Polars parse the rows: as `planned` if it can, and else with text for doubles. */
function parse(
  rows: RegularRows,
  planned: readonly PlainType[],
  act: string,
): { columns: pl.Series[]; types: readonly PlainType[] } {
  const { records, structure: { header, text: { sep, quote } } } = rows;
  const keyed = planned.map((type, column) => [`c${column}`, type] as const);
  const options = {
    hasHeader: false,
    inferSchemaLength: 0,
    raiseIfEmpty: false,
    sep: String.fromCharCode(sep),
    quoteChar: quote === UNUSED ? "" : String.fromCharCode(quote),
    schema: Object.fromEntries(keyed.map(([key, type]) => [key, DTYPES[type]])),
    nullValues: Object.fromEntries(
      keyed.filter(([, type], column) =>
        type !== "text" && rows.scanner.holdsNA(column)
      ).map(([key]) => [key, "NA"]),
    ),
    // Each thread cuts every column into pieces, which in a wide file cost more than the values.
    ...planned.length > rows.scanner.numRows &&
      { numThreads: 1, rechunk: true },
  };
  try {
    const frame = typeof records === "string"
      ? pl.readCSV(records, { ...options, skipRows: header ? 1 : 0 })
        .head(rows.scanner.numRows)
      : pl.readCSV(asBuffer(unlikePacked(records)), options);
    if (frame.height !== rows.scanner.numRows) {
      throw new Error("the file changed while it was read; read it again");
    }
    return { columns: seriesIn(frame), types: planned };
  } catch (cause) {
    // A cell such as "1.2.3" looks like a number to the scanner, yet is none.
    if (planned.includes("double")) {
      const types = planned.map((type) => type === "double" ? "text" : type);
      return parse(rows, types, act);
    }
    throw new DendroError(`Cannot ${act}: ${messageOf(cause)}`, { cause });
  }
}

function unlikePacked(records: Uint8Array): Uint8Array {
  return looksPacked(records) ? joinBytes([BYTE_ORDER_MARK, records]) : records;
}
