import { afterLineEnd, CR, LF } from "./lines.ts";

/** The characters that shape a CSV file, as bytes. One that is not in use is -1. */
export interface CsvDialect {
  readonly sep: number;
  readonly quote: number;
  readonly escape: number;
  readonly comment: number;
}

/** How Polars can parse a column with no risk of a misreading. */
export type PlainType = "integer" | "double" | "text";

// What a column's cells hold, a bit for each.
const DIGIT = 1, POINT = 2, EXPONENT = 4, SIGN = 8, OTHER = 16;
/** Spaces or quotes, which are not content. */
const WRAPPING = 32;
/** A number whose point cannot be separating thousands, such as 1.5 or 0.125. */
const SURE_POINT = 64;
const NA = 128;
/** Not content either: a byte that ends a run of plain ones. */
const STOP = 256;

const MINUS = 45, PERIOD = 46, ZERO = 48, LETTER_A = 65, LETTER_N = 78;
/** More digits than this may not fit in 64 bits. */
const LONGEST_INTEGER = 18;

/**
 * One quick pass over a table's bytes, for what Polars cannot tell us: which records it
 * would misread, and which columns hold nothing but plain numbers.
 */
export class CsvScanner {
  readonly #kinds = new Uint16Array(256).fill(OTHER).fill(WRAPPING, 0, 33);
  readonly #contents: Uint16Array;
  /** How many regular records it has passed. */
  numRows = 0;

  constructor(private readonly dialect: CsvDialect, width: number) {
    this.#contents = new Uint16Array(width);
    const classes = [["0123456789", DIGIT], [".", POINT], ["eE", EXPONENT], [
      "+-",
      SIGN,
    ]] as const;
    for (const [characters, kind] of classes) {
      for (const character of characters) {
        this.#kinds[character.charCodeAt(0)] = kind;
      }
    }
    for (const byte of [dialect.sep, dialect.quote, LF, CR]) {
      this.#kinds[byte] = STOP;
    }
  }

  typeOf(column: number): PlainType {
    const seen = this.#contents[column] & ~NA;
    if (seen === DIGIT) return "integer";
    const isSure = seen & POINT ? seen & SURE_POINT : seen & EXPONENT;
    // A sign within a cell belongs to an exponent, or else to a date or a range.
    const isPlain = !(seen & (OTHER | WRAPPING)) &&
      (!(seen & SIGN) || seen & EXPONENT);
    return seen & DIGIT && isSure && isPlain ? "double" : "text";
  }

  holdsNA(column: number): boolean {
    return (this.#contents[column] & NA) !== 0;
  }

  /**
   * Passes the regular records from `at` on, and returns where they end. Such a record has
   * a cell for each column, is not blank, has quotes only around cells, and ends in LF or CRLF.
   */
  skipRegular(bytes: Uint8Array, at: number): number {
    while (at < bytes.length && bytes[at] !== this.dialect.comment) {
      const end = this.#recordEnd(bytes, at);
      if (end < 0) break;
      at = afterLineEnd(bytes, end);
      this.numRows++;
    }
    return at;
  }

  /** Where the record at `at` ends, or -1 if it is not regular. */
  #recordEnd(bytes: Uint8Array, at: number): number {
    const kinds = this.#kinds, contents = this.#contents;
    const { sep, quote } = this.dialect, { length } = bytes;
    let inRecord = 0;
    for (let column = 0; column < contents.length; column++) {
      if (column > 0 && bytes[at++] !== sep) return -1;
      const first = at < length ? bytes[at] : LF;
      let seen = 0;
      if (first === quote) {
        const end = this.#quotedEnd(bytes, at);
        if (end < 0) return -1;
        seen = end - at > 2 ? OTHER : WRAPPING;
        at = end;
      } else {
        const isNegative = first === MINUS && sep !== MINUS;
        const start = isNegative ? ++at : at;
        for (
          let kind;
          at < length && (kind = kinds[bytes[at]]) !== STOP;
          at++
        ) seen |= kind;
        if (seen === DIGIT) {
          const isCode = (bytes[start] === ZERO && at - start > 1) ||
            at - start > LONGEST_INTEGER;
          if (isCode) seen = OTHER;
        } else if (seen & POINT) {
          if (
            bytes[at - 4] !== PERIOD || bytes[start] === ZERO || at - start > 7
          ) seen |= SURE_POINT;
        } else if (
          first === LETTER_N && bytes[start + 1] === LETTER_A &&
          at - start === 2
        ) {
          seen = NA;
        } else if (isNegative && seen === 0) seen = OTHER;
      }
      contents[column] |= seen;
      inRecord |= seen;
    }
    const isEnd = at === length || bytes[at] === LF ||
      (bytes[at] === CR && bytes[at + 1] === LF);
    return isEnd && inRecord & ~WRAPPING ? at : -1;
  }

  /** Just past the quote that closes the one at `open`; -1 if none does, or on an escape. */
  #quotedEnd(bytes: Uint8Array, open: number): number {
    const { quote, escape } = this.dialect;
    for (let at = open + 1; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte !== quote && byte !== escape) continue;
      if (byte !== quote) return -1;
      if (escape !== quote || bytes[at + 1] !== quote) return at + 1;
      at++;
    }
    return -1;
  }
}
