import { isAscii, isUtf8 } from "node:buffer";
import { sum } from "../../common/arrays.ts";
import { DendroError } from "../../common/error.ts";
import { checkLimit } from "../../common/limits.ts";
import { type Rule, rule } from "../../common/options.ts";
import { normalizedText } from "../clean_text.ts";
import { guessCodePage } from "./code_page.ts";
import { lineAt, lineEnd } from "./lines.ts";
import { joinBytes, textOf } from "./source.ts";

/** Text is decoded in pieces of about this size, since a string holds only 512 MB. */
const PIECE_BYTES = 1 << 24;
const UTF8_MARK = "efbbbf";
const SAMPLE_BYTES = 1 << 20;

export const ENCODING: Rule = rule(
  'a name such as "utf-8", "utf-16le", "windows-1252" or "shift_jis"',
  (label) => typeof label === "string" && !!standardName(label),
);

/** Python's and Windows' names that the Encoding Standard lacks. */
const ALIASES: Readonly<Record<string, string>> = {
  "cp932": "shift_jis",
  "cp936": "gbk",
  "cp949": "euc-kr",
  "cp950": "big5",
  "latin-1": "latin1",
  "utf-8-sig": "utf-8",
};

function standardName(label: string): string | undefined {
  try {
    return new TextDecoder(ALIASES[label.toLowerCase()] ?? label).encoding;
  } catch {
    return undefined;
  }
}

/** The Unicode encoding that a file's first bytes show: by a mark, or by ASCII's zero bytes. */
export function markedEncoding(
  head: Uint8Array,
  act: string,
): string | undefined {
  const start = textOf(head, "hex", 0, 4);
  if (start === "fffe0000" || start === "0000feff") {
    throw new DendroError(
      `Cannot ${act}: the file is UTF-32; save it as UTF-8`,
    );
  }
  if (start.startsWith(UTF8_MARK)) return "utf-8";
  if (/^(fffe|(?!00)..00(?!00)..00)/.test(start)) return "utf-16le";
  return /^(feff|00(?!00)..00(?!00)..)/.test(start) ? "utf-16be" : undefined;
}

/** A file as UTF-8 with no mark. `label` names its encoding; else that is found. */
export async function toUtf8(
  bytes: Uint8Array,
  label: string | undefined,
  act: string,
): Promise<Uint8Array> {
  const encoding = markedEncoding(bytes, act) ??
    (label && standardName(label)) ??
    (isUtf8(bytes) ? "utf-8" : await legacyEncoding(bytes, act));
  if (encoding === "utf-8" && !isUtf8(bytes)) throw strayByte(bytes, act);
  if (encoding === "utf-8" && !mayNeedNormalizing(bytes)) {
    return bytes.subarray(markLength(bytes));
  }
  const decoder = new TextDecoder(encoding, { fatal: true });
  const pieces: Uint8Array[] = [];
  try {
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
      const end = at + PIECE_BYTES;
      const text = decoder.decode(bytes.subarray(at, end), {
        stream: end < bytes.length,
      });
      pieces.push(new TextEncoder().encode(normalizedText(text)));
    }
  } catch (cause) {
    throw new DendroError(
      `Cannot ${act}: the file is cut short or is not ${encoding}; ` +
        'name its encoding, as in { encoding: "windows-1252" }',
      { cause },
    );
  }
  checkLimit(
    act,
    "fileBytes",
    sum(pieces.map(({ length }) => length)),
    "its UTF-8",
  );
  return joinBytes(pieces);
}

/** How many bytes a byte-order mark takes at the start of UTF-8. */
export function markLength(bytes: Uint8Array): number {
  return textOf(bytes, "hex", 0, 3) === UTF8_MARK ? 3 : 0;
}

/** Whether UTF-8 has the bytes of a no-break space or a separate accent. Most has not. */
export function mayNeedNormalizing(bytes: Uint8Array): boolean {
  if (isAscii(bytes)) return false;
  for (let at = 0; at < bytes.length; at++) {
    const lead = bytes[at];
    if (lead < 0xc2) continue;
    const pair = lead << 8 | bytes[at + 1];
    if (pair === 0xc2a0 || lead === 0xcc || lead === 0xcd) return true;
    if (pair === 0xe382 && [0x99, 0x9a].includes(bytes[at + 2])) return true;
  }
  return false;
}

/** The encoding of a file that has no mark and is not UTF-8. */
function legacyEncoding(bytes: Uint8Array, act: string): Promise<string> {
  // deno-lint-ignore no-control-regex
  if (/[\x01-\x08\x0e-\x19]/.test(textOf(bytes, "latin1", 0, 512))) {
    throw new DendroError(
      `Cannot ${act}: the file is not text; save it as CSV`,
    );
  }
  const start = firstBadLine(bytes);
  const sample = bytes.subarray(start, start + SAMPLE_BYTES);
  const around = textOf(
    bytes,
    "utf8",
    Math.max(0, start - SAMPLE_BYTES),
    start + SAMPLE_BYTES,
  );
  const count = (pattern: RegExp): number => around.match(pattern)?.length ?? 0;
  // Other encodings seldom form UTF-8 by chance, so this is UTF-8 with a fault in it.
  if (count(/[\x80-\ufffc]/g) >= count(/\ufffd/g)) throw strayByte(bytes, act);
  return guessCodePage(sample, `line ${lineAt(bytes, start)}`, act);
}

/** Where the first line that is not UTF-8 starts. */
function firstBadLine(bytes: Uint8Array): number {
  for (let start = 0, end;; start = end + 1) {
    end = lineEnd(bytes, start);
    if (!isUtf8(bytes.subarray(start, end))) return start;
  }
}

function strayByte(bytes: Uint8Array, act: string): DendroError {
  return new DendroError(
    `Cannot ${act}: line ${
      lineAt(bytes, firstBadLine(bytes))
    } has a byte that is not UTF-8; ` +
      'retype that text, or name the encoding, as in { encoding: "windows-1252" }',
  );
}
