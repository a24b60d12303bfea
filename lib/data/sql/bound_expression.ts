import { counted, DendroError, quote, quoteAll } from "../../common/error.ts";
import type { Table } from "../table.ts";
import {
  inBackticks,
  needsBackticks,
  noSuchColumn,
  withColumnsFound,
} from "./columns.ts";
import { expressionText, type SqlExpression } from "./expression.ts";
import {
  type ColumnToken,
  keywordOf,
  SqlFault,
  type Token,
  tokensOf,
} from "./tokens.ts";

/** After an opening bracket, these start a query, as SELECT does anywhere. */
const STARTS_A_QUERY = new Set(["from", "table", "values", "with"]);

/** Spark's ways to call Java, and to make a name out of text. */
const RUNS_CODE = new Set([
  "reflect",
  "try_reflect",
  "java_method",
  "identifier",
]);

/** Polars takes quadratic time for a chain of operators, and crashes on a long one. */
const MOST_TOKENS = 2000;

export const NOT_AGGREGATED =
  "it has a value for each row; put each column inside " +
  "a function such as avg() or max(), or name it in groupBy()";

/** An expression whose columns are found, and which is sure to read nothing else. */
export class BoundExpression {
  readonly tokens: readonly Token[];
  /** Each mention of a column. */
  readonly columns: ColumnToken[] = [];
  readonly #table: Table;
  readonly #source: string;
  readonly #act: string;
  #numTokens = 0;

  /** @param act The words between "Cannot" and the expression, such as "filter by". */
  constructor(expression: SqlExpression, table: Table, act: string) {
    this.#table = table;
    this.#source = expressionText(expression);
    this.#act = act;
    try {
      this.tokens = withColumnsFound(tokensOf(expression), table);
      this.#check(this.tokens);
    } catch (thrown) {
      throw thrown instanceof SqlFault ? this.refusal(thrown.message) : thrown;
    }
  }

  /** The column's name, if the expression is nothing but a column. */
  get copiedColumn(): string | undefined {
    const [first, ...rest] = this.tokens;
    const isWhole = first.kind === "column" && first.slot === undefined;
    return isWhole && rest.length === 0 ? first.name : undefined;
  }

  /** SQL can compute with one entry of a vector, but not with the whole. */
  checkReadsNoVector(): void {
    const whole = this.columns.find(({ type }) => type === "vector");
    if (!whole) return;
    throw this.refusal(
      `${
        quote(whole.name)
      } holds vectors; take one entry, as in ${whole.name}[0]`,
    );
  }

  /** An error that quotes the expression and lists the columns. */
  refusal(reason: string, options?: ErrorOptions): DendroError {
    return new DendroError(
      `Cannot ${this.#act} ${quote(this.#source)}: ${reason}` +
        `${reason.endsWith("?") ? "" : "."} The columns are ${
          quoteAll(this.#table.names)
        }`,
      options,
    );
  }

  /**
   * The error for an engine's complaint, with a likelier cause if there is one.
   *
   * @param unknown The word that the engine took for a column, and did not find.
   */
  failure(said: string, unknown?: string, options?: ErrorOptions): DendroError {
    const { names } = this.#table;
    const outsideQuotes = this.#source.replace(/(['"`]).*?\1/gs, "");
    const bare = names.filter(needsBackticks).find((name) =>
      /\p{L}/u.test(name) &&
      new RegExp(`(?<!\\w)${RegExp.escape(name)}(?!\\w)`).test(outsideQuotes)
    );
    const reason = bare !== undefined
      ? `the name ${quote(bare)} is read as SQL; write ${
        inBackticks(bare)
      }, in backticks`
      : unknown !== undefined
      ? noSuchColumn(wholeWord(unknown, outsideQuotes), names)
      : said;
    return this.refusal(reason, options);
  }

  #check(tokens: readonly Token[]): void {
    // The single values of a list make no chain, so there may be any number of them.
    if (tokens.length > 2 && (this.#numTokens += tokens.length) > MOST_TOKENS) {
      throw new SqlFault(
        `it has over ${
          counted(MOST_TOKENS, "part")
        }; compare with many values through IN`,
      );
    }
    checkComparesOnce(tokens);
    checkComparesNoNull(tokens);
    for (const [i, token] of tokens.entries()) {
      if (token.kind === "column") this.columns.push(token);
      if (token.kind === "word") checkWord(token.text, i === 0);
      if (!("items" in token)) continue;
      if (keywordOf(tokens[i - 1]) === "in") checkHasNoNull(token.items);
      for (const item of token.items) this.#check(item);
    }
  }
}

/** Polars names only the part of `Sepal.Lenght` that is before the dot. */
function wholeWord(start: string, text: string): string {
  return new RegExp(`${RegExp.escape(start)}(\\.\\w+)+`).exec(text)?.[0] ??
    start;
}

/** Polars would take `18 < age < 65` to compare true or false with 65, which always holds. */
function checkComparesOnce(tokens: readonly Token[]): void {
  let hasCompared = false;
  for (const word of tokens.map((token) => keywordOf(token) ?? "")) {
    if (/^(and|or|case|when|then|else|end)$/.test(word)) hasCompared = false;
    if (!/^([<>=!]=|<=>|<>|[<>=])$/.test(word)) continue;
    if (hasCompared) {
      throw new SqlFault(
        "one comparison follows another; join them with AND or OR, as in age > 17 AND age < 65",
      );
    }
    hasCompared = true;
  }
}

/** In SQL, `x != NULL` is true in no row, which someone who knows JavaScript does not expect. */
function checkComparesNoNull(tokens: readonly Token[]): void {
  const words = tokens.map((token) => keywordOf(token) ?? "");
  if (
    !words.some((word, i) =>
      /^([=!]?=|<>)$/.test(word) && words[i + 1] === "null"
    )
  ) return;
  throw new SqlFault(
    "a comparison with NULL is never true; use IS NULL, IS NOT NULL or <=>",
  );
}

function checkWord(text: string, isFirst: boolean): void {
  const word = text.toLowerCase();
  if (word === "select" || (isFirst && STARTS_A_QUERY.has(word))) {
    throw new SqlFault(
      `${
        quote(text)
      } starts a query, which could read other tables or files; ` +
        "use only this table's columns",
    );
  }
  if (RUNS_CODE.has(word.split(".").at(-1)!)) {
    throw new SqlFault(
      `${quote(text)} could run any code; use spark.sql() for that`,
    );
  }
}

/** In Spark it would make `NOT IN` hold for no row, and in Polars it would be passed over. */
function checkHasNoNull(list: readonly (readonly Token[])[]): void {
  if (
    !list.some((item) => item.length === 1 && keywordOf(item[0]) === "null")
  ) return;
  throw new SqlFault(
    "NULL equals nothing, so IN cannot find it; leave it out, and test with IS NULL",
  );
}
