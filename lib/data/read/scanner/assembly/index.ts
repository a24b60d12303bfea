// @ts-nocheck: AssemblyScript, which its own compiler checks.

// The loop of `CsvScanner`. `deno task kernels` compiles it into ../binary.ts.
// A `usize` is an address. The text ends with an LF, and 32 more bytes may be read after that.

import {
  DIGIT,
  NA,
  OTHER,
  POINT,
  SURE_POINT,
  UNTIDY,
  WRAPPING,
} from "../cell_kinds.ts";

const LF = 10, CR = 13, SPACE = 32, MINUS = 45, PERIOD = 46, ZERO = 48;
/** "NA", read as 16 bits. */
const LETTERS_NA = 0x414e;
/** More digits than this may not fit in a double. */
const LONGEST_INTEGER: usize = 15;

/** How many records the last call passed. */
export let numRows = 0;
/** Whether it stopped at a quote that is still open at `end`. */
export let isCut = false;

/**
 * Passes up to `maxRows` regular records from `at` on, and returns where they end. Adds what
 * their cells hold to `contents`, 16 bits for each of `width` columns. `kinds` has each byte's bit.
 */
export function skipRegular(
  at: usize,
  end: usize,
  maxRows: i32,
  kinds: usize,
  contents: usize,
  width: usize,
  sep: i32,
  quote: i32,
  escape: i32,
  comment: i32,
): usize {
  // A quote that is not in use is -1, and as the byte 255 it is not in UTF-8.
  const seps = i8x16.splat(i8(sep)), quotes = i8x16.splat(i8(quote));
  const lastColumn = contents + 2 * (width - 1);
  numRows = 0;
  isCut = false;
  while (at < end && numRows < maxRows && byteAt(at) != comment) {
    let next = at, inRecord = 0;
    for (let column = contents;; column += 2) {
      const start = next, before = i32(load<u16>(column));
      let seen: i32;
      if (byteAt(start) == quote) {
        next = quotedEnd(start, end, quote, escape);
        if (next == 0) return at;
        seen = next - start > 2
          ? OTHER | untidiness(start + 1, next - 1)
          : WRAPPING | UNTIDY;
      } else {
        let stops = stopsAt(next, seps, quotes);
        while (stops == 0) stops = stopsAt(next += 32, seps, quotes);
        next += ctz(stops);
        // Once a column's type is known, the ends of a cell tell enough.
        if (next == start) seen = 0;
        else if (before & OTHER && byteAt(start) > SPACE) {
          seen = OTHER | untidiness(start, next);
        } else if (before & SURE_POINT && hasEndsOfNumber(start, next)) {
          seen = DIGIT;
        } else seen = kindOf(start, next, kinds);
      }
      store<u16>(column, before | seen);
      inRecord |= seen;
      if (column == lastColumn) break;
      if (byteAt(next++) != sep) return at;
    }
    // A row of nulls is written `"",,`, so that it is not taken for a blank one.
    const isRow = inRecord & ~(WRAPPING | UNTIDY) ||
      i32(byteAt(at) == quote && next - at == width + 1);
    if (byteAt(next) == CR && next + 1 < end) next++;
    if (byteAt(next) != LF || !isRow) return at;
    at = next + 1;
    numRows++;
  }
  return min(at, end);
}

/** Whether a cell starts and ends as a number does, and is no code. Polars checks the rest. */
function hasEndsOfNumber(start: usize, end: usize): bool {
  const first = start + usize(byteAt(start) == MINUS);
  const isCode = i32(byteAt(first) == ZERO) & isDigit(first + 1);
  return bool(isDigit(first) & isDigit(end - 1) & ~isCode);
}

function isDigit(at: usize): i32 {
  return i32(u32(byteAt(at) - ZERO) < 10);
}

/** What a cell holds that has no quotes and is not empty. */
function kindOf(start: usize, end: usize, kinds: usize): i32 {
  const first = start + usize(byteAt(start) == MINUS), length = end - first;
  if (length == 0) return OTHER;
  if (length >= 32) return OTHER | untidiness(start, end);
  const inside = (u32(1) << u32(length)) - 1;
  const digits = digitsAt(first) & inside;
  const points = equalsAt(first, PERIOD) & inside;
  let seen = select(DIGIT, 0, digits) | select(POINT, 0, points);
  let rest = inside & ~(digits | points);
  if (rest) {
    if (end - start == 2 && load<u16>(start) == LETTERS_NA) return NA;
    for (; rest; rest &= rest - 1) {
      seen |= load<u8>(kinds + byteAt(first + ctz(rest)));
    }
    seen |= untidiness(start, end);
  }
  const startsWithZero = byteAt(first) == ZERO;
  if (seen == DIGIT) {
    const isCode = i32(startsWithZero) & i32(length > 1) |
      i32(length > LONGEST_INTEGER);
    return select(OTHER, DIGIT, isCode);
  }
  const isSure = i32(byteAt(end - 4) != PERIOD) | i32(startsWithZero) |
    i32(length > 7);
  return seen | select(SURE_POINT, 0, isSure & i32(points != 0));
}

/** Padding is a space, a control character, or one of several beyond ASCII. */
function untidiness(start: usize, end: usize): i32 {
  return select(UNTIDY, 0, min(load<i8>(start), load<i8>(end - 1)) <= SPACE);
}

/** Just past the quote that closes the one at `open`; 0 if none does, or on an escape. */
function quotedEnd(open: usize, end: usize, quote: i32, escape: i32): usize {
  for (let at = open + 1; at < end;) {
    const found = equalsAt(at, quote) | equalsAt(at, escape);
    at += ctz(found);
    if (found == 0 || at >= end) continue;
    if (byteAt(at) != quote) return 0;
    if (escape != quote || byteAt(at + 1) != quote) return at + 1;
    at += 2;
  }
  isCut = true;
  return 0;
}

function byteAt(at: usize): i32 {
  return load<u8>(at);
}

// Each of these gives a bit for each of the 32 bytes from `at` on.

function stopsAt(at: usize, seps: v128, quotes: v128): u32 {
  return bitsOf(
    stopsIn(v128.load(at), seps, quotes),
    stopsIn(v128.load(at, 16), seps, quotes),
  );
}

function digitsAt(at: usize): u32 {
  return bitsOf(digitsIn(v128.load(at)), digitsIn(v128.load(at, 16)));
}

function equalsAt(at: usize, byte: i32): u32 {
  const bytes = i8x16.splat(i8(byte));
  return bitsOf(
    i8x16.eq(v128.load(at), bytes),
    i8x16.eq(v128.load(at, 16), bytes),
  );
}

function stopsIn(bytes: v128, seps: v128, quotes: v128): v128 {
  return v128.or(
    v128.or(i8x16.eq(bytes, seps), i8x16.eq(bytes, quotes)),
    v128.or(i8x16.eq(bytes, i8x16.splat(10)), i8x16.eq(bytes, i8x16.splat(13))),
  );
}

function digitsIn(bytes: v128): v128 {
  return i8x16.le_u(i8x16.sub(bytes, i8x16.splat(48)), i8x16.splat(9));
}

function bitsOf(low: v128, high: v128): u32 {
  return i8x16.bitmask(low) | i8x16.bitmask(high) << 16;
}
