// An expression's tokens as text for Spark, which none of the session's settings can read otherwise.

import { doubleText } from "../../common/number_text.ts";
import {
  type ColumnToken,
  keywordOf,
  type Token,
} from "../../data/sql/tokens.ts";
import { wireName } from "../wire/names.ts";

/** The name on the server of a column, or of one entry of its vectors. */
export function inputName({ name, slot }: ColumnToken): string {
  return slot === undefined ? wireName(name) : `_slot${slot}_${wireName(name)}`;
}

export function sparkSql(tokens: readonly Token[]): string {
  return tokens.map((token, i) => {
    // Spark has no empty list. This pattern, like one, matches nothing.
    if (keywordOf(token) === "in" && isEmpty(tokens[i + 1])) return "RLIKE";
    if (keywordOf(tokens[i - 1]) === "in" && isEmpty(token)) return "'(?!)'";
    return textOf(token);
  }).join(" ");
}

function isEmpty(token: Token | undefined): boolean {
  return token?.kind === "(" && token.items.length === 0;
}

function textOf(token: Token): string {
  switch (token.kind) {
    case "column":
      return `\`${inputName(token)}\``;
    case "text":
      // Settings decide what a backslash or two quotes mean, and `${…}` is replaced by a variable.
      return /['\\$\0]/.test(token.text)
        ? `CAST(X'${new TextEncoder().encode(token.text).toHex()}' AS STRING)`
        : `'${token.text}'`;
    case "integer":
      return String(token.value);
    case "double":
      // Without the suffix it would be a decimal, which it is not locally.
      return `${doubleText(token.value)}D`;
    case "(":
      return `(${token.items.map(sparkSql).join(", ")})`;
    case "[":
      return `[${token.items.map(sparkSql).join(", ")}]`;
    default:
      return token.text;
  }
}
