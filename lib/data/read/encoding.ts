import { isAscii, isUtf8 } from "node:buffer";
import { DendroError, quote } from "../../common/error.ts";
import { notice } from "../../common/notice.ts";
import type { Rule } from "../option_rules.ts";
import { lineAt } from "./lines.ts";
import { asBuffer, joinBytes } from "./source.ts";

/** Text is decoded in pieces of about this size, since a string holds only 512 MB. */
const PIECE_BYTES = 1 << 24;
const SAMPLE_BYTES = 1 << 16;
const LATIN_PAGES = ["windows-1252", "windows-1250", "windows-1254"];

export const ENCODING: Rule = {
  allows: (label) => typeof label === "string" && !!standardName(label),
  wanted: 'a name such as "utf-8", "utf-16le", "windows-1252" or "shift_jis"',
};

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
  const start = asBuffer(head.subarray(0, 4)).toString("hex");
  if (start === "fffe0000" || start === "0000feff") {
    throw new DendroError(
      `Cannot ${act}: the file is UTF-32; save it as UTF-8`,
    );
  }
  if (start.startsWith("efbbbf")) return "utf-8";
  if (/^(fffe|(?!00)..00(?!00)..00)/.test(start)) return "utf-16le";
  return /^(feff|00(?!00)..00(?!00)..)/.test(start) ? "utf-16be" : undefined;
}

/** A file as UTF-8 with no mark. `label` names its encoding; else that is found. */
export async function toUtf8(
  bytes: Uint8Array,
  label: string | undefined,
  act: string,
): Promise<Uint8Array> {
  if (!label && isAscii(bytes) && !bytes.subarray(0, 4).includes(0)) {
    return bytes;
  }
  const encoding = markedEncoding(bytes, act) ??
    (label && standardName(label)) ??
    (isUtf8(bytes) ? "utf-8" : await guessCodePage(bytes, act));
  if (encoding === "utf-8" && !isUtf8(bytes)) throw strayByte(bytes, act);
  const decoder = new TextDecoder(encoding, { fatal: true });
  const pieces: Uint8Array[] = [];
  try {
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
      const end = at + PIECE_BYTES;
      const text = decoder.decode(bytes.subarray(at, end), {
        stream: end < bytes.length,
      });
      pieces.push(new TextEncoder().encode(evened(text)));
    }
  } catch (cause) {
    throw new DendroError(
      `Cannot ${act}: the file is cut short or is not ${encoding}; ` +
        'name its encoding, as in { encoding: "windows-1252" }',
      { cause },
    );
  }
  return joinBytes(pieces);
}

/** Text that looks the same must be the same category, whichever program saved it. */
function evened(text: string): string {
  return text.replaceAll("\u00a0", " ")
    .replace(/.[\u0300-\u036f\u3099\u309a]+/g, (letter) => letter.normalize());
}

/** No file declares its code page, so the guess is told, with a word to judge it by. */
async function guessCodePage(bytes: Uint8Array, act: string): Promise<string> {
  const first = bytes.findIndex((byte) => byte >= 0x80);
  const start = Math.max(0, first - 20);
  const sample = asBuffer(bytes.subarray(start, start + SAMPLE_BYTES));
  // deno-lint-ignore no-control-regex
  if (/[\x01-\x08\x0e-\x19]/.test(sample.toString("latin1", 0, 512))) {
    throw new DendroError(
      `Cannot ${act}: the file is not text; save it as CSV`,
    );
  }
  const asUtf8 = sample.toString();
  const count = (text: string, pattern: RegExp) =>
    text.match(pattern)?.length ?? 0;
  if (count(asUtf8, /[\x80-\ufffc]/g) >= count(asUtf8, /\ufffd/g)) {
    throw strayByte(bytes, act);
  }
  // Numbers and separators would drown the little that tells one page from another.
  const words = sample.toString("latin1").match(
    /[ @-\xff]*[\x80-\xff][ @-\xff]*/g,
  )!.join(" ");
  const { analyse } = await import("chardet");
  const ranked = analyse(Uint8Array.from(words, (char) => char.charCodeAt(0)))
    .map(({ name }) =>
      standardName(name.replace("ISO-8859-2", "windows-1250")) ?? "utf-8"
    )
    .filter((name) => !/^(utf|iso)-/.test(name) && decodes(bytes, name));
  // Latin alphabets have their accents among plain letters; other scripts come in runs.
  const isLatin =
    count(words, /[\x80-\xff]{3}/g) * 8 < count(words, /[\x80-\xff]/g);
  const encoding =
    ranked.find((name) => LATIN_PAGES.includes(name) === isLatin) ??
      LATIN_PAGES[0];
  const word = new TextDecoder(encoding).decode(sample).match(
    /[\p{L} ]*[^\0-~][\p{L} ]*/u,
  )?.[0];
  notice(
    `line ${
      lineAt(bytes, first)
    } is not UTF-8, so the file is read as ${encoding}, ` +
      `which gives ${quote(word)}; if that is wrong, pass the option encoding`,
  );
  return encoding;
}

function decodes(bytes: Uint8Array, encoding: string): boolean {
  try {
    new TextDecoder(encoding, { fatal: true }).decode(
      bytes.subarray(0, PIECE_BYTES),
      { stream: true },
    );
    return true;
  } catch {
    return false;
  }
}

function strayByte(bytes: Uint8Array, act: string): DendroError {
  const buffer = asBuffer(bytes);
  let start = 0;
  for (let end; (end = buffer.indexOf("\n", start)) >= 0; start = end + 1) {
    if (!isUtf8(bytes.subarray(start, end))) break;
  }
  return new DendroError(
    `Cannot ${act}: line ${
      lineAt(bytes, start)
    } has a byte that is not UTF-8; ` +
      'retype that text, or name the encoding, as in { encoding: "windows-1252" }',
  );
}
