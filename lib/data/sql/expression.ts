import { DendroError, quote } from "../../common/error.ts";

/** What may stand in `${…}` of the {@linkcode sql} tag. A list is for `IN`. */
export type SqlValue =
  | string
  | number
  | bigint
  | boolean
  | Date
  | null
  | SqlTemplate
  | readonly SqlValue[];

/** SQL text with values beside it, as the {@linkcode sql} tag makes it. */
export interface SqlTemplate {
  /** The text before each value, and after the last. */
  readonly texts: readonly string[];
  /** The values, in order. */
  readonly values: readonly SqlValue[];
}

/** One expression in Spark's SQL, such as `"age > 17"`. */
export type SqlExpression = string | SqlTemplate;

/** Only what the tag made is code. A parsed request that has the same shape is not. */
const templates = new WeakSet<object>();

/**
 * Puts values into an expression. Whatever they hold, they stay values, and need no quotes.
 *
 * @example Text with a quote in it, and a list
 * ```ts
 * import assert from "node:assert/strict";
 * import { Dataset, sql } from "@dendro/dendro";
 *
 * const data = Dataset.fromRecords([{ shop: "Joe's", year: 2024 }, { shop: "Ann's", year: 2024 }]);
 * const shop = "Joe's", years = [2023, 2024];
 * assert.equal(await data.filter(sql`shop = ${shop} AND year IN ${years}`).count(), 1);
 * ```
 */
export function sql(
  texts: TemplateStringsArray,
  ...values: SqlValue[]
): SqlTemplate {
  if (!Array.isArray(texts?.raw)) {
    throw new DendroError(
      "Cannot call sql() as a function; write sql`shop = ${name}`, or run a " +
        "whole query on a cluster with spark.sql()",
    );
  }
  const template = Object.freeze({
    // JavaScript gives no text for a piece with an escape that it does not know.
    texts: texts.map((text, i) => text ?? texts.raw[i]),
    values: values.map(copyOf),
  });
  templates.add(template);
  return template;
}

/** A dataset reads the values later, when a list or a date may have changed. */
function copyOf(value: SqlValue): SqlValue {
  if (value instanceof Date) return new Date(value);
  return Array.isArray(value) ? value.map(copyOf) : value;
}

export function isTemplate(value: unknown): value is SqlTemplate {
  return templates.has(value as object);
}

/** @param act The words after "Cannot". */
export function checkExpression(expression: unknown, act: string): void {
  if (typeof expression === "string" || isTemplate(expression)) return;
  const found = typeof expression === "function"
    ? "a function"
    : quote(expression);
  throw new DendroError(
    `Cannot ${act} ${found}; give SQL text, such as "age > 17", or sql\`age > \${least}\``,
  );
}

/** An expression as a message shows it. */
export function expressionText(expression: SqlExpression): string {
  if (typeof expression === "string") return expression;
  const shown = expression.values.map((value) =>
    isTemplate(value) ? `(${expressionText(value)})` : `\${${quote(value)}}`
  );
  return String.raw({ raw: expression.texts }, ...shown);
}
