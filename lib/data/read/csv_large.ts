// A large, clean file is scanned a block at a time, and Polars then parses it where it lies.
// Taking all of it into memory first would cost more than the scan.

import { isAscii, isUtf8 } from "node:buffer";
import { resolve } from "node:path";
import { DendroError } from "../../common/error.ts";
import { checkLimit } from "../../common/limits.ts";
import { lazy } from "../../common/lazy.ts";
import { notice } from "../../common/notice.ts";
import { isArff } from "./arff.ts";
import type { CsvOptions } from "./csv_options.ts";
import { isAllText, placeOfRow, type RegularRows } from "./csv_rows.ts";
import { CsvScanner } from "./csv_scanner.ts";
import { type CsvStructure, findStructure } from "./csv_structure.ts";
import { BYTES_SAMPLED } from "./csv_text.ts";
import { markedEncoding, markLength, mayNeedNormalizing } from "./encoding.ts";
import { looksPacked, refuseOtherKinds } from "./file_kind.ts";
import { CR, LF } from "./lines.ts";
import { joinBytes, type Part } from "./source.ts";

const BLOCK_BYTES = 1 << 19;
/** Polars takes any other path for the text of a file. */
const POLARS_PATH = /[^./\\]\.[ct]sv$/;

/** A file's rows, or `undefined` if it is small, or anything in it is irregular or at fault. */
export function largeRows(
  { place, act, size = 0 }: Part,
  options: CsvOptions,
): RegularRows | undefined {
  const isLarge = size > BYTES_SAMPLED + BLOCK_BYTES;
  if (!isLarge || !POLARS_PATH.test(`${place}`) || options.encoding) {
    return undefined;
  }
  checkLimit(act, "fileBytes", size, "the file");
  const path = resolve(`${place}`);
  const scanned = unlessRefused(() => scan(path, size, options, act));
  if (!scanned) return undefined;
  const { structure, scanner } = scanned;
  for (const message of structure.notices) notice(message);
  const whole = lazy(() => {
    const bytes = Deno.readFileSync(path);
    const text = structure.text.over(bytes.subarray(markLength(bytes)));
    return { ...structure, text };
  });
  return {
    structure,
    scanner,
    heights: [scanner.numRows],
    records: path,
    placeOf: (row) => placeOfRow(whole(), row),
  };
}

/** Reading the whole file will meet the same fault, and can name its line. */
function unlessRefused<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    const isOfFile = Object.values(Deno.errors).some((kind) =>
      error instanceof kind
    );
    if (error instanceof DendroError || isOfFile) return undefined;
    throw error;
  }
}

function scan(
  path: string,
  size: number,
  options: CsvOptions,
  act: string,
): { structure: CsvStructure; scanner: CsvScanner } | undefined {
  using file = Deno.openSync(path);
  const read = (start: number, into: Uint8Array): Uint8Array => {
    file.seekSync(start, Deno.SeekMode.Start);
    return into.subarray(0, file.readSync(into) ?? 0);
  };
  const head = wholeLines(read(0, new Uint8Array(BYTES_SAMPLED)));
  const isText = isPlain(head) && !looksPacked(head) && !isArff(head) &&
    (markedEncoding(head, act) ?? "utf-8") === "utf-8";
  if (!isText) return undefined;
  refuseOtherKinds(head, act);

  const buffer = new Uint8Array(BLOCK_BYTES), skipped = markLength(head);
  const tail = read(size - BLOCK_BYTES, buffer);
  const ends = joinBytes([
    head.subarray(skipped),
    tail.subarray(tail.indexOf(LF) + 1),
  ]);
  const structure = findStructure(ends, options, act);
  const { text, start, names, header } = structure;
  const below = ends.subarray(text.bytes.length);
  const isBare = !text.isSpaced && start === (header?.end ?? 0) &&
    new CsvScanner(text, names.length).skipRegular(ends, 0, +!!header) ===
      start &&
    below.every((byte) => byte === LF || byte === CR);
  if (!isBare) return undefined;

  const scanner = new CsvScanner(text, names.length), end = size - below.length;
  for (let at = skipped + start; at < end;) {
    const block = read(at, buffer.subarray(0, end - at));
    const lines = at + block.length < end ? wholeLines(block) : block;
    // A record that a block cuts within its quotes is left for the next block.
    const length = isPlain(lines) ? scanner.skipRegular(lines, 0) : 0;
    if (length === 0) return undefined;
    at += length;
  }
  return isAllText(scanner) ? undefined : { structure, scanner };
}

function wholeLines(bytes: Uint8Array): Uint8Array {
  return bytes.subarray(0, bytes.lastIndexOf(LF) + 1);
}

function isPlain(bytes: Uint8Array): boolean {
  return isAscii(bytes) || (isUtf8(bytes) && !mayNeedNormalizing(bytes));
}
