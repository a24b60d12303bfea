// Numbers as people write them. Each pattern is read by JavaScript, for a sample of a
// column, and by Polars, for all of it, so it keeps to the syntax that they share.

import pl from "../pl.ts";
import { quote } from "../../common/error.ts";
import { notice } from "../../common/notice.ts";
import { evaluate } from "../polars.ts";
import { type Cells, firstRow, matching, sampleOf } from "./cells.ts";

export type DecimalMark = "." | ",";

const OTHER_MARK = { ".": ",", ",": "." } as const;
const GAPS = " '’\u00a0\u2009\u202f";

/** The typographic minus, an accountant's brackets and a trailing minus. */
const NEGATIVES = [
  [/^[−–]/, "-"],
  [/^\((.*)\)$/, "-$1"],
  [/^(.*[0-9])-$/, "-$1"],
] as const;

function numberPattern(mark: DecimalMark): string {
  const gap = `[${OTHER_MARK[mark]}${GAPS}]`;
  // Groups of two before the last are India's lakhs and crores.
  const whole = `([0-9]+|[1-9][0-9]{0,2}(${gap}[0-9]{3})+|` +
    `[1-9][0-9]?(${gap}[0-9]{2})+${gap}[0-9]{3})`;
  return `^[+-]?((${whole}([${mark}][0-9]*)?|[${mark}][0-9]+)` +
    "([eE][+-]?[0-9]+)?|[iI]nf(inity)?|INF(INITY)?)$";
}

const NUMBER = {
  ".": new RegExp(numberPattern(".")),
  ",": new RegExp(numberPattern(",")),
};

/** A currency or percent sign, or a short word after a space: `$5`, `5%`, `5 kg`. */
const UNIT =
  /^[-+−(]?(\p{Sc}) ?[-−(]?[\d.]|\d ?(\p{Sc}|%)[-)]?$|\d( [\p{L}°][\p{L}/²³]{0,5})$/u;

/** The unit that most of a column's numbers carry, or "". */
function unitOf(sample: readonly string[]): string {
  const units = sample.map((text) => UNIT.exec(text)?.slice(1).join(""));
  const unit = units.find(Boolean);
  if (!unit || units.some((other) => other && other !== unit)) return "";
  // A word that only some cells have, as in "5" and "5 plus", means something.
  const numWith = sample.filter((text) => text.endsWith(unit)).length;
  return unit.startsWith(" ") && numWith < 0.9 * sample.length ? "" : unit;
}

function bareText(text: string, unit: string): string {
  return NEGATIVES.reduce(
    (text, [pattern, plain]) => text.replace(pattern, plain),
    unit ? text.replace(unitPattern(unit), "") : text,
  );
}

/** The number that one text stands for, as `readNumbers` reads it in a column. */
export function parseNumber(
  text: string,
  mark: DecimalMark,
  unit = "",
): number | undefined {
  const bare = bareText(text, unit);
  if (!NUMBER[mark].test(bare)) return undefined;
  return Number(
    bare.replaceAll(new RegExp(`[${OTHER_MARK[mark]}${GAPS}]`, "g"), "")
      .replace(",", ".").replace(/inf.*/i, "Infinity"),
  );
}

/** The numbers that a few texts would be, were those that are numbers a column. */
export function parseNumbers(texts: readonly string[]): (number | undefined)[] {
  const unit = unitOf(texts.filter((text) => /\d/.test(text)));
  const mark = votedMark(texts, unit) ?? ".";
  return texts.map((text) => parseNumber(text, mark, unit));
}

/** The decimal marks with which a text is a number. */
function marksOf(text: string, unit = ""): DecimalMark[] {
  const bare = bareText(text, unit);
  return ([".", ","] as const).filter((mark) => NUMBER[mark].test(bare));
}

function unitPattern(unit: string): RegExp {
  return new RegExp(` ?${unit.trim().replace("$", "[$]")} ?`);
}

export function isNumber(text: string): boolean {
  return marksOf(text).length > 0;
}

/** The share of a column's sample that is numbers. */
export function shareOfNumbers(cells: Cells): number {
  const unit = unitOf(cells.sample);
  return cells.share((text) => marksOf(text, unit).length > 0);
}

/** The decimal mark that a column's own numbers show: `1.5` does, `1.234` does not. */
export function provenMark({ sample, values }: Cells): DecimalMark | undefined {
  const unit = unitOf(sample);
  return votedMark(sample, unit) ??
    votedMark(sampleOf(values.filter(matching(values, PROOF))), unit);
}

function votedMark(
  texts: readonly string[],
  unit: string,
): DecimalMark | undefined {
  const proofs = texts.map((text) => marksOf(text, unit).join(""));
  const [points, commas] = [".", ","]
    .map((mark) => proofs.filter((proof) => proof === mark).length);
  return points + commas === 0 ? undefined : points >= commas ? "." : ",";
}

/** A mark that cannot be separating thousands, or two marks in one number. */
const PROOF = "[.,]([0-9]{1,2}([^0-9]|$)|[0-9]{4})|[.,].*[.,]|" +
  "([0-9]{4}|(^|[^0-9])0?)[.,]";

/**
 * The mark for a column that nothing in its table settles. If that changes no number, any
 * will do; otherwise it is `usual`, or an error where no mark is usual.
 */
export function unprovenMark(
  cells: Cells,
  usual: DecimalMark | undefined,
): DecimalMark {
  const isDoubtful = matching(
    cells.values,
    usual ? "[0-9],[0-9]{3}" : "[0-9][.,][0-9]{3}",
  );
  if (!isDoubtful.any()) return usual ?? ".";
  const row = firstRow(isDoubtful);
  if (!usual) {
    throw cells.fault(
      row,
      "which may have decimals or thousands",
      'name the decimal mark with { decimal: "." } or { decimal: "," }',
    );
  }
  notice(
    `${cells.describe(row)}, read as thousands; ` +
      'pass { decimal: "," } if the comma is a decimal mark',
  );
  return usual;
}

/**
 * Whether a column is digits that only look like numbers: `007`, or ids that are too long for
 * 64 bits. A notice tells of it where few cells decide.
 */
export function holdsCodes(cells: Cells): boolean {
  const { values } = cells;
  const isCode = matching(values, "^(0[0-9]|[+-]?[0-9]{16})");
  if (!isCode.any()) return false;
  const codes = values.filter(isCode);
  if (matching(codes, "^.+[^0-9]").any()) return false;
  const isPadded = matching(values, "^0[0-9]");
  if (!isPadded.any()) return areTooLong(values, codes);
  const numPadded = values.filter(isPadded).length;
  const share = numPadded / (values.length - values.nullCount());
  const hasOneWidth =
    new Set(cells.sample.map(({ length }) => length)).size < 2;
  if (share <= 0.5 && !(hasOneWidth && numPadded > 1)) {
    notice(
      `${cells.describe(firstRow(isPadded))}, with a leading zero like ` +
        `a code, so it is read as text; pass ${
          cells.asType("double")
        } for numbers`,
    );
  }
  return true;
}

/** Whether a column of whole numbers has some that need more than 64 bits. */
function areTooLong(values: pl.Series, long: pl.Series): boolean {
  return long.cast(pl.Int64).nullCount() > 0 &&
    !matching(values, "[.,][0-9]").any();
}

/** A column as integers if all its numbers are written so, else doubles; null for the rest. */
export function readNumbers(cells: Cells, mark: DecimalMark): pl.Series {
  const numMissing = cells.values.nullCount();
  let texts = withPoint(cells.values, mark);
  let doubles = texts.cast(pl.Float64);
  const hasGroups = mark === "," && matching(cells.values, "[.]").any();
  if (hasGroups || doubles.nullCount() > numMissing) {
    texts = withPoint(bareNumbers(cells, mark), mark);
    doubles = texts.cast(pl.Float64);
  }
  const integers = texts.cast(pl.Int64);
  return integers.nullCount() === doubles.nullCount() ? integers : doubles;
}

/** Tells that a unit was dropped, if it was a word. A sign such as `$` goes without saying. */
export function noticeUnit(cells: Cells): void {
  const unit = unitOf(cells.sample);
  if (!unit.startsWith(" ")) return;
  notice(
    `column ${quote(cells.name)} is read as numbers without their ` +
      `${quote(unit.trim())}; pass ${cells.asType("string")} to keep the text`,
  );
}

function withPoint(texts: pl.Series, mark: DecimalMark): pl.Series {
  return mark === "."
    ? texts
    : evaluate(texts, (text) => text.str.replace(",", ".", true));
}

/** The numbers without units and thousands separators, and with a plain minus. */
function bareNumbers(cells: Cells, mark: DecimalMark): pl.Series {
  const unit = unitOf(cells.sample);
  const rewrites = [
    ...unit ? [[unitPattern(unit), ""] as const] : [],
    ...NEGATIVES,
  ];
  const signed = rewrites.reduce(
    (texts, [pattern, plain]) =>
      evaluate(texts, (text) => text.str.replace(pattern.source, plain)),
    cells.values,
  );
  return evaluate(
    signed,
    (text) =>
      pl.when(text.str.contains(NUMBER[mark].source))
        .then(text.str.replaceAll(`[${OTHER_MARK[mark]}${GAPS}]`, ""))
        .otherwise(pl.lit(null)),
  );
}
