import type { Buffer } from "node:buffer";
import { DendroError } from "../../common/error.ts";
import { trimmed } from "../clean_text.ts";
import type { CsvOptions } from "./csv_options.ts";
import type { CsvDialect } from "./csv_scanner.ts";
import { afterLineEnd, CR, LF, lineAt, lineEnd } from "./lines.ts";
import { asBuffer } from "./source.ts";

const SPACE = 32, BACKSLASH = 92;

/** The most of a file that guesses are made from. */
export const BYTES_SAMPLED = 1 << 22;
/** A sample is 100 records, or as few as 6 if they are long. */
const MOST_SAMPLED = 100, FEWEST_SAMPLED = 6, ENOUGH_BYTES = 1 << 18;

/** Stands for a character that is not in use, since no byte equals it. */
export const UNUSED = -1;

/** One record: a line, or several if a quoted cell spans them. */
export interface CsvRecord {
  /** Without quotes and padding. Empty ones at the end are left off, but a row of nulls, `"",,`, keeps one. */
  readonly cells: readonly string[];
  /** How many cells it has, empty ones included. */
  readonly width: number;
  readonly start: number;
  /** Where the next record starts. */
  readonly end: number;
  /** What is wrong with its quotes, and the fix. */
  readonly fault?: string;
}

/** The UTF-8 of a CSV file, read a record at a time. This is the slow and forgiving way. */
export class CsvText implements CsvDialect {
  readonly sep: number;
  readonly quote: number;
  readonly escape: number;
  readonly comment: number;
  /** Whether its tabs stand for runs of spaces, in which an empty cell leaves no trace. */
  readonly isSpaced: boolean;
  readonly #buffer: Buffer;

  constructor(
    readonly bytes: Uint8Array,
    readonly options: CsvOptions & { isSpaced?: boolean },
    readonly act: string,
  ) {
    const { sep = ",", quote = '"', escape = quote, comment = "" } = options;
    this.isSpaced = options.isSpaced ?? false;
    this.#buffer = asBuffer(bytes);
    [this.sep, this.quote, this.escape, this.comment] = [
      sep,
      quote,
      escape,
      comment,
    ]
      .map((character) => character ? character.charCodeAt(0) : UNUSED);
  }

  /** Other bytes in the same dialect. */
  over(bytes: Uint8Array): CsvText {
    return new CsvText(bytes, this.options, this.act);
  }

  /** The first records from `start` on. */
  sample(start: number): CsvRecord[] {
    const sample = [];
    for (const record of this.records(start)) {
      const count = sample.push(record), length = record.end - start;
      const isEnough = count >= FEWEST_SAMPLED && length > ENOUGH_BYTES;
      if (count === MOST_SAMPLED || isEnough || length > BYTES_SAMPLED) break;
    }
    return sample;
  }

  /** The records from `start` on, except comments and those with nothing in them. */
  *records(start: number): Generator<CsvRecord> {
    while (start < this.bytes.length) {
      const record = this.recordAt(start);
      if (record.cells.length > 0 || record.fault) yield record;
      start = record.end;
    }
  }

  recordAt(start: number): CsvRecord {
    const { bytes } = this, cells: string[] = [];
    let at = start, fault: string | undefined;
    if (bytes[at] === this.comment) at = lineEnd(bytes, at);
    else {
      do {
        const cell = this.#cellAt(cells.length > 0 ? at + 1 : at);
        cells.push(trimmed(cell.text));
        ({ end: at, fault } = cell);
      } while (bytes[at] === this.sep && !fault);
    }
    const width = cells.length;
    const isNullRow = bytes[start] === this.quote && at - start === width + 1;
    cells.length = Math.max(cells.findLastIndex(Boolean) + 1, +isNullRow);
    return { cells, width, start, end: afterLineEnd(bytes, at), fault };
  }

  /** Such as `line 4`. */
  placeOf({ start }: { start: number }): string {
    return `line ${lineAt(this.bytes, start)}`;
  }

  /** An error about one record. `fault` holds the state and the fix. */
  refusal(record: CsvRecord, fault: string): DendroError {
    return new DendroError(
      `Cannot ${this.act}: ${this.placeOf(record)} ${fault}`,
    );
  }

  #cellAt(start: number): { text: string; end: number; fault?: string } {
    const { bytes } = this, open = this.#afterSpaces(start);
    if (bytes[open] !== this.quote) return this.#plainCell(start, open);
    let text = "", from = open + 1, close = from;
    for (; close < bytes.length; close++) {
      const next = bytes[close + 1];
      if (
        bytes[close] === this.escape &&
        (next === this.quote || next === this.escape)
      ) {
        text += this.#buffer.toString("utf8", from, close);
        from = ++close;
      } else if (bytes[close] === this.quote) break;
    }
    text += this.#buffer.toString("utf8", from, close);
    const end = this.#afterSpaces(close + 1);
    if (close < bytes.length && this.#endsCell(end)) return { text, end };
    // A cell such as `"Big" Al` only happens to start with a quote.
    const isEscaped = bytes[close - 1] === BACKSLASH;
    const isLiteral = close < bytes.length && !isEscaped &&
      this.#plainCell(open, open).end > close;
    if (isLiteral) return this.#plainCell(start, close);
    const fault = isEscaped
      ? 'has a quote after a backslash; pass { escape: "\\\\" } if Spark wrote the file'
      : "opens a quote that does not close with its cell; close it, double " +
        'any quote inside it, or pass { quote: "" } if quotes are plain text here';
    return { text, end: lineEnd(bytes, open), fault };
  }

  #plainCell(start: number, end: number): { text: string; end: number } {
    while (!this.#endsCell(end)) end++;
    return { text: this.#buffer.toString("utf8", start, end), end };
  }

  #endsCell(at: number): boolean {
    const byte = this.bytes[at];
    return at >= this.bytes.length || byte === this.sep || byte === LF ||
      byte === CR;
  }

  #afterSpaces(at: number): number {
    while (this.bytes[at] === SPACE && this.sep !== SPACE) at++;
    return at;
  }
}
