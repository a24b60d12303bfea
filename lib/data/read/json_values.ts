// Cuts JSON into its records, so that a fault has a line and no string holds the whole file.

import type { DendroError } from "../../common/error.ts";
import { textOf } from "./source.ts";

const [QUOTE, COMMA, BACKSLASH] = new TextEncoder().encode('",\\');
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = new TextEncoder()
  .encode("[]{}");
const SPACE = 32;

/** A string, or else a word that Python writes for a number that JSON lacks. */
const NOT_FINITE = /"(?:[^"\\]|\\.)*"|NaN|Infinity/g;
const LONG_INTEGER = /[:,[]\s*-?\d{16,}\s*[,\]}]/;

export interface JsonValue {
  readonly start: number;
  /** Whether it is the whole file, and in no list. */
  readonly isAlone: boolean;
  parse(): unknown;
}

/** The values that follow one another in a file, with those of a list in place of the list. */
export function* jsonValues(
  bytes: Uint8Array,
  refusal: (at: number, fault: string) => DendroError,
): Generator<JsonValue> {
  const next = (at: number): number => {
    while (bytes[at] <= SPACE || bytes[at] === COMMA) at++;
    return at;
  };
  const first = next(0);
  let listStart: number | undefined;
  for (let at = first; at < bytes.length;) {
    const start = at;
    if (bytes[at] === (listStart === undefined ? OPEN_LIST : CLOSE_LIST)) {
      listStart = listStart === undefined ? at : undefined;
      at = next(at + 1);
      continue;
    }
    const end = valueEnd(bytes, start);
    at = next(end);
    yield {
      start,
      isAlone: start === first && at >= bytes.length,
      parse: () => parse(textOf(bytes, "utf8", start, end)),
    };
  }
  if (listStart === undefined) return;
  throw refusal(
    listStart,
    "opens a list that never closes, so the file is cut short; copy or write it again",
  );
}

function valueEnd(bytes: Uint8Array, at: number): number {
  for (let depth = 0; at < bytes.length;) {
    const byte = bytes[at++];
    if (byte === QUOTE) {
      while (at < bytes.length && bytes[at] !== QUOTE) {
        at += bytes[at] === BACKSLASH ? 2 : 1;
      }
      at++;
    } else if (byte === OPEN_OBJECT || byte === OPEN_LIST) depth++;
    else if (byte === CLOSE_OBJECT || byte === CLOSE_LIST) {
      if (--depth <= 0) break;
    }
    const after = bytes[at];
    if (
      depth === 0 && (after <= SPACE || after === COMMA || after === CLOSE_LIST)
    ) break;
  }
  return at;
}

function parse(text: string): unknown {
  const json = /NaN|Infinity/.test(text)
    ? text.replaceAll(
      NOT_FINITE,
      (word) => word === "NaN" ? "null" : word === "Infinity" ? "1e999" : word,
    )
    : text;
  return JSON.parse(json, LONG_INTEGER.test(json) ? withEveryDigit : undefined);
}

function withEveryDigit(
  _key: string,
  value: unknown,
  { source = "" }: { source?: string } = {},
): unknown {
  return /^-?\d+$/.test(source) && !Number.isSafeInteger(value)
    ? BigInt(source)
    : value;
}
