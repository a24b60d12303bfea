import pl from "../pl.ts";
import { DendroError, quote } from "../../common/error.ts";
import { lazy } from "../../common/lazy.ts";
import { PADDING } from "../clean_text.ts";
import { evaluate, nullWhere } from "../polars.ts";
import { takeSeries } from "../polars_internals.ts";
import type { CellType } from "./options.ts";

/** Where a table of text came from, for messages. */
export interface TextOrigin {
  /** The words after "Cannot". */
  readonly act: string;
  /** Such as `line 4`. */
  placeOf(row: number): string;
}

/** What stands for a missing number, boolean or date. In text, these may be real values. */
const MISSING_WORDS = [
  "NA",
  "N/A",
  "#N/A",
  "n.a.",
  "NaN",
  "NaT",
  "Null",
  "None",
]
  .flatMap((word) => [word, word.toLowerCase(), word.toUpperCase()])
  .concat("?", "-", "--", "–", "—", ".", "\\N", "<NA>");

const SAMPLE_SIZE = 200;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

export function isMissingWord(text: string): boolean {
  return MISSING_WORDS.includes(text);
}

/** A column as it comes from a file or from records. */
export interface TextColumn {
  readonly name: string;
  readonly series: pl.Series;
  /** Whether the source is sure that no cell is padded, and that blank ones are null. */
  readonly isTidy?: boolean;
}

/** One column of text on its way to a type. */
export class Cells {
  readonly name: string;
  /** The cells without padding. Blank ones are null. */
  readonly texts: pl.Series;
  /** Some of `values`, from all over the column. */
  readonly sample: readonly string[];
  readonly #values = lazy(() => without(this.texts, MISSING_WORDS));

  constructor(
    { name, series, isTidy }: TextColumn,
    nullValues: readonly string[],
    readonly origin: TextOrigin,
  ) {
    this.name = name;
    this.texts = isTidy ? without(series, nullValues) : without(
      evaluate(series, (cell) => cell.str.stripChars(PADDING)),
      ["", ...nullValues],
    );
    const sample = sampleOf(this.texts);
    this.sample = sample.some(isMissingWord) ? sampleOf(this.values) : sample;
  }

  /** The same as `texts`, with the words for a missing value null too. */
  get values(): pl.Series {
    return this.#values();
  }

  /** The one word that stands in every row where `values` is null, if there is one. */
  get missingWord(): string | undefined {
    const { texts, values } = this;
    if (texts.nullCount() > 0 || values.nullCount() === 0) return undefined;
    const words = texts.filter(values.isNull());
    return words.nUnique() === 1 ? words.getIndex(0) : undefined;
  }

  /** The share of the sample that passes `test`. */
  share(test: (text: string) => boolean): number {
    return this.sample.filter(test).length / Math.max(1, this.sample.length);
  }

  /** Such as `column "age" has "ten" in line 4`. */
  describe(row: number): string {
    return `column ${quote(this.name)} has ${
      quote(this.texts.getIndex(row))
    } ` +
      `in ${this.origin.placeOf(row)}`;
  }

  /** The option that gives this column a type. */
  asType(type: CellType): string {
    return `{ types: { ${quote(this.name)}: "${type}" } }`;
  }

  fault(row: number, state: string, fix: string): DendroError {
    return new DendroError(
      `Cannot ${this.origin.act}: ${this.describe(row)}, ${state}; ${fix}`,
    );
  }
}

/** Text with null in place of the given words. */
export function without(texts: pl.Series, words: readonly string[]): pl.Series {
  if (words.length === 0) return texts;
  const isWord = texts.isIn(pl.Series("", [...words], pl.String));
  return isWord.any() ? nullWhere(texts, isWord) : texts;
}

/** Whether each text holds a match of `pattern`. */
export function matching(texts: pl.Series, pattern: string): pl.Series {
  return evaluate(texts, (text) => text.str.contains(pattern));
}

/** The first row in which `condition` is true. */
export function firstRow(condition: pl.Series): number {
  return condition.alias("x").argTrue().getIndex(0);
}

/** Texts that are not null, spread evenly so that sorted data is sampled fairly. */
export function sampleOf(texts: pl.Series): string[] {
  const present = texts.nullCount() > 0 ? texts.dropNulls() : texts;
  const { length } = present;
  if (length <= SAMPLE_SIZE) return present.toArray() as string[];
  // Steps of the golden ratio never fall in with rows that repeat in a cycle.
  const rows = new Uint32Array(SAMPLE_SIZE)
    .map((_, i) => (i * GOLDEN_RATIO % 1) * length);
  return takeSeries(present, rows).toArray() as string[];
}
