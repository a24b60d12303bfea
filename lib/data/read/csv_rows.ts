import { range, sum } from "../../common/arrays.ts";
import { counted } from "../../common/error.ts";
import { checkLimit } from "../../common/limits.ts";
import { notice } from "../../common/notice.ts";
import type { CsvStructure } from "./csv_structure.ts";
import { CsvScanner } from "./csv_scanner.ts";
import { type CsvRecord, type CsvText, UNUSED } from "./csv_text.ts";
import { CR, LF, lineEnd } from "./lines.ts";
import { asBuffer, inPart, joinBytes, type Part } from "./source.ts";

/** Mended lines are turned into bytes this many characters at a time. */
const BATCH_LENGTH = 1 << 20;
const SPACE = 32;

/** A table's rows in a form that Polars reads right, and what scanning them showed. */
export interface RegularRows {
  /** That of the first file. */
  readonly structure: CsvStructure;
  readonly scanner: CsvScanner;
  /** How many rows each file has. */
  readonly heights: readonly number[];
  /** The records alone, or the path of a file that has them below its header. */
  readonly records: Uint8Array | string;
  /** Such as `line 4`. */
  placeOf(row: number): string;
}

/** Clean files' own bytes; else copies with the irregular records mended or dropped. */
export function regularRows(
  files: readonly CsvStructure[],
  parts: readonly Part[],
): RegularRows {
  const [structure] = files, { text, names } = structure;
  let blocks = files.map(({ text, start }) => text.bytes.subarray(start));
  let scanner = new CsvScanner(text, names.length);
  let heights = heightsOf(blocks, scanner);
  const hadRepeats = (!heights || isAllText(scanner)) &&
    files.map(blankRepeatedHeaders).includes(true);
  if (!heights || hadRepeats) {
    blocks = files.map((file) => mended(file, scanner));
    const { sep, quote } = text;
    scanner = new CsvScanner(
      { sep, quote, escape: quote, comment: UNUSED },
      names.length,
    );
    heights = heightsOf(blocks, scanner)!;
  }
  checkLimit(
    text.act,
    "fileBytes",
    sum(blocks.map(({ length }) => length)),
    "the table",
  );
  return {
    structure,
    scanner,
    heights,
    records: joinBytes(
      blocks.flatMap((block, i) =>
        i === blocks.length - 1 || block.length === 0 || block.at(-1) === LF
          ? [block]
          : [block, Uint8Array.of(LF)]
      ),
    ),
    placeOf: (row) =>
      inPart(parts, heights, row, (part, row) => placeOfRow(files[part], row)),
  };
}

/** How many records each block has; `undefined` unless all are regular. */
function heightsOf(
  blocks: readonly Uint8Array[],
  scanner: CsvScanner,
): number[] | undefined {
  const heights = [];
  for (const block of blocks) {
    const before = scanner.numRows;
    if (scanner.skipRegular(block, 0) < block.length) return undefined;
    heights.push(scanner.numRows - before);
  }
  return heights;
}

/** Whether no column is plain numbers, as none is if the header comes again among the rows. */
export function isAllText(scanner: CsvScanner): boolean {
  return range(scanner.width).every((column) =>
    scanner.typeOf(column) === "text"
  );
}

/** Turns the copies of the header that joining files leaves into blank lines. Tells if there were any. */
function blankRepeatedHeaders({ text, header, start }: CsvStructure): boolean {
  if (!header || header.cells.length < 2) return false;
  const bytes = asBuffer(text.bytes);
  const line = bytes.subarray(header.start, lineEnd(bytes, header.start));
  let first: number | undefined;
  for (let at = start; (at = bytes.indexOf(line, at)) >= 0; at += line.length) {
    const isWholeLine = [LF, CR].includes(bytes[at - 1]) &&
      lineEnd(bytes, at) === at + line.length;
    if (!isWholeLine) continue;
    first ??= at;
    bytes.fill(SPACE, at, at + line.length);
  }
  if (first === undefined) return false;
  notice(
    `${text.placeOf({ start: first })} repeats the header, so such lines are ` +
      "skipped; pass { header: false } if they are data",
  );
  return true;
}

/** The line on which a row starts. */
export function placeOfRow(
  { text, start, names }: CsvStructure,
  row: number,
): string {
  const scanner = new CsvScanner(text, names.length);
  for (let at = start;; scanner.numRows++) {
    at = scanner.skipRegular(text.bytes, at, row);
    const record = text.records(at).next().value!;
    if (scanner.numRows === row) return text.placeOf(record);
    at = record.end;
  }
}

function mended(
  { text, start, names }: CsvStructure,
  scanner: CsvScanner,
): Uint8Array {
  const numNamed = names.findLastIndex(Boolean) + 1 || names.length;
  const pieces: Uint8Array[] = [];
  let lines = "", firstShort: CsvRecord | undefined, numShort = 0;
  let numBytes = 0;
  const add = (piece: Uint8Array): void => {
    // Short rows grow when they are filled out, and under a wide header they grow a lot.
    checkLimit(text.act, "fileBytes", numBytes += piece.length, "the table");
    pieces.push(piece);
  };
  const flush = (): void => {
    add(new TextEncoder().encode(lines));
    lines = "";
  };
  for (let at = start; at < text.bytes.length;) {
    const end = scanner.skipRegular(text.bytes, at);
    if (end > at || lines.length > BATCH_LENGTH) {
      flush();
      add(text.bytes.subarray(at, end));
    }
    const record = text.recordAt(end);
    at = record.end;
    if (record.cells.length === 0 && !record.fault) continue;
    lines += regularLine(text, record, names.length);
    if (record.width < numNamed) {
      firstShort ??= record;
      numShort++;
    }
  }
  flush();
  if (firstShort) {
    const more = numShort > 1
      ? `, and ${counted(numShort - 1, "more row is", "more rows are")} short`
      : "";
    notice(
      `${
        text.placeOf(firstShort)
      } has ${firstShort.width} of the ${numNamed} cells${more}; ` +
        "the last ones are read as missing",
    );
  }
  return joinBytes(pieces);
}

function regularLine(text: CsvText, record: CsvRecord, width: number): string {
  if (record.fault) throw text.refusal(record, record.fault);
  if (record.cells.length > width) {
    throw text.refusal(
      record,
      `has ${record.cells.length} cells where the table has ${
        counted(width, "column")
      }; ` +
        "put quotes around a value that holds the separator, or pass sep or skipRows " +
        "if the separator or the header was mistaken",
    );
  }
  if (text.isSpaced && record.width < width) {
    throw text.refusal(
      record,
      `has ${record.width} of the ${width} cells, and spaces do not show which are missing; ` +
        "write NA for each missing value, or pass sep if spaces are not the separator",
    );
  }
  const sep = String.fromCharCode(text.sep),
    quote = String.fromCharCode(text.quote);
  const cells = range(width).map((column) => {
    const cell = record.cells[column] ?? "";
    const needsQuotes = text.quote !== UNUSED &&
      ((column === 0 && !record.cells.some(Boolean)) ||
        [sep, quote, "\n", "\r"].some((character) => cell.includes(character)));
    return needsQuotes
      ? quote + cell.split(quote).join(quote + quote) + quote
      : cell;
  });
  return `${cells.join(sep)}\n`;
}
