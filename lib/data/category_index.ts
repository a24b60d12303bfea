import { lazy } from "../common/lazy.ts";
import { cleanText } from "./clean_text.ts";
import { type ColumnType, isNumeric } from "./field.ts";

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
 */
export class CategoryIndex {
  readonly #byText = lazy(() => this.#positionsBy((label) => label));
  readonly #byCleanText = lazy(() => this.#positionsBy(cleanText));
  readonly #byNumber = lazy(() => {
    if (!this.labels.every((label) => NUMERAL.test(label))) return undefined;
    const widened = this.matching === "float"
      ? this.#positionsBy((label) => Math.fround(+label))
      : [];
    return new Map([...widened, ...this.#positionsBy(Number)]);
  });

  constructor(
    readonly labels: readonly string[],
    private readonly matching?: Matching,
  ) {}

  /** Whether text is cleaned before it is looked up: not if that would merge two categories. */
  get cleansText(): boolean {
    return this.matching === "cleanText" &&
      this.#byCleanText().size === this.labels.length;
  }

  /** The number of the category, given the text of a value of this type. */
  positionOf(text: string, type: ColumnType): number | undefined {
    return this.#byText().get(text) ?? this.#speltOtherwise(text, type);
  }

  #speltOtherwise(text: string, type: ColumnType): number | undefined {
    if (isNumeric(type)) {
      // Beyond 2⁵³, different whole numbers round to one double.
      const isRounded = type === "integer" && !Number.isSafeInteger(+text);
      return isRounded ? undefined : this.#byNumber()?.get(+text);
    }
    if (type === "timestamp") return this.#byText().get(text.split(" ")[0]);
    if (type === "date") return this.#byText().get(`${text} 00:00:00`);
    return this.cleansText
      ? this.#byCleanText().get(cleanText(text))
      : undefined;
  }

  #positionsBy<Key>(keyOf: (label: string) => Key): Map<Key, number> {
    return new Map(this.labels.map((label, i) => [keyOf(label), i]));
  }
}
