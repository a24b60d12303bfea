// Finds the table within a CSV file: its header, and what stands around it.

import { range } from "../../common/arrays.ts";
import { counted, DendroError, quote, quoteAll } from "../../common/error.ts";
import { isMissingWord } from "../typing/cells.ts";
import { isBoolean } from "../typing/columns.ts";
import { isDay } from "../typing/date_text.ts";
import { isNumber } from "../typing/numbers.ts";
import { commonest, findDialect, hasRowNames } from "./csv_dialect.ts";
import type { CsvOptions } from "./csv_options.ts";
import { BYTES_SAMPLED, type CsvRecord, type CsvText } from "./csv_text.ts";
import { CR, LF } from "./lines.ts";
import { textOf } from "./source.ts";

export interface CsvStructure {
  /** The file up to the table's end. */
  readonly text: CsvText;
  readonly header?: CsvRecord;
  /** Where the first row of data starts. */
  readonly start: number;
  /** A name for each column; "" where there is none. */
  readonly names: readonly string[];
  /** What was skipped or guessed, for the user to hear. */
  readonly notices: readonly string[];
}

const TOTAL =
  /^((grand )?totals?|sum|summe|gesamt|totale?|合计|合計|итого):?$/i;

export function findStructure(
  bytes: Uint8Array,
  options: CsvOptions,
  act: string,
): CsvStructure {
  const { text, top } = findDialect(bytes, options, act);
  const sample = text.sample(top), notices: string[] = [];
  if (sample.length === 0) {
    throw new DendroError(
      `Cannot ${act}: the file is empty${
        top > 0 ? " below the lines skipped" : ""
      }; ` +
        "it needs at least a header",
    );
  }
  const numTitles = options.skipRows === undefined ? countTitles(sample) : 0;
  const [written, ...rest] = sample.slice(numTitles);
  if (written.fault) throw text.refusal(written, written.fault);
  const first = hasRowNames(written, rest) && !written.cells.some(isValue) &&
      (text.isSpaced || startWithRowNumbers(text, rest))
    ? { ...written, cells: ["", ...written.cells], width: written.width + 1 }
    : written;
  if (numTitles > 0) {
    const title = sample[0].cells.join(text.isSpaced ? " " : text.options.sep);
    notices.push(
      `the table starts at ${text.placeOf(first)}, so ${quote(title)} ` +
        "and any other lines above it are skipped; pass skipRows to choose another start",
    );
  }
  const hasHeader = options.header ?? !isData(first, rest);
  if (!hasHeader && options.header === undefined && !options.names) {
    notices.push(
      `${
        text.placeOf(first)
      } looks like data, so the columns are named _c0, _c1, …; ` +
        "pass names, or { header: true } if it is a header",
    );
  }
  if (options.sep === undefined && hasSpacesInOneColumn(sample)) {
    notices.push(
      'the file is read as one column of text; pass { sep: " " } if spaces separate its columns',
    );
  }
  const names = namesOf(text, first, hasHeader, options.names, notices);
  let start = hasHeader ? first.end : first.start;
  const { skipRowsAfterHeader = +(hasHeader && isRule(rest[0])) } = options;
  for (const record of text.records(start).take(skipRowsAfterHeader)) {
    start = record.end;
  }
  const { end, footer } = findEnd(
    text,
    start,
    names.length,
    options.skipFooter,
  );
  if (footer && options.skipFooter === undefined) {
    notices.push(
      `the table ends above ${text.placeOf(footer)}, ${
        quote(footer.cells.join(", "))
      }; ` +
        "pass { skipFooter: 0 } if that is data",
    );
  }
  return {
    text: text.over(text.bytes.subarray(0, end)),
    header: hasHeader ? first : undefined,
    start,
    names,
    notices,
  };
}

function hasSpacesInOneColumn(sample: readonly CsvRecord[]): boolean {
  return sample.length > 2 &&
    sample.every(({ cells, width }) => width === 1 && cells[0]?.includes(" "));
}

/** Whether each record starts with a whole number in quotes, as R writes the rows' names. */
function startWithRowNumbers(
  text: CsvText,
  rows: readonly CsvRecord[],
): boolean {
  return rows.some(({ cells, width }) => cells.length === width) &&
    rows.every(({ start, cells }) =>
      text.bytes[start] === text.quote && /^\d+$/.test(cells[0])
    );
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
  if (differsOnlyInGaps(sample[0], sample[index])) return 0;
  // A short line right above data is its header, and the rows have too many cells.
  const above = sample[index - 1], { start, cells } = sample[index];
  const isShortHeader = above.end === start &&
    !/^(#|```)/.test(above.cells[0]) &&
    (above.cells.length > 1 || (usual === 2 && cells.some(isValue)));
  return isShortHeader ? index - 1 : index;
}

/** Whether a record is a row like `row`, with values in the same places, but its last cells empty. */
function differsOnlyInGaps(
  { cells, width }: CsvRecord,
  row: CsvRecord,
): boolean {
  return width === row.width && cells.some(isValue) &&
    cells.every((cell, i) => !cell || isValue(cell) === isValue(row.cells[i]));
}

/** Whether a cell is a number, a date or a boolean, as no ordinary column name is. */
function isValue(cell = ""): boolean {
  return isNumber(cell) || isDay(cell) || isBoolean(cell);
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

/** Whether a first record has values wherever those below it have, or the same words. */
function isData(first: CsvRecord, below: readonly CsvRecord[]): boolean {
  const { cells } = first;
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
    (values.some(isDay) && !below.some((record) => record.cells.some(isDay)));
  return !hasName && (!areNames || recursBelow(first, below));
}

/** Whether a record's cells come again in their columns, as categories do and names do not. */
function recursBelow(first: CsvRecord, below: readonly CsvRecord[]): boolean {
  // Files that were joined repeat their whole header, but not in most of their lines.
  const others = below.filter(({ cells }) => `${cells}` !== `${first.cells}`);
  if (below.length > 2 * others.length + 2) return true;
  const columns = first.cells.slice(0, 100).map((cell, column) => {
    const values = new Set(others.map(({ cells }) => cells[column]));
    const recurs = cell !== "" && values.has(cell);
    return { recurs, repeats: recurs || 2 * values.size <= others.length };
  });
  const count = columns.filter(({ recurs }) => recurs).length;
  return count > 1 &&
    2 * count > columns.filter(({ repeats }) => repeats).length;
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
  notices: string[],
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
  const keys = names.map((name, column) => name || defaultName(column));
  const taken = new Set(keys), counts = new Map<string, number>();
  const renamed: string[] = [];
  keys.forEach((key, column) => {
    let count = (counts.get(key) ?? 0) + 1;
    if (count > 1) {
      if (given) {
        throw text.refusal(
          first,
          `would have two columns named ${
            quote(key)
          }; give each column a different name in the option names`,
        );
      }
      while (taken.has(`${key}_${count}`)) count++;
      taken.add(names[column] = `${key}_${count}`);
      renamed.push(names[column]);
    }
    counts.set(key, count);
  });
  if (renamed.length > 0) {
    notices.push(
      `${text.placeOf(first)} repeats a name, so later columns are numbered: ` +
        `${quoteAll(renamed)}; pass names to choose others`,
    );
  }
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
): { end: number; footer?: CsvRecord } {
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
  return { end, footer };
}

function isFooter(
  text: CsvText,
  line: CsvRecord,
  start: number,
  width: number,
): boolean {
  const label = line.cells.find(Boolean);
  if (line.start === start || width < 2 || line.fault || !label) return false;
  if (TOTAL.test(label)) {
    // If other rows have the word too, it is a category.
    const end = Math.min(line.start, start + BYTES_SAMPLED);
    return !textOf(text.bytes, "utf8", start, end).includes(label);
  }
  // With a quote in it, the line may be the end of a cell that began further up.
  return line.width === 1 && !isValue(label) && !label.includes('"');
}
