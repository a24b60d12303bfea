/** The characters that Spark counts as two terminal cells wide. */
const FULL_WIDTH =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe10-\ufe19\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6]/g;

const ESCAPES: Readonly<Record<string, string>> = {
  "\x07": "\\a",
  "\b": "\\b",
  "\t": "\\t",
  "\n": "\\n",
  "\v": "\\v",
  "\f": "\\f",
  "\r": "\\r",
};

/** How many terminal cells the text takes. */
export function cellWidth(text: string): number {
  return text.length + (text.match(FULL_WIDTH)?.length ?? 0);
}

/** The text with its line breaks and tabs spelt out, as `\n` and `\t`. */
export function oneLine(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => ESCAPES[control] ?? control);
}
