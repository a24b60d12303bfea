import { DendroError, quote } from "../common/error.ts";
import type { Label } from "../common/value.ts";
import { cleanText } from "../data/clean_text.ts";
import { isTime } from "../data/field.ts";
import {
  comparisonsOf,
  type Condition,
  type Input,
  type Interval,
  isPoint,
} from "./condition.ts";
import type { RawTree } from "./program.ts";
import type { SqlSyntax } from "./sql_dialects.ts";

/** Parsers allow an expression some hundreds of levels, and each `+` or `OR` is one. */
const LONGEST_CHAIN = 200;

/** From this many CASEs within each other, it is worth a negation to save one more. */
const EASY_NESTING = 4;

interface Nested {
  /** Either a leaf's value, or a CASE without its first and last words. */
  readonly text: string;
  /** How many CASEs lie within each other; 0 for a leaf. */
  readonly nesting: number;
}

/** Writes values, conditions and trees in one dialect. */
export class SqlWriter {
  constructor(readonly syntax: SqlSyntax) {}

  literal(value: Label | bigint): string {
    if (typeof value === "bigint") return `${value}`;
    if (typeof value === "boolean") return value ? "TRUE" : "FALSE";
    return typeof value === "string"
      ? this.syntax.text(checked(value))
      : this.syntax.double(value);
  }

  /** True where the condition holds; false or NULL elsewhere. */
  condition(condition: Condition): string {
    const x = this.#value(condition.input);
    if ("among" in condition) {
      const { input, among } = condition;
      return input.cleansText
        ? this.#oneOf(this.syntax.cleaned(x), [
          ...new Set((among as string[]).flatMap(spellingsOf)),
        ])
        : this.#oneOf(x, among);
    }
    const points = condition.within.filter(isPoint).map((at) => at.from!.value);
    const tests = condition.within.filter((interval) => !isPoint(interval))
      .map((interval) => this.#within(x, interval));
    if (points.length > 0) tests.push(this.#oneOf(x, points));
    const { nan } = this.syntax;
    if (nan && condition.orNaN) tests.push(`${x} = ${nan}`);
    return chain(tests, " OR ") || "FALSE";
  }

  /** A tree whose leaves are SQL already. */
  tree(tree: RawTree<string>): string {
    return closed(this.#nested(tree));
  }

  // One child carries on its parent's CASE. If that is the deeper child, nesting grows with the
  // logarithm of the tree's size and not with its depth, which SQLite's parser needs.
  #nested(tree: RawTree<string>): Nested {
    if ("value" in tree) return { text: tree.value, nesting: 0 };
    const yes = this.#nested(tree.yes), no = this.#nested(tree.no);
    const test = this.condition(tree.when);
    const [when, inner, rest] =
      yes.nesting > no.nesting && yes.nesting >= EASY_NESTING
        ? [`(${test}) IS NOT TRUE`, no, yes]
        : [test, yes, no];
    const otherwise = rest.nesting === 0 ? `ELSE ${rest.text}` : rest.text;
    return {
      text: `WHEN ${when} THEN ${closed(inner)} ${otherwise}`,
      nesting: Math.max(inner.nesting + 1, rest.nesting),
    };
  }

  #value(input: Input): string {
    const { syntax } = this, column = syntax.name(checked(input.name));
    if (input.op === "slot") return syntax.entry(column, input.index);
    if (!isTime(input.type)) return column;
    const time = syntax.milliseconds(column, input.type);
    return input.part ? `(${syntax.dateParts(time)[input.part]})` : time;
  }

  #oneOf(x: string, values: readonly (Label | bigint)[]): string {
    const list = values.map((value) => this.literal(value)).join(", ");
    return values.length === 1 ? `${x} = ${list}` : `${x} IN (${list})`;
  }

  #within(x: string, interval: Interval): string {
    const { nan } = this.syntax;
    const tests = comparisonsOf(interval)
      .map(([sign, bound]) => `${x} ${sign} ${this.literal(bound)}`);
    if (nan && !interval.to) tests.push(`${x} <> ${nan}`);
    return tests.join(" AND ") || `${x} IS NOT NULL`;
  }
}

/** Terms joined from left to right; if there are very many, a run of them at a time. */
export function chain(terms: readonly string[], operator: string): string {
  if (terms.length <= LONGEST_CHAIN) return terms.join(operator);
  const runs = [];
  for (let start = 0; start < terms.length; start += LONGEST_CHAIN) {
    runs.push(`(${terms.slice(start, start + LONGEST_CHAIN).join(operator)})`);
  }
  return chain(runs, operator);
}

/** What `SqlSyntax.cleaned` may make of a category's text. SQL cannot join accents to their letters. */
function spellingsOf(label: string): string[] {
  const clean = cleanText(label);
  return [label, clean, clean.normalize("NFD")]
    .filter((text) => cleanText(text) === clean)
    .map((text) =>
      text.replaceAll("\u00a0", " ").replace(/^[ \t\r\n]+|[ \t\r\n]+$/g, "")
    );
}

function closed({ text, nesting }: Nested): string {
  return nesting === 0 ? text : `CASE ${text} END`;
}

function checked(text: string): string {
  if (!text.includes("\0")) return text;
  throw new DendroError(
    `Cannot write SQL: ${quote(text)} holds a NUL character, ` +
      "which would end the statement; remove it and fit again",
  );
}
