import { range } from "../../common/arrays.ts";
import { counted } from "../../common/error.ts";
import { checkLimit } from "../../common/limits.ts";
import { notice } from "../../common/notice.ts";
import type { CsvStructure } from "./csv_structure.ts";
import { CsvScanner } from "./csv_scanner.ts";
import { type CsvRecord, type CsvText, UNUSED } from "./csv_text.ts";
import { joinBytes } from "./source.ts";

/** Mended lines are turned into bytes this many characters at a time. */
const BATCH_LENGTH = 1 << 20;

/** A table's rows in a form that Polars reads right, and what scanning them showed. */
export interface RegularRows {
  readonly bytes: Uint8Array;
  readonly scanner: CsvScanner;
}

/** A clean file's own bytes; else a copy with the irregular records mended or dropped. */
export function regularRows(structure: CsvStructure): RegularRows {
  const { text, start, names } = structure;
  const scanner = new CsvScanner(text, names.length);
  if (scanner.skipRegular(text.bytes, start) >= text.bytes.length) {
    return { bytes: text.bytes.subarray(start), scanner };
  }
  const bytes = mended(structure, scanner);
  const { sep, quote } = text;
  const again = new CsvScanner(
    { sep, quote, escape: quote, comment: UNUSED },
    names.length,
  );
  again.skipRegular(bytes, 0);
  return { bytes, scanner: again };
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
  const sep = String.fromCharCode(text.sep),
    quote = String.fromCharCode(text.quote);
  const cells = range(width).map((column) => {
    const cell = record.cells[column] ?? "";
    const needsQuotes = text.quote !== UNUSED &&
      [sep, quote, "\n", "\r"].some((character) => cell.includes(character));
    return needsQuotes
      ? quote + cell.split(quote).join(quote + quote) + quote
      : cell;
  });
  return `${cells.join(sep)}\n`;
}
