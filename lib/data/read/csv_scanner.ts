import { lazy } from "../../common/lazy.ts";
import {
  DIGIT,
  EXPONENT,
  NA,
  OTHER,
  POINT,
  SIGN,
  SURE_POINT,
  UNTIDY,
  WRAPPING,
} from "./scanner/cell_kinds.ts";
import { afterLineEnd, LF, lineEnd } from "./lines.ts";
import { SCANNER_BASE64 } from "./scanner/binary.ts";

/** The characters that shape a CSV file, as bytes. One that is not in use is -1. */
export interface CsvDialect {
  readonly sep: number;
  readonly quote: number;
  readonly escape: number;
  readonly comment: number;
}

/** How Polars can parse a column with no risk of a misreading. */
export type PlainType = "integer" | "double" | "text";

/** What scanner/assembly/index.ts exports. */
interface Kernel {
  readonly memory: WebAssembly.Memory;
  readonly numRows: { readonly value: number };
  readonly isCut: { readonly value: number };
  skipRegular(...addressesAndBytes: number[]): number;
}

const compiled = lazy(() =>
  new WebAssembly.Module(Uint8Array.fromBase64(SCANNER_BASE64))
);

// The kernel's memory holds each byte's kind, each column's contents, then a window on the text.
const KINDS_AT = 0, CONTENTS_AT = 256;
/** Small enough to be still in the cache when it is scanned. */
const WINDOW_BYTES = 1 << 17;
const PAGE_BYTES = 1 << 16, BYTES_READ_PAST_END = 64;

/**
 * One quick pass over a table's bytes, for what Polars cannot tell us: which records it
 * would misread, and which columns hold nothing but plain numbers.
 */
export class CsvScanner {
  readonly #kernel = new WebAssembly.Instance(compiled())
    .exports as unknown as Kernel;
  readonly #windowAt: number;
  /** The part of some bytes that is in the kernel's memory. */
  #window?: { bytes: Uint8Array; start: number; end: number };
  /** How many regular records it has passed. */
  numRows = 0;

  constructor(private readonly dialect: CsvDialect, readonly width: number) {
    this.#windowAt = CONTENTS_AT + 2 * width;
    const kinds = this.#memory(0).fill(OTHER, 0, 256).fill(WRAPPING, 0, 33);
    for (const byte of new TextEncoder().encode("eE")) kinds[byte] = EXPONENT;
    for (const byte of new TextEncoder().encode("+-")) kinds[byte] = SIGN;
  }

  typeOf(column: number): PlainType {
    const seen = this.#contentsOf(column) & ~NA;
    if (seen === DIGIT) return "integer";
    const isSure = seen & POINT ? seen & SURE_POINT : seen & EXPONENT;
    // A sign within a cell belongs to an exponent, or else to a date or a range.
    const isPlain = !(seen & (OTHER | WRAPPING)) &&
      (!(seen & SIGN) || seen & EXPONENT);
    return seen & DIGIT && isSure && isPlain ? "double" : "text";
  }

  /** Whether a column of numbers has `NA` in it. */
  holdsNA(column: number): boolean {
    return (this.#contentsOf(column) & NA) !== 0;
  }

  /** Whether no cell of a column is padded or is `""`. */
  isTidy(column: number): boolean {
    return (this.#contentsOf(column) & UNTIDY) === 0;
  }

  /**
   * Passes the regular records from `at` on, and returns where they end. Such a record has
   * a cell for each column, is not blank, has quotes only around cells, and ends in LF or CRLF.
   *
   * @param lastRow Stops once `numRows` has come to this.
   */
  skipRegular(bytes: Uint8Array, at: number, lastRow = 2 ** 31 - 1): number {
    const { sep, quote, escape, comment } = this.dialect, kernel = this.#kernel;
    let held = this.#window;
    while (at < bytes.length) {
      if (held?.bytes !== bytes || at < held.start || at >= held.end) {
        held = this.#load(bytes, at, WINDOW_BYTES);
      }
      const shift = this.#windowAt - held.start;
      at = (kernel.skipRegular(
        ...[at + shift, held.end + shift, lastRow - this.numRows],
        ...[KINDS_AT, CONTENTS_AT, this.width, sep, quote, escape, comment],
      ) >>> 0) - shift;
      this.numRows += kernel.numRows.value;
      if (kernel.isCut.value && held.end < bytes.length) {
        held = this.#load(bytes, at, WINDOW_BYTES + 2 * (held.end - at));
      } else if (at < held.end) break;
    }
    return at;
  }

  /** Copies whole lines, of `length` bytes or more, to the kernel. */
  #load(
    bytes: Uint8Array,
    start: number,
    length: number,
  ): { bytes: Uint8Array; start: number; end: number } {
    const end = Math.min(
      afterLineEnd(bytes, lineEnd(bytes, start + length)),
      bytes.length,
    );
    const memory = this.#memory(end - start);
    memory.set(bytes.subarray(start, end), this.#windowAt);
    memory[this.#windowAt + end - start] = LF;
    return this.#window = { bytes, start, end };
  }

  /** The kernel's memory, with room for a window of this size. */
  #memory(windowBytes: number): Uint8Array {
    const { memory } = this.#kernel;
    const lack = this.#windowAt + windowBytes + BYTES_READ_PAST_END -
      memory.buffer.byteLength;
    if (lack > 0) memory.grow(Math.ceil(lack / PAGE_BYTES));
    return new Uint8Array(memory.buffer);
  }

  #contentsOf(column: number): number {
    const at = CONTENTS_AT + 2 * column;
    return new DataView(this.#kernel.memory.buffer).getUint16(at, true);
  }
}
