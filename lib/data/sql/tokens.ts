// From an expression to its words, values and brackets. The grammar is left to Polars and Spark.
// Each is given text that is written anew from these tokens, so both see the same ones.

import { MS_PER_DAY } from "../../common/date_parts.ts";
import { quote } from "../../common/error.ts";
import type { ColumnType } from "../field.ts";
import { isTemplate, type SqlExpression, type SqlValue } from "./expression.ts";

export type Token = Leaf | Group | ColumnToken;

export type Leaf =
  | {
    /** A `name` was in backticks. A `constant` is SQL for a value, which both engines take. */
    readonly kind: "word" | "symbol" | "name" | "constant";
    readonly text: string;
  }
  | { readonly kind: "text"; readonly text: string; readonly mark?: string }
  | { readonly kind: "integer"; readonly value: bigint }
  | { readonly kind: "double"; readonly value: number };

/** What lies between two brackets, cut at its commas. */
export interface Group {
  readonly kind: "(" | "[";
  readonly items: readonly (readonly Token[])[];
}

/** A column of the table, or one entry of its vectors. */
export interface ColumnToken {
  readonly kind: "column";
  readonly name: string;
  readonly slot?: number;
  /** The type of the column, or of the entry. */
  readonly type: ColumnType;
}

/** What is wrong with an expression, and the fix. Whoever catches it adds the expression. */
export class SqlFault extends Error {}

/** Stands in the text where the `sql` tag had a value. */
const VALUE_MARK = "\ufffc";

const TOKEN = new RegExp(
  [
    /(?<skipped>\s+|--[^\n]*|\/\*[^]*?\*\/)/u,
    /(?<raw>[rR](?:'[^']*'|"[^"]*"))/u,
    /(?<text>'(?:[^'\\]|\\[^]|'')*'|"(?:[^"\\]|\\[^]|"")*")/u,
    /(?<name>`(?:[^`]|``)*`)/u,
    /(?<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?![\p{L}\p{N}_.]))/u,
    /(?<word>[\p{L}\p{M}\p{N}_]+(?:\.[\p{L}\p{M}\p{N}_]+)*)/u,
    /(?<symbol><=>|<>|[<>=!]=|\|\||::|->|[-+*/%<>=!&|^~.,()[\]\ufffc])/u,
    /(?<stray>[^])/u,
  ].map(({ source }) => source).join("|"),
  "gu",
);

const DEEPEST_NESTING = 40;

export function tokensOf(expression: SqlExpression): readonly Token[] {
  const items = nested(flatTokens(expression).values(), undefined, 0);
  if (items.length === 1) return items[0];
  throw new SqlFault(
    items.length === 0
      ? "it is empty; write an expression, such as age > 17"
      : "it has a comma outside brackets; give one expression",
  );
}

/** A word or a symbol, in lower case. */
export function keywordOf(token: Token | undefined): string | undefined {
  return token?.kind === "word" || token?.kind === "symbol"
    ? token.text.toLowerCase()
    : undefined;
}

function flatTokens(expression: SqlExpression): Leaf[] {
  if (typeof expression === "string") return scan(expression);
  const { texts, values } = expression;
  const tokens = scan(texts.join(VALUE_MARK));
  const isMark = (token: Leaf): boolean => keywordOf(token) === VALUE_MARK;
  if (tokens.filter(isMark).length !== values.length) {
    throw new SqlFault(
      "a value is inside quotes or a comment; write shop = ${name}, with no quotes",
    );
  }
  let next = 0;
  return tokens.flatMap((token, i) => {
    if (!isMark(token)) return [token];
    const value = values[next++], inner = valueTokens(value);
    // Both `IN ${list}` and `IN (${list})` are natural to write.
    const isBareList = Array.isArray(value) && keywordOf(tokens[i - 1]) !== "(";
    return isBareList ? bracketed(inner) : inner;
  });
}

function scan(source: string): Leaf[] {
  return [...source.matchAll(TOKEN)].flatMap(({ 0: all, groups }): Leaf[] => {
    const { skipped, raw, text, name, number, word, symbol } = groups!;
    if (skipped) return [];
    if (raw) return [{ kind: "text", text: raw.slice(2, -1) }];
    if (text) return [{ kind: "text", text: unescaped(text), mark: text[0] }];
    if (name) {
      return [{ kind: "name", text: name.slice(1, -1).replaceAll("``", "`") }];
    }
    if (number) return [numberToken(number)];
    if (word) return [{ kind: "word", text: word }];
    if (symbol) return [{ kind: "symbol", text: symbol }];
    throw new SqlFault(strayFault(all));
  });
}

function strayFault(character: string): string {
  if (character === ";") return "it has a semicolon; give one expression";
  return "'\"`".includes(character)
    ? `a ${character} is never closed; close it, or give the value through sql\`… \${value}\``
    : `${quote(character)} is not part of SQL; put text in single quotes, ` +
      "and such a column's name in backticks";
}

const ESCAPE =
  /\\(?:u([\da-fA-F]{4})|U(00(?:0[\da-fA-F]|10)[\da-fA-F]{4})|([01][0-7]{2})|([^]))/;

/** What Spark makes of a character after a backslash, where that is not the character itself. */
const ESCAPED: Readonly<Record<string, string>> = {
  0: "\0",
  b: "\b",
  n: "\n",
  r: "\r",
  t: "\t",
  Z: "\x1a",
  "%": "\\%",
  _: "\\_",
};

/** The text in a pair of quotes, as Spark reads it. */
function unescaped(quoted: string): string {
  const mark = quoted[0];
  return quoted.slice(1, -1).replace(
    new RegExp(`${ESCAPE.source}|${mark}${mark}`, "g"),
    (_, short, long, octal, other = mark) => {
      const code = octal ? parseInt(octal, 8) : parseInt(short ?? long, 16);
      return code >= 0 ? String.fromCodePoint(code) : ESCAPED[other] ?? other;
    },
  );
}

function numberToken(digits: string): Leaf {
  const whole = /^-?\d+$/.test(digits) ? BigInt(digits) : undefined;
  return whole !== undefined && -(2n ** 63n) < whole && whole < 2n ** 63n
    ? { kind: "integer", value: whole }
    : doubleToken(Number(digits));
}

function doubleToken(value: number): Leaf {
  return Number.isFinite(value)
    ? { kind: "double", value }
    : { kind: "constant", text: `CAST('${value}' AS DOUBLE)` };
}

function valueTokens(value: SqlValue): Leaf[] {
  if (isTemplate(value)) return bracketed(flatTokens(value));
  if (Array.isArray(value)) {
    const comma: Leaf = { kind: "symbol", text: "," };
    return value.flatMap((item) => [comma, ...valueTokens(item)]).slice(1);
  }
  if (typeof value === "string") return [{ kind: "text", text: value }];
  if (typeof value === "number" || typeof value === "bigint") {
    return [numberToken(String(value))];
  }
  if (typeof value === "boolean" || value === null) {
    return [{ kind: "word", text: String(value) }];
  }
  if (value instanceof Date && !Number.isNaN(value.getTime())) {
    const [day, time] = value.toISOString().slice(0, -1).split("T");
    const text = value.getTime() % MS_PER_DAY === 0
      ? `DATE '${day}'`
      : `TIMESTAMP '${day} ${time}'`;
    return [{ kind: "constant", text }];
  }
  throw new SqlFault(
    `${
      quote(value)
    } cannot be used as a value; give text, a number, a boolean, a Date, ` +
      "null, or a list of those",
  );
}

function bracketed(tokens: readonly Leaf[]): Leaf[] {
  return [{ kind: "symbol", text: "(" }, ...tokens, {
    kind: "symbol",
    text: ")",
  }];
}

/** Reads up to `closer`, or to the end if there is none. */
function nested(
  tokens: Iterator<Leaf>,
  closer: ")" | "]" | undefined,
  depth: number,
): Token[][] {
  if (depth > DEEPEST_NESTING) {
    throw new SqlFault(
      `its brackets are over ${DEEPEST_NESTING} deep; compute a part with withColumn() first`,
    );
  }
  const items: Token[][] = [[]];
  while (true) {
    const { done, value: token } = tokens.next(), symbol = keywordOf(token);
    if (done || symbol === ")" || symbol === "]") {
      if (symbol !== closer) {
        throw new SqlFault("its brackets do not pair up; add or remove one");
      }
      return items.length === 1 && items[0].length === 0 ? [] : items;
    }
    if (symbol === ",") items.push([]);
    else if (symbol === "(" || symbol === "[") {
      const inner = nested(tokens, symbol === "(" ? ")" : "]", depth + 1);
      items.at(-1)!.push({ kind: symbol, items: inner });
    } else items.at(-1)!.push(token);
  }
}
