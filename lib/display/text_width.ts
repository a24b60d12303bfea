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

/** The size and weight of text in a picture. */
export interface Font {
  /** In pixels. */
  readonly size: number;
  readonly bold?: boolean;
}

// The widths of " " to "~" in the theme's font, in hundredths of its size.
// deno-fmt-ignore
const REGULAR = [
  28, 28, 35, 56, 56, 89, 67, 19, 33, 33, 39, 58, 28, 33, 28, 28, 56, 56, 56, 56, 56, 56, 56, 56,
  56, 56, 28, 28, 58, 58, 58, 56, 102, 67, 67, 72, 72, 67, 61, 78, 72, 28, 50, 67, 56, 83, 72, 78,
  67, 78, 72, 67, 61, 72, 67, 94, 67, 67, 61, 28, 28, 28, 47, 56, 33, 56, 56, 50, 56, 56, 28, 56,
  56, 22, 22, 50, 22, 83, 56, 56, 56, 56, 33, 50, 28, 56, 50, 72, 50, 50, 50, 33, 26, 33, 58,
];
// deno-fmt-ignore
const BOLD = [
  28, 33, 47, 56, 56, 89, 72, 24, 33, 33, 39, 58, 28, 33, 28, 28, 56, 56, 56, 56, 56, 56, 56, 56,
  56, 56, 33, 33, 58, 58, 58, 61, 98, 72, 72, 72, 72, 67, 61, 78, 72, 28, 56, 72, 61, 83, 72, 78,
  67, 78, 72, 67, 61, 72, 67, 94, 67, 67, 61, 33, 28, 33, 58, 56, 33, 56, 61, 56, 61, 56, 33, 61,
  61, 28, 28, 56, 28, 89, 61, 61, 61, 61, 39, 56, 33, 61, 56, 78, 56, 56, 50, 39, 28, 39, 58,
];

/** Other characters come from whatever font has them, so their widths err on the wide side. */
const OTHER_WIDTHS: readonly (readonly [RegExp, number])[] = [
  [/·/, 33],
  [/[≤±–]/, 60],
  [/[\u0300-\u036f\u200b-\u200f\u2066-\u2069\ufe0f]/, 0],
  [/[\u0430-\u045f\u03b1-\u03c9]/, 70],
  [/[\u0080-\u06ff]/, 85],
  [/[\u2600-\u27bf\u{1f000}-\u{1faff}]/u, 135],
];
const FULL_SQUARE = 102;

/** How many pixels wide the text is drawn. There is no browser here to ask. */
export function pixelWidth(text: string, font: Font): number {
  const ascii = font.bold ? BOLD : REGULAR;
  let width = 0;
  for (const character of text) {
    // An accented letter is as wide as its plain one.
    width += ascii[character.charCodeAt(0) - 32] ??
      ascii[character.normalize("NFD").charCodeAt(0) - 32] ??
      OTHER_WIDTHS.find(([kind]) => kind.test(character))?.[1] ?? FULL_SQUARE;
  }
  return width * font.size / 100;
}

/** The text, less its middle if it is too wide: long names often differ only at the end. */
export function fitted(text: string, font: Font, width: number): string {
  if (pixelWidth(text, font) <= width) return text;
  const room = width - pixelWidth("…", font);
  const characters = [...text];
  const head = leading(characters, font, room * 0.6).join("").trimEnd();
  const left = room - pixelWidth(head, font);
  const tail = leading(characters.reverse(), font, left).reverse().join("");
  return `${head}…${tail.trimStart()}`;
}

/** The most of a label's width that goes to the part that tells it from others. */
const SHARE_FOR_DIFFERENCE = 0.75;
/** A difference within a word is widened to the whole word, if that is short. */
const REST_OF_WORD = {
  before: /(?<![\p{LC}\d])[\p{LC}\d]{1,8}$/u,
  after: /^[\p{LC}\d]{1,8}(?![\p{LC}\d])/u,
};

/**
 * Names `fitted` to one width. Those that would then read the same keep the words in which they
 * differ: `Mean daily…north…(mm)`.
 */
export function fittedApart(
  names: readonly string[],
  font: Font,
  width: number,
): string[] {
  const labels = new Map<string, string>();
  const alike = Map.groupBy(
    new Set(names),
    (name) => fitted(name, font, width),
  );
  for (const [label, group] of alike) {
    const own = group.length > 1 ? aroundDifference(group, font, width) : [];
    group.forEach((name, i) => labels.set(name, own[i] ?? label));
  }
  return names.map((name) => labels.get(name)!);
}

/** Labels that cut the start and the end which all the names share; none if they share neither. */
function aroundDifference(
  names: readonly string[],
  font: Font,
  width: number,
): string[] {
  const start = sharedStart(names.map((name) => [...name])).join("")
    .replace(REST_OF_WORD.before, "");
  const rests = names.map((name) => name.slice(start.length));
  const end = sharedStart(rests.map((rest) => [...rest].reverse())).reverse()
    .join("").replace(REST_OF_WORD.after, "");
  if (!start && !end) return [];
  const middles = fittedApart(
    rests.map((rest) => rest.slice(0, rest.length - end.length)),
    font,
    width * SHARE_FOR_DIFFERENCE,
  );
  const widest = middles.reduce(
    (most, middle) => Math.max(most, pixelWidth(`…${middle}…`, font)),
    0,
  );
  const head = leading([...start], font, (width - widest) * 0.7).join("");
  const left = width - widest - pixelWidth(head, font);
  const tail = leading([...end].reverse(), font, left).reverse().join("");
  const before = head === start ? head : `${head.trimEnd()}…`,
    after = tail === end ? tail : `…${tail.trimStart()}`;
  return middles.map((middle) => before + middle + after);
}

function sharedStart([first, ...others]: string[][]): string[] {
  const end = first.findIndex((character, i) =>
    others.some((other) => other[i] !== character)
  );
  return end < 0 ? first : first.slice(0, end);
}

/** The text in lines, broken between words where it can be. The last line is `fitted`. */
export function wrapped(
  text: string,
  font: Font,
  width: number,
  mostLines: number,
): string[] {
  if (mostLines === 1 || pixelWidth(text, font) <= width) {
    return [fitted(text, font, width)];
  }
  const most = leading([...text], font, width).join("");
  const toLastBreak = text.slice(0, most.length + 1).match(/^.*( |[_/-](?=.))/);
  const line = toLastBreak && toLastBreak[0].length > most.length / 3
    ? toLastBreak[0]
    : most;
  const rest = text.slice(line.length).trimStart();
  return [line.trimEnd(), ...wrapped(rest, font, width, mostLines - 1)];
}

function leading(characters: string[], font: Font, width: number): string[] {
  let used = 0;
  const end = characters.findIndex((character) =>
    (used += pixelWidth(character, font)) > width
  );
  return end < 0 ? characters : characters.slice(0, end);
}
