import pl from "../pl.ts";
import { nullWhere } from "../polars.ts";
import { parseNumber } from "./numbers.ts";
import type { TypingOptions } from "./options.ts";

/** The option `nullValue`. Among numbers, one that is a number matches however it is written. */
export class NullValues {
  readonly texts: readonly string[];
  readonly #numbers: readonly number[];

  constructor({ nullValue = [], decimal = "." }: TypingOptions) {
    const given = [nullValue].flat();
    this.texts = given.map(String);
    this.#numbers = given.flatMap((value) => {
      if (typeof value === "number") return value;
      // The code 00 is not the number 0, and a long id as a double would match its neighbors.
      if (/^(0\d|-?\d{16,19}$)/.test(value)) return [];
      return parseNumber(value, decimal) ?? parseNumber(value, ",") ??
        parseNumber(value, ".") ?? [];
    });
  }

  /** Whether a record's value is missing. */
  has(value: unknown): boolean {
    return typeof value === "number"
      ? this.#numbers.includes(value)
      : (typeof value === "string" || typeof value === "bigint") &&
        this.texts.includes(`${value}`);
  }

  /** Numbers with null in place of these. */
  removeFrom(numbers: pl.Series): pl.Series {
    if (this.#numbers.length === 0) return numbers;
    const isMissing = numbers.cast(pl.Float64)
      .isIn(pl.Series("", Float64Array.from(this.#numbers)));
    return isMissing.any() ? nullWhere(numbers, isMissing) : numbers;
  }
}
