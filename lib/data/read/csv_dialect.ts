// Finds the characters that shape a CSV file: its separator and its quote.

import { range } from "../../common/arrays.ts";
import { DendroError, quote } from "../../common/error.ts";
import { isNumber } from "../typing/numbers.ts";
import type { CsvOptions } from "./csv_options.ts";
import { BYTES_SAMPLED, type CsvRecord, CsvText } from "./csv_text.ts";
import { afterLineEnd, CR, LF, lineEnd } from "./lines.ts";
import { textOf } from "./source.ts";

/** On a tie the earlier wins: commas are often part of a value, and the others seldom are. */
const SEPARATORS = ["\t", ";", "|", ","];
const TAB = 9, SPACE = 32, APOSTROPHE = 39;

/** A file's text with its dialect, and where it starts below the lines that are to be skipped. */
export function findDialect(
  bytes: Uint8Array,
  options: CsvOptions,
  act: string,
): { text: CsvText; top: number } {
  // Excel's hint, which counts as a line above the table.
  const hint = /^"?sep=(.)"?[\r\n]/i.exec(textOf(bytes, "latin1", 0, 10));
  const numSkipped = options.skipRows ?? +!!hint;
  const top = startOfLine(bytes, numSkipped);
  const head = bytes.subarray(top, top + BYTES_SAMPLED);
  const given = options.sep ?? hint?.[1];
  let sep = given ?? findSeparator(head, options);
  if (sep === (options.quote ?? '"')) {
    throw new DendroError(
      `Cannot ${act}: sep and quote are both ${quote(sep)}; change one`,
    );
  }
  const isSpaced = given === undefined
    ? isSeparatedBySpaces(head, { ...options, sep })
    : given === " " && isAligned(head, options);
  if (isSpaced) {
    bytes = spacesToTabs(bytes, options);
    sep = "\t";
  }
  const start = startOfLine(bytes, numSkipped);
  const dialect = withQuote(bytes.subarray(start), { ...options, sep });
  return {
    text: new CsvText(bytes, { ...dialect, isSpaced }, act),
    top: start,
  };
}

function startOfLine(bytes: Uint8Array, numSkipped: number): number {
  let at = 0;
  for (let n = numSkipped; n > 0 && at < bytes.length; n--) {
    at = afterLineEnd(bytes, lineEnd(bytes, at));
  }
  return at;
}

function sampleOf(head: Uint8Array, options: CsvOptions): CsvRecord[] {
  return new CsvText(head, options, "").sample(0);
}

/** The commonest number and how often it comes. On a tie, the larger. */
export function commonest(
  numbers: readonly number[],
): { value: number; count: number } {
  return [...Map.groupBy(numbers, (number) => number)]
    .map(([value, { length }]) => ({ value, count: length }))
    .sort((a, b) => b.count - a.count || b.value - a.value)[0] ??
    { value: 0, count: 0 };
}

function usualWidth(
  sample: readonly CsvRecord[],
): { value: number; count: number } {
  return commonest(
    sample.filter(({ fault, width }) => !fault && width > 1)
      .map(({ width }) => width),
  );
}

/** The separator that cuts the most lines into the same number of cells. */
function findSeparator(head: Uint8Array, options: CsvOptions): string {
  const scores = SEPARATORS.map((sep) => {
    const sample = sampleOf(head, { ...options, sep });
    const { count } = usualWidth(sample);
    // A separator that is in few lines, and not in the first, is part of some values.
    return count > sample.length / 2 || sample[0]?.width > 1 ? count : 0;
  });
  const best = Math.max(...scores);
  return best > 0 ? SEPARATORS[scores.indexOf(best)] : ",";
}

/** Whether runs of spaces make a better table than `options.sep`, the best of the others. */
function isSeparatedBySpaces(head: Uint8Array, options: CsvOptions): boolean {
  if (!head.includes(SPACE) && options.sep !== "\t") return false;
  const spaced = sampleOf(spacesToTabs(head, options), {
    ...options,
    sep: "\t",
  });
  const { value: width, count } = usualWidth(spaced);
  const index = spaced.findIndex((record) => record.width === width);
  const rows = spaced.slice(index);
  if (count < 2 || count < 0.8 * rows.length || count <= index) return false;
  // A short first line is the header of one column, such as "name" above "Ann Lee".
  const [first] = spaced;
  const hasShortHeader = index === 1 && first.end === rows[0].start &&
    !first.cells[0]?.startsWith("#");
  const numNumbers = countNumberColumns(rows);
  const isSure =
    numNumbers > 2 && !rows[0].cells.every((cell) => /^\d+$/.test(cell)) ||
    hasRowNames(first, rows) && rows[0].cells[0] === "1";
  if (hasShortHeader && !isSure) return false;

  const plain = sampleOf(head, options).slice(index), usual = usualWidth(plain);
  const numPlain = countNumberColumns(plain);
  if (usual.count <= plain.length / 2) {
    return numPlain === 0 && (numNumbers > 0 || width > 2 && count > 2) ||
      // Some lines of whole numbers look like one, such as "5 120".
      plain.some(({ cells }) => !isNumber(cells[0] ?? "")) && numNumbers > 1;
  }
  // The separator is in values, such as decimal commas, if the header has none.
  if (options.sep !== "\t") return plain[0].width === 1 && numNumbers > 0;
  const hasDoubledTabs = count === rows.length &&
    plain.some(({ cells }) => cells.length > width);
  return hasDoubledTabs && usual.value === width ||
    width > usual.value && numNumbers > numPlain + 1 &&
      plain.some(({ cells }) => cells.some(isSeveralNumbers));
}

/** Such as `18.0  8  307`, but not the date `31 Jan 2021`. */
function isSeveralNumbers(cell: string): boolean {
  const words = cell.split(/ +/);
  return words.length > 1 && words.every(isNumber);
}

/** Whether a header lacks a name for the first column, as R writes it. */
export function hasRowNames(
  header: CsvRecord,
  rows: readonly CsvRecord[],
): boolean {
  return rows.length > 0 &&
    rows.every(({ width }) => width === header.width + 1);
}

function countNumberColumns(records: readonly CsvRecord[]): number {
  const some = records.slice(-10);
  return range(Math.min(some[0]?.width ?? 0, 100)).filter((column) =>
    2 * some.filter(({ cells }) => isNumber(cells[column] ?? "")).length >=
      some.length
  ).length;
}

/** Whether two spaces together are one gap, and not the sign of an empty cell between them. */
function isAligned(head: Uint8Array, options: CsvOptions): boolean {
  const single = sampleOf(head, options);
  const runs = sampleOf(spacesToTabs(head, options), { ...options, sep: "\t" });
  return single.some(({ cells }) => cells.includes("")) &&
    usualWidth(runs).count >= usualWidth(single).count;
}

/** Text with one tab for each run of spaces and tabs between cells. Its lines stay where they are. */
function spacesToTabs(bytes: Uint8Array, options: CsvOptions): Uint8Array {
  const quotes = new TextEncoder().encode(options.quote ?? `"'`);
  const out = new Uint8Array(bytes.length);
  // R writes a backslash. If the option is not given, a later message asks for it.
  const escape = (options.escape ?? "\\").charCodeAt(0);
  const isGap = (at: number): boolean =>
    bytes[at] === SPACE || bytes[at] === TAB;
  const endsLine = (at: number): boolean =>
    at >= bytes.length || bytes[at] === LF || bytes[at] === CR;
  /** The quote that closes the one at `open`; `open` itself if none does. */
  const closing = (open: number): number => {
    const quote = bytes[open];
    let spansLines = false;
    for (let at = open + 1; at < bytes.length; at++) {
      const byte = bytes[at];
      if ((byte === quote || byte === escape) && bytes[at + 1] === quote) at++;
      else if (byte === quote) {
        if (isGap(at + 1) || endsLine(at + 1)) return at;
        if (spansLines) break;
      } else if (endsLine(at)) {
        if (quote === APOSTROPHE) break;
        spansLines = true;
      }
    }
    return open;
  };
  let length = 0, isFirstCell = true;
  for (let at = 0; at < bytes.length;) {
    if (isGap(at)) at++;
    else if (endsLine(at)) {
      out[length++] = bytes[at++];
      isFirstCell = true;
    } else {
      const last = quotes.includes(bytes[at]) ? closing(at) : at;
      if (!isFirstCell) out[length++] = TAB;
      isFirstCell = false;
      while (at <= last || !(isGap(at) || endsLine(at))) {
        out[length++] = bytes[at++];
      }
    }
  }
  return out.subarray(0, length);
}

/** The options with `'` as the quote, if that is around most cells of a column or of the header. */
function withQuote(bytes: Uint8Array, options: CsvOptions): CsvOptions {
  const head = bytes.subarray(0, BYTES_SAMPLED);
  if (options.quote !== undefined || options.sep === "'") return options;
  const text = textOf(head, "latin1", 0, 1 << 16);
  if (!text.includes("'")) return options;
  const single = {
    ...options,
    quote: "'",
    escape: options.escape ?? (text.includes("\\'") ? "\\" : undefined),
  };
  const quoted = sampleOf(head, single);
  const bare = sampleOf(head, { ...options, quote: "" });
  const opens = (quote: string) => (cell = "") => cell.startsWith(quote);
  if (
    quoted.some(({ fault, cells }) => fault || cells.some(opens("'"))) ||
    bare.some(({ cells }) => cells.some(opens('"')))
  ) return options;
  const isQuoted = (column: number): boolean =>
    2 * bare.filter(({ cells }) => opens("'")(cells[column])).length >=
      bare.length;
  const isLikely = bare[0]?.cells.every(opens("'")) ||
    range(bare[0]?.width ?? 0).some(isQuoted) ||
    usualWidth(quoted).count > usualWidth(bare).count;
  return isLikely ? single : options;
}
