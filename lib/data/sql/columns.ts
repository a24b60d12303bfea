// Which tokens of an expression are columns. Each back end then calls those what it likes, so
// that no name of the user's is read as SQL, and letter case means the same everywhere.

import { nearest, quote, quoteAll, suggest } from "../../common/error.ts";
import type { Table } from "../table.ts";
import { slotNames } from "../slot_names.ts";
import { type ColumnToken, keywordOf, SqlFault, type Token } from "./tokens.ts";

/** A value may follow each of these. */
const OPERATORS = new Set(
  ("and or not is like ilike rlike regexp div between in case when then else " +
    "distinct from for by where both leading trailing").split(" "),
);

/** These stand where a column could, so a column of such a name needs backticks. */
const RESERVED = new Set([
  "null",
  "true",
  "false",
  "not",
  "case",
  "when",
  "distinct",
]);

/** The tokens, with a `ColumnToken` in place of each mention of a column. */
export function withColumnsFound(
  tokens: readonly Token[],
  table: Table,
): Token[] {
  const found: Token[] = [];
  for (const [i, token] of tokens.entries()) {
    const previous = found.at(-1);
    if ("items" in token) {
      if (
        token.kind === "[" && previous?.kind === "column" &&
        previous.type === "vector"
      ) {
        const slot = slotOf(previous.name, table, token.items.flat());
        found[found.length - 1] = { ...previous, slot, type: "double" };
        continue;
      }
      // In `extract(year FROM day)`, the first word is no column.
      const skip = keywordOf(previous) === "extract" ? 1 : 0;
      const items = token.items.map((item) => [
        ...item.slice(0, skip),
        ...withColumnsFound(item.slice(skip), table),
      ]);
      found.push({ kind: token.kind, items });
    } else if (token.kind === "name") {
      const name = columnNamed(token.text, table);
      if (name === undefined) {
        throw new SqlFault(noSuchColumn(token.text, table.names));
      }
      found.push(columnToken(name, table));
    } else if (
      token.kind === "word" && mayBeColumn(previous, token.text, tokens[i + 1])
    ) {
      found.push(...columnOrWord(token.text, table));
    } else {
      if (token.kind === "text" && token.mark === '"') {
        checkIsNoColumn(token.text, table);
      }
      found.push(token);
    }
  }
  return found;
}

function columnToken(name: string, table: Table): ColumnToken {
  return { kind: "column", name, type: table.columns.get(name)!.type };
}

/** Tells `date` in `date > 1` from that in `DATE '2024-01-31'`, `date(x)` and `CAST(x AS date)`. */
function mayBeColumn(
  previous: Token | undefined,
  word: string,
  next: Token | undefined,
): boolean {
  const expectsValue = previous === undefined ||
    (previous.kind === "symbol"
      ? !["::", "."].includes(previous.text)
      : OPERATORS.has(keywordOf(previous) ?? ""));
  const takesArgument = keywordOf(next) === "by" ||
    ["(", "text", "integer"].includes(next?.kind ?? "");
  return expectsValue && !takesArgument && !RESERVED.has(word.toLowerCase());
}

/** A dot may be part of a name, as in `Sepal.Length`, or lead to a struct's field. */
function columnOrWord(text: string, table: Table): Token[] {
  const whole = columnNamed(text, table);
  if (whole !== undefined) return [columnToken(whole, table)];
  const [head] = text.split("."), name = columnNamed(head, table);
  return name !== undefined && table.columns.get(name)!.type === "other"
    ? [columnToken(name, table), {
      kind: "word",
      text: text.slice(head.length),
    }]
    : [{ kind: "word", text }];
}

/** As in Spark, letter case is free, unless it is all that tells two columns apart. */
function columnNamed(text: string, table: Table): string | undefined {
  if (table.has(text)) return text;
  const lower = text.toLowerCase();
  const alike = table.names.filter((name) => name.toLowerCase() === lower);
  if (alike.length < 2) return alike[0];
  throw new SqlFault(
    `${quote(text)} could be any of ${
      quoteAll(alike)
    }; spell it as one of them`,
  );
}

/** Other databases read double quotes as a column, and Spark as text. */
function checkIsNoColumn(text: string, table: Table): void {
  if (!table.has(text)) return;
  throw new SqlFault(
    `double quotes mean text, but ${quote(text)} names a column; ` +
      `write ${
        inBackticks(text)
      } for the column, or use single quotes for text`,
  );
}

function slotOf(
  name: string,
  table: Table,
  keys: readonly Token[],
): number {
  const column = table.vectors(name, "take an entry");
  const key = keys.length === 1 ? keys[0] : undefined;
  if (key?.kind === "text") {
    const names = slotNames(column), slot = names.indexOf(key.text);
    if (slot >= 0) return slot;
    throw new SqlFault(
      `the vectors of ${quote(name)} have no entry ${quote(key.text)}; ${
        suggest(key.text, names)
      }`,
    );
  }
  if (key?.kind === "integer" && key.value >= 0 && key.value < column.size) {
    return Number(key.value);
  }
  throw new SqlFault(
    `the vectors of ${quote(name)} have no such entry; ` +
      `give a number from 0 to ${column.size - 1}, or a name in single quotes`,
  );
}

/** What to say of a word that is none of the columns. */
export function noSuchColumn(word: string, names: readonly string[]): string {
  const near = nearest(word, names);
  const fix = near === undefined
    ? "if it is text, put it in single quotes"
    : `did you mean ${needsBackticks(near) ? inBackticks(near) : quote(near)}?`;
  return `there is no column ${quote(word)}; ${fix}`;
}

export function needsBackticks(name: string): boolean {
  return !/^[\p{L}_][\p{L}\p{M}\p{N}_]*(\.[\p{L}\p{M}\p{N}_]+)*$/u.test(name) ||
    RESERVED.has(name.toLowerCase());
}

export function inBackticks(name: string): string {
  return `\`${name.replaceAll("`", "``")}\``;
}
