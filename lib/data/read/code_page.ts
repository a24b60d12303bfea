// No file declares its code page, so it is guessed, and the guess is always told.

import { Buffer } from "node:buffer";
import { DendroError, quote } from "../../common/error.ts";
import { notice } from "../../common/notice.ts";
import { textOf } from "./source.ts";

const LATIN_PAGES = ["windows-1252", "windows-1250", "windows-1254"];

/** The other pages worth offering, by the names that the detector gives them. */
const OTHER_PAGES: Readonly<Record<string, string>> = {
  "windows-1251": "windows-1251",
  "GB18030": "gb18030",
  "Shift_JIS": "shift_jis",
  "EUC-KR": "euc-kr",
  "Big5": "big5",
  "EUC-JP": "euc-jp",
  "KOI8-R": "koi8-r",
  "windows-1253": "windows-1253",
  "ISO-8859-7": "windows-1253",
  "windows-1255": "windows-1255",
  "ISO-8859-8": "windows-1255",
  "windows-1256": "windows-1256",
  "windows-874": "windows-874",
};

/** The detector's names for Latin pages. Windows' own are what spreadsheets write. */
const LATIN_NAMES: Readonly<Record<string, string>> = {
  "ISO-8859-1": "windows-1252",
  "ISO-8859-2": "windows-1250",
  "ISO-8859-9": "windows-1254",
};

/** A word of nothing but windows-1252's common signs, such as `£££` or the `–€` of `€5–€9`. */
const WESTERN_SIGNS = /^[\x80\x85\x91-\x97\x99\xa0¢£¥§©«®°±µ·»¼½¾×]+$/;

/** The detector gives this much, of 100, to any page in which the bytes are merely valid. */
const NO_EVIDENCE = 10;
/** How far a guess must lead the next. */
const CLEAR_LEAD = 5;
/** On less than a few words, the detector is sure of the wrong script as often as the right. */
const FEWEST_BYTES = 40;

/**
 * The code page of a sample that is not UTF-8.
 *
 * @param place Where the first such text is, as in `line 4`.
 */
export async function guessCodePage(
  sample: Uint8Array,
  place: string,
  act: string,
): Promise<string> {
  // Numbers and separators would drown the little that tells one page from another.
  const phrases = textOf(sample, "latin1").split(/[^ @-\xff]+/)
    .filter((phrase) => numHighBytes(phrase) > 0);
  const words = phrases.flatMap((phrase) => phrase.split(" "))
    .filter((word) => !WESTERN_SIGNS.test(word));
  const isLatin = looksLatin(words);
  const text = Buffer.from((isLatin ? words : phrases).join(" "), "latin1");
  const reading = (page: string): string =>
    quote(
      new TextDecoder(page).decode(Buffer.from(phrases[0], "latin1")).trim(),
    );
  const { analyse } = await import("npm:chardet@2.2.0");
  const [best, next] = analyse(text)
    .map(({ name, confidence }) => ({
      page: isLatin ? LATIN_NAMES[name] ?? name : OTHER_PAGES[name],
      confidence,
    }))
    .filter(({ page }) =>
      isLatin ? LATIN_PAGES.includes(page) : page && decodes(text, page)
    );
  const isClear = best?.confidence > NO_EVIDENCE &&
    best.confidence >= (next?.confidence ?? 0) + CLEAR_LEAD;
  if (!isLatin && (!isClear || numHighBytes(phrases.join("")) < FEWEST_BYTES)) {
    const readings = [
      ...new Set([LATIN_PAGES[0], ...Object.values(OTHER_PAGES)]),
    ]
      .filter((page) => decodes(text, page)).slice(0, 6)
      .map((page) => `"${page}" gives ${reading(page)}`);
    throw new DendroError(
      `Cannot ${act}: ${place} is not UTF-8, and there is too little text to detect its ` +
        `code page; pass the option encoding: ${readings.join(", ")}`,
    );
  }
  const page = isClear ? best.page : LATIN_PAGES[0];
  notice(
    `${place} is not UTF-8, so the file is read as ${page}, which gives ` +
      `${reading(page)}; if that is wrong, pass the option encoding`,
  );
  return page;
}

/** Latin alphabets have their accents among plain letters; other scripts fill whole words. */
function looksLatin(words: readonly string[]): boolean {
  let balance = 0;
  for (const word of words) {
    const count = numHighBytes(word);
    const isForeign = count > 2
      ? count * 2 >= word.length
      : count === 2 && word.length === 2;
    balance += isForeign ? -count : count;
  }
  return balance >= 0;
}

function numHighBytes(text: string): number {
  return text.replaceAll(/[^\x80-\xff]/g, "").length;
}

function decodes(bytes: Uint8Array, page: string): boolean {
  try {
    // As a stream, since the sample may end within a character.
    new TextDecoder(page, { fatal: true }).decode(bytes, { stream: true });
    return true;
  } catch {
    return false;
  }
}
