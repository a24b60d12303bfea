import { lazy } from "../common/lazy.ts";
import { cleanText } from "./clean_text.ts";
import { type ColumnType, isNumeric, isTime } from "./field.ts";
import { parseDate, parseDates } from "./typing/date_text.ts";
import { parseNumbers } from "./typing/numbers.ts";

/** A number as Spark casts one of any type to text. */
const NUMERAL = /^-?((0|[1-9]\d*)(\.\d+)?(E-?\d+)?|Infinity)$/;

/**
 * What else a fitted column's categories match: text once it is cleaned as `readCsv` cleans it, or
 * the double that a 32-bit float widens to.
 */
export type Matching = "cleanText" | "float";

/**
 * Finds a value among the categories that were fitted, for a table and for one record alike.
 *
 * A category is the text that Spark casts a value to, which depends on the column's type. A
 * JavaScript value does not show that type, so `3`, `3.0` and `3.00` all find each other.
 *
 * A reader finds each file's types anew, so what was text in training may come as numbers, dates
 * or booleans. Such a value finds the category whose text the reader would have made it of.
 */
export class CategoryIndex {
  readonly #byText = lazy(() =>
    new Map([...positionsBy(this.#bare()), ...positionsBy(this.labels)])
  );
  readonly #bare = lazy(() => this.labels.map(withoutQuotes));
  readonly #byCleanText = lazy(() => positionsBy(this.labels.map(cleanText)));
  readonly #numbers = lazy(() =>
    this.labels.every((label) => NUMERAL.test(label))
      ? this.labels.map(Number)
      : parseNumbers(this.#bare()).map((number) => number ?? NaN)
  );
  readonly #asNumbers = lazy(() => {
    const { positions, areApart } = readingOf(this.#numbers());
    const widened = this.matching === "float"
      ? positionsBy(this.#numbers().map(Math.fround))
      : [];
    return { positions: new Map([...widened, ...positions]), areApart };
  });
  readonly #asTimes = lazy(() => readingOf(parseDates(this.#bare())));
  readonly #asFlags = lazy(() =>
    readingOf(this.#bare().map((text) => FLAGS.get(text.toLowerCase()) ?? NaN))
  );
  readonly #hasLongIntegers = lazy(() =>
    this.labels.every((label) => /^-?\d+$/.test(label)) &&
    !this.#numbers().every(Number.isSafeInteger)
  );

  constructor(
    readonly labels: readonly string[],
    private readonly matching?: Matching,
  ) {}

  /** Every text that finds a category without being cleaned. */
  get spellings(): string[] {
    return [...this.#byText().keys()];
  }

  /** Whether the categories are whole numbers, some of them beyond 2⁵³. */
  get hasLongIntegers(): boolean {
    return this.#hasLongIntegers();
  }

  /** Whether text is cleaned before it is looked up: not if that would merge two categories. */
  get cleansText(): boolean {
    return this.matching === "cleanText" &&
      this.#byCleanText().size === this.labels.length;
  }

  /**
   * Whether values of this type can stand for the categories. Some category must read as one, and
   * no two as the same, as "1.1" and "1.10" do. A reader never makes an integer of "01" or "1.0".
   */
  takes(type: ColumnType): boolean {
    if (type === "string") return true;
    const { positions, areApart } = isNumeric(type)
      ? this.#asNumbers()
      : isTime(type)
      ? this.#asTimes()
      : this.#asFlags();
    return positions.size > 0 && (areApart || type === "integer");
  }

  /** The number of the category, given the text of a value of this type. */
  positionOf(text: string, type: ColumnType): number | undefined {
    return this.#byText().get(text) ?? this.#speltOtherwise(text, type);
  }

  #speltOtherwise(text: string, type: ColumnType): number | undefined {
    if (isNumeric(type)) {
      // Beyond 2⁵³, different whole numbers round to one double.
      const isRounded = type === "integer" && !Number.isSafeInteger(+text);
      return isRounded ? undefined : this.#asNumbers().positions.get(+text);
    }
    if (isTime(type)) {
      const other = type === "date" ? `${text} 00:00:00` : text.split(" ")[0];
      return this.#byText().get(other) ??
        this.#asTimes().positions.get(parseDate(text));
    }
    if (type === "boolean") {
      return this.#asFlags().positions.get(FLAGS.get(text)!);
    }
    if (!this.cleansText) return undefined;
    const clean = cleanText(text);
    return this.#byCleanText().get(clean) ?? this.#byText().get(clean);
  }
}

const FLAGS = new Map([["false", 0], ["true", 1]]);

/** The categories read as values of one type. */
interface Reading {
  readonly positions: ReadonlyMap<number, number>;
  /** Whether no two of them read as the same value. */
  readonly areApart: boolean;
}

/** @param values One for each category; NaN if it does not read as that type. */
function readingOf(values: readonly number[]): Reading {
  const positions = positionsBy(values);
  const numRead = values.filter((value) => !Number.isNaN(value)).length;
  return { positions, areApart: positions.size === numRead };
}

/** Each key's position. NaN stands for no key. */
function positionsBy<Key>(keys: readonly Key[]): Map<Key, number> {
  const positions = new Map(keys.map((key, i) => [key, i]));
  positions.delete(NaN as Key);
  return positions;
}

/** Models of format 1 were fitted by a reader that left single quotes in its cells. */
function withoutQuotes(label: string): string {
  return /^'.+'$/s.test(label)
    ? label.slice(1, -1).replace(/['\\]'/g, "'")
    : label;
}
