import { checkOptions } from "../../common/options.ts";
import pl from "../pl.ts";
import { range } from "../../common/arrays.ts";
import { DendroError, messageOf } from "../../common/error.ts";
import { checkLimit } from "../../common/limits.ts";
import { Dataset } from "../dataset.ts";
import { seriesIn } from "../polars_internals.ts";
import { ScalarColumn } from "../scalar_column.ts";
import { Table } from "../table.ts";
import { typeColumns } from "../typing/columns.ts";
import { chosenType } from "../typing/options.ts";
import {
  type CsvStructure,
  defaultName,
  findStructure,
} from "./csv_structure.ts";
import { CSV_RULES, type CsvOptions } from "./csv_options.ts";
import { type RegularRows, regularRows } from "./csv_rows.ts";
import type { PlainType } from "./csv_scanner.ts";
import { type CsvText, UNUSED } from "./csv_text.ts";
import { toUtf8 } from "./encoding.ts";
import { refuseOtherKinds } from "./file_kind.ts";
import {
  actOf,
  asBuffer,
  bytesOf,
  joinBytes,
  partsOf,
  type Source,
} from "./source.ts";

const COMMA = 44, LETTER_X = 120, SPACE = 32;

/** After an "x", these make Polars take the text for a zlib stream. */
const ZLIB_SECOND_BYTES = [0x01, 0x5e, 0xda];

const DTYPES: Readonly<Record<PlainType, pl.DataType>> = {
  integer: pl.Int64,
  double: pl.Float64,
  text: pl.String,
};

/**
 * Reads a CSV file as people and spreadsheets save it, from a path or a URL.
 *
 * It finds the encoding, the separator, the header, the decimal mark and each column's
 * type, and unpacks gzip. What is ambiguous or broken is named with its line. Every guess
 * has an option that overrides it.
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
export async function readCsv(
  source: Source,
  options: CsvOptions = {},
): Promise<Dataset> {
  checkOptions("read CSV", options, CSV_RULES);
  const [part, ...others] = await partsOf(source), { act } = part;
  if (others.length > 0) {
    throw new DendroError(
      `Cannot ${actOf(source)}: it is a folder of ${
        others.length + 1
      } files; give the path of one`,
    );
  }
  const bytes = await bytesOf(part);
  refuseOtherKinds(bytes, act);
  const structure = findStructure(
    await toUtf8(bytes, options.encoding, act),
    options,
    act,
  );
  return Dataset.ofTable(readTable(structure, options));
}

function readTable(structure: CsvStructure, options: CsvOptions): Table {
  const { text, start } = structure, { act } = text;
  const names = structure.names.map((name, column) =>
    name || defaultName(column)
  );
  const rows = regularRows(structure), { scanner } = rows;
  checkLimit(act, "cellsInMemory", scanner.numRows * names.length, "the file");

  const planned = names.map((name, column): PlainType => {
    const type = scanner.typeOf(column);
    const isOverruled = chosenType(name, options) ||
      options.nullValue !== undefined ||
      (options.decimal === "," && type === "double");
    return isOverruled ? "text" : type;
  });
  const { columns, types } = parse(rows, text, planned);
  const texts = range(names.length).filter((column) =>
    types[column] === "text"
  );
  const typed = typeColumns(
    new Map(texts.map((column) => [names[column], columns[column]])),
    names,
    options,
    {
      act,
      placeOf: (row) =>
        text.placeOf(text.records(start).drop(row).next().value!),
    },
    {
      provenMark: types.includes("double") ? "." : undefined,
      usualMark: text.sep === COMMA ? "." : undefined,
      writesNA: types.some((type, column) =>
        type !== "text" && scanner.holdsNA(column)
      ),
    },
  );
  const kept = names.flatMap((name, column) => {
    const series = typed.get(name) ?? columns[column];
    // A separator at the end of each line leaves a column with no name and no values.
    const isVoid = !structure.names[column] &&
      series.nullCount() === series.length;
    return isVoid
      ? []
      : [[name, new ScalarColumn(series, { isCleaned: true })] as const];
  });
  return new Table(scanner.numRows, new Map(kept));
}

/** Lets Polars parse the rows: as `planned` if it can, and else all as text. */
function parse(
  rows: RegularRows,
  text: CsvText,
  planned: readonly PlainType[],
): { columns: pl.Series[]; types: readonly PlainType[] } {
  const looksPacked = rows.bytes[0] === LETTER_X &&
    ZLIB_SECOND_BYTES.includes(rows.bytes[1]);
  const bytes = looksPacked
    ? joinBytes([Uint8Array.of(SPACE), rows.bytes])
    : rows.bytes;
  const keyed = planned.map((type, column) => [`c${column}`, type] as const);
  try {
    const frame = pl.readCSV(asBuffer(bytes), {
      hasHeader: false,
      inferSchemaLength: 0,
      raiseIfEmpty: false,
      sep: String.fromCharCode(text.sep),
      quoteChar: text.quote === UNUSED ? "" : String.fromCharCode(text.quote),
      schema: Object.fromEntries(
        keyed.map(([key, type]) => [key, DTYPES[type]]),
      ),
      nullValues: Object.fromEntries(
        keyed.filter(([, type], column) =>
          type !== "text" && rows.scanner.holdsNA(column)
        )
          .map(([key]) => [key, "NA"]),
      ),
    });
    return { columns: seriesIn(frame), types: planned };
  } catch (cause) {
    // A cell such as "1.2.3" has only a number's characters, yet is none.
    if (planned.includes("double")) {
      return parse(
        rows,
        text,
        planned.map((type) => type === "double" ? "text" : type),
      );
    }
    throw new DendroError(`Cannot ${text.act}: ${messageOf(cause)}`, { cause });
  }
}
