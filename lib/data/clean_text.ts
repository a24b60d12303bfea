// What the readers do to text, so that text which looks the same is one category.

/** Spaces of every width, and the invisible marks that exports and web pages leave. */
export const PADDING =
  " \t\r\n\0\x1a\u00a0\u2007\u2009\u200b\u200e\u200f\u202f\u3000\ufeff";

/** A letter and the separate accents that follow it. */
export const ACCENTED = /.[\u0300-\u036f\u3099\u309a]+/g;

/** Text without its padding. */
export function trimmed(text: string): string {
  let start = 0, end = text.length;
  while (start < end && PADDING.includes(text[start])) start++;
  while (end > start && PADDING.includes(text[end - 1])) end--;
  return text.slice(start, end);
}

/** Text with plain spaces for no-break ones, and with accents joined to their letters. */
export function normalizedText(text: string): string {
  return text.replaceAll("\u00a0", " ")
    .replace(ACCENTED, (letter) => letter.normalize());
}

/** Text as `readCsv` would read it from a cell. */
export function cleanText(text: string): string {
  return trimmed(normalizedText(text));
}
