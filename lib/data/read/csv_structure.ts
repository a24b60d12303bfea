// Finds the table within a CSV file: its separator, its header, and what stands around it.

import { range } from "../../common/arrays.ts";
import { counted, DendroError, quote } from "../../common/error.ts";
import { notice } from "../../common/notice.ts";
import { isMissingWord } from "../typing/cells.ts";
import { isBoolean } from "../typing/columns.ts";
import { isDate } from "../typing/dates.ts";
import { isNumber } from "../typing/numbers.ts";
import type { CsvOptions } from "./csv_options.ts";
import { type CsvRecord, CsvText } from "./csv_text.ts";
import { afterLineEnd, CR, LF, lineEnd } from "./lines.ts";
import { textOf } from "./source.ts";

export interface CsvStructure {
  /** The file up to the table's end. */
  readonly text: CsvText;
  /** Where the first row of data starts. */
  readonly start: number;
  /** A name for each column; "" where there is none. */
  readonly names: readonly string[];
}

/** On a tie the earlier wins: commas are often part of a value, and the others seldom are. */
const SEPARATORS = ["\t", ";", "|", ","];
const RECORDS_SAMPLED = 100;
const BYTES_SAMPLED = 1 << 22;
const TOTAL =
  /^((grand )?totals?|sum|summe|gesamt|totale?|合计|合計|итого):?$/i;

export function findStructure(
  bytes: Uint8Array,
  options: CsvOptions,
  act: string,
): CsvStructure {
  // Excel's hint, which counts as a line above the table.
  const hint = /^"?sep=(.)"?[\r\n]/i.exec(
    textOf(bytes, "latin1", 0, 10),
  );
  let top = 0;
  for (let n = options.skipRows ?? +!!hint; n > 0 && top < bytes.length; n--) {
    top = afterLineEnd(bytes, lineEnd(bytes, top));
  }
  const sep = options.sep ?? hint?.[1] ?? findSeparator(bytes, top, options);
  if (sep === (options.quote ?? '"')) {
    throw new DendroError(
      `Cannot ${act}: sep and quote are both ${quote(sep)}; change one`,
    );
  }
  const whole = new CsvText(bytes, { ...options, sep }, act);
  const sample = sampleOf(whole, top);
  if (sample.length === 0) {
    throw new DendroError(
      `Cannot ${act}: the file is empty${
        top > 0 ? " below the lines skipped" : ""
      }; ` +
        "it needs at least a header",
    );
  }
  const numTitles = options.skipRows === undefined ? countTitles(sample) : 0;
  const [first, ...rest] = sample.slice(numTitles);
  if (first.fault) throw whole.refusal(first, first.fault);
  if (numTitles > 0) {
    notice(
      `the table starts at ${whole.placeOf(first)}, so ${
        quote(sample[0].cells.join(sep))
      } ` +
        "and what else is above it is skipped; pass skipRows to choose another start",
    );
  }
  const hasHeader = options.header ?? !isData(first, rest);
  if (!hasHeader && options.header === undefined && !options.names) {
    notice(
      `${
        whole.placeOf(first)
      } looks like data, so the columns are named _c0, _c1, …; ` +
        "pass names, or { header: true } if it is a header",
    );
  }
  const names = namesOf(whole, first, hasHeader, options.names);
  let start = hasHeader ? first.end : first.start;
  const { skipRowsAfterHeader = +(hasHeader && isRule(rest[0])) } = options;
  for (const record of whole.records(start).take(skipRowsAfterHeader)) {
    start = record.end;
  }
  const end = findEnd(whole, start, names.length, options.skipFooter);
  return {
    text: new CsvText(bytes.subarray(0, end), { ...options, sep }, act),
    start,
    names,
  };
}

function sampleOf(text: CsvText, top: number): CsvRecord[] {
  const sample = [];
  for (const record of text.records(top)) {
    sample.push(record);
    if (sample.length === RECORDS_SAMPLED || record.end > top + BYTES_SAMPLED) {
      break;
    }
  }
  return sample;
}

/** The separator that cuts the most lines into the same number of cells. */
function findSeparator(
  bytes: Uint8Array,
  top: number,
  options: CsvOptions,
): string {
  const head = bytes.subarray(top, top + BYTES_SAMPLED);
  const scores = SEPARATORS.map((sep) => {
    const sample = sampleOf(new CsvText(head, { ...options, sep }, ""), 0);
    const widths = sample.filter((record) => !record.fault && record.width > 1)
      .map((record) => record.width);
    const { count } = commonest(widths);
    // A separator that is in few lines, and not in the first, is part of some values.
    return count > sample.length / 2 || sample[0]?.width > 1 ? count : 0;
  });
  const best = Math.max(...scores);
  return best > 0 ? SEPARATORS[scores.indexOf(best)] : ",";
}

/** The commonest number and how often it comes. On a tie, the larger. */
function commonest(
  numbers: readonly number[],
): { value: number; count: number } {
  return [...Map.groupBy(numbers, (number) => number)]
    .map(([value, { length }]) => ({ value, count: length }))
    .sort((a, b) => b.count - a.count || b.value - a.value)[0] ??
    { value: 0, count: 0 };
}

/** How many records stand above the table: a title, export details, names of column groups. */
function countTitles(sample: readonly CsvRecord[]): number {
  const usual = commonest(sample.map(({ cells }) => cells.length)).value;
  const isHeaderAt = (i: number): boolean =>
    i < sample.length && isSurelyHeader(sample[i], sample.slice(i + 1));
  const index = sample.findIndex(({ cells, fault }, i) => {
    const mayBeTitle = cells.includes("", 1) || cells[0]?.startsWith("#") ||
      cells.length < (sample[i + 1]?.cells.length ?? 0);
    return fault ||
      (cells.length >= usual && !(mayBeTitle && isHeaderAt(i + 1)));
  });
  if (index <= 0) return 0;
  if (isHeaderAt(index)) return index;
  // A short line right above data is its header, and the rows have too many cells.
  const above = sample[index - 1], { start, cells } = sample[index];
  const isShortHeader = above.end === start &&
    !/^(#|```)/.test(above.cells[0]) &&
    (above.cells.length > 1 || (usual === 2 && cells.some(isValue)));
  return isShortHeader ? index - 1 : index;
}

/** Whether a cell is a number, a date or a boolean, as no ordinary column name is. */
function isValue(cell = ""): boolean {
  return isNumber(cell) || isDate(cell) || isBoolean(cell);
}

/** The columns in which most of these records hold values. */
function valueColumns(records: readonly CsvRecord[], width: number): number[] {
  const some = records.slice(0, 10);
  return range(Math.min(width, 100)).filter((column) =>
    some.filter(({ cells }) => isValue(cells[column])).length > some.length / 2
  );
}

function isSurelyHeader(
  { cells }: CsvRecord,
  below: readonly CsvRecord[],
): boolean {
  return cells.every((cell, i) =>
    (cell || i === 0) && !isValue(cell) && !isMissingWord(cell)
  ) &&
    valueColumns(below, cells.length).some((column) => cells[column]);
}

/** Whether a first record has values wherever those below it have. */
function isData({ cells }: CsvRecord, below: readonly CsvRecord[]): boolean {
  const above = valueColumns(below, cells.length).map((column) =>
    cells[column]
  );
  const values = above.filter((cell) => isValue(cell));
  const hasName = above.some((cell) =>
    cell && !isValue(cell) && !isMissingWord(cell)
  );
  // Columns are also named by years, by dates, and by pandas 0, 1, 2, …
  const areNames = values.every((cell) => /^(1[89]|20)\d\d$/.test(cell)) ||
    (values.length > 1 && values.every((cell, i) => cell === `${i}`)) ||
    (values.some(isDate) && !below.some((record) => record.cells.some(isDate)));
  return !hasName && !areNames;
}

/** Whether a record is only dashes, as Markdown and database shells put under a header. */
function isRule(record: CsvRecord | undefined): boolean {
  const cells = record?.cells.filter(Boolean) ?? [];
  return cells.length > 1 && cells.every((cell) => /^[-=:]+$/.test(cell));
}

function namesOf(
  text: CsvText,
  first: CsvRecord,
  hasHeader: boolean,
  given: readonly string[] | undefined,
): readonly string[] {
  if (
    given && (given.length < first.cells.length || given.length > first.width)
  ) {
    throw text.refusal(
      first,
      `has ${
        counted(first.width, "cell")
      }, but names has ${given.length}; give a name for each`,
    );
  }
  const names = range(first.width).map((i) =>
    (given ?? (hasHeader ? first.cells : []))[i] ?? ""
  );
  const seen = new Map<string, number>();
  names.forEach((name, column) => {
    const key = name || defaultName(column), earlier = seen.get(key);
    if (earlier === undefined) return seen.set(key, column);
    throw text.refusal(
      first,
      `would have two columns named ${quote(key)}, numbers ${earlier + 1} and ${
        column + 1
      }; ` +
        "rename one, or pass names with a different one for each column",
    );
  });
  return names;
}

/** Spark's name for a column that has none. */
export function defaultName(column: number): string {
  return `_c${column}`;
}

/** Where the table ends: above blank lines, and above a row of totals or lines of notes. */
function findEnd(
  text: CsvText,
  start: number,
  width: number,
  skipFooter: number | undefined,
): number {
  const { bytes } = text;
  let end = bytes.length, numSkipped = 0, footer: CsvRecord | undefined;
  while (end > start) {
    let lineStart = end -
      (bytes[end - 1] === LF && bytes[end - 2] === CR ? 2 : 1);
    while (
      lineStart > start && bytes[lineStart - 1] !== LF &&
      bytes[lineStart - 1] !== CR
    ) lineStart--;
    const line = text.recordAt(lineStart);
    if (line.cells.length > 0 || line.fault) {
      if (
        skipFooter === undefined
          ? !isFooter(text, line, start, width)
          : numSkipped++ >= skipFooter
      ) break;
      footer = line;
    }
    end = lineStart;
  }
  if (footer && skipFooter === undefined) {
    notice(
      `the table ends above ${text.placeOf(footer)}, ${
        quote(footer.cells.join(", "))
      }; ` +
        "pass { skipFooter: 0 } if that is data",
    );
  }
  return end;
}

function isFooter(
  text: CsvText,
  line: CsvRecord,
  start: number,
  width: number,
): boolean {
  if (line.start === start || width < 2 || line.fault) return false;
  const label = line.cells.find(Boolean)!;
  if (TOTAL.test(label)) {
    // If other rows have the word too, it is a category.
    const end = Math.min(line.start, start + BYTES_SAMPLED);
    return !textOf(text.bytes, "utf8", start, end).includes(label);
  }
  // With a quote in it, the line may be the end of a cell that began further up.
  return line.width === 1 && !isValue(label) && !label.includes('"');
}
