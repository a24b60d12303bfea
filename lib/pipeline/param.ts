// A parameter's type, default and range are written once, as a `Param`. Its one line of
// documentation is the comment on its member of the stage's `…Params` interface.

import { isDeepStrictEqual } from "node:util";
import { OptionError } from "../common/error.ts";
import { frozenCopy } from "../common/frozen.ts";
import {
  checkOptions,
  COLUMN,
  FLAG,
  isListOf,
  isText,
  oneOf,
  type Rule,
  rule,
  wholeFrom,
} from "../common/options.ts";
import { isSeed, type Seed } from "../common/spark_random.ts";
import { sparkNameFor } from "./synonyms.ts";

export { isListOf, isText };

/** A parameter's type in Spark, which decides how it is saved and sent. */
export type ParamType =
  | "int"
  | "long"
  | "double"
  | "boolean"
  | "string"
  | "string[]"
  | "int[]"
  | "double[]"
  | "double[][]"
  | "object";

export interface Param<T> extends Rule<T> {
  readonly type: ParamType;
  readonly default?: T;
  /** Spark's stage of the same name has no such parameter. */
  readonly isDendroOnly?: boolean;
  /** Spark 3.5 has no such parameter, and refuses a saved stage that names it. */
  readonly isNewInSpark4?: boolean;
  /** It holds or names other stages, so its stage's own hooks save it. */
  readonly holdsStages?: boolean;
}

/** A number for each of some classes, by name. */
export type ByClass =
  | Readonly<Record<string, number>>
  | ReadonlyMap<unknown, number>;

/** What may be given for a parameter. A model turns `thresholds` by name into the list that it reports. */
export type ParamValue<P, Name extends keyof P> =
  | P[Name]
  | (Name extends "thresholds" ? ByClass : never);

/** The options that make or change a stage whose parameters are `P`. */
export type StageOptions<P> =
  | Partial<P>
  | { [Name in keyof P]?: ParamValue<P, Name> };

/** A `Param` for each member of `P`. */
export type ParamTable<P> = {
  readonly [Name in keyof P]-?: Param<Exclude<P[Name], undefined>>;
};

export function param<T>(
  type: ParamType,
  expects: string,
  isValid: (value: unknown) => boolean,
  fallback?: T,
): Param<T> {
  return { ...rule<T>(expects, isValid), type, default: fallback };
}

export function required<T>(spec: Param<T>): Param<T> {
  return { ...spec, isRequired: true };
}

export function dendroOnly<T>(spec: Param<T>): Param<T> {
  return { ...spec, isDendroOnly: true };
}

export function nested<T>(
  expects: string,
  isValid: (value: unknown) => boolean,
  fallback?: T,
): Param<T> {
  return { ...param("object", expects, isValid, fallback), holdsStages: true };
}

const LARGEST_INT = 2 ** 31 - 1;

export function integer(
  fallback: number,
  least: number,
  most = LARGEST_INT,
): Param<number> {
  const { accept } = wholeFrom(least, most);
  const { expects } = wholeFrom(least, most < LARGEST_INT ? most : Infinity);
  return { type: "int", expects, accept, default: fallback };
}

export function double(
  fallback: number,
  range: string,
  isInRange: (value: number) => boolean,
): Param<number> {
  const isValid = (x: unknown) => typeof x === "number" && isInRange(x);
  return param("double", `a number ${range}`.trim(), isValid, fallback);
}

export function nonNegative(fallback: number): Param<number> {
  return double(fallback, "from 0 up", (x) => x >= 0);
}

export function share(fallback: number): Param<number> {
  return double(fallback, "above 0 and at most 1", (x) => x > 0 && x <= 1);
}

export function flag(fallback: boolean): Param<boolean> {
  return { ...FLAG, type: "boolean", default: fallback };
}

export function seed(fallback: number): Param<Seed> {
  return param("long", "a whole number of at most 64 bits", isSeed, fallback);
}

export function column(fallback?: string): Param<string> {
  return { ...COLUMN, type: "string", default: fallback };
}

export function columns(): Param<readonly string[]> {
  const isValid = (x: unknown) => isListOf(x, isText) && x.length > 0;
  return param("string[]", "a list of one or more column names", isValid);
}

/** One of a few words, in any letter case. `aliases` maps other words to those. */
export function choice<const T extends string>(
  fallback: T | undefined,
  words: readonly T[],
  aliases: Readonly<Record<string, T>> = {},
): Param<T> {
  const known = new Map(
    [...words.map((word) => [word, word] as const), ...Object.entries(aliases)]
      .map(([spelling, word]) => [spelling.toLowerCase(), word]),
  );
  return {
    type: "string",
    expects: oneOf(...words).expects,
    accept: (value) =>
      isText(value) ? known.get(value.toLowerCase()) : undefined,
    default: fallback,
  };
}

/** `checkOptions`, which here also knows what other libraries call a parameter. */
export function checkParams<P>(
  act: string,
  table: ParamTable<P>,
  options: StageOptions<P>,
): Partial<P> {
  try {
    return frozenCopy(checkOptions<object>(act, options, table, sparkNameFor));
  } catch (error) {
    // Code from Spark makes a bare stage, and then calls its setters.
    if (!isDeepStrictEqual(options, {})) throw error;
    throw new OptionError(
      act,
      `${(error as OptionError).reason}; pass it to the constructor. ` +
        "A stage has no setters; to change a value later, use copy({ … })",
    );
  }
}

export function defaultsOf<P>(table: ParamTable<P>): Partial<P> {
  const entries = Object.entries<Param<unknown>>(table)
    .filter(([, spec]) => spec.default !== undefined)
    .map(([name, spec]) => [name, frozenCopy(spec.default)]);
  return Object.fromEntries(entries);
}

/** Those of another stage's parameters that `table` has, with values that it takes. */
export function paramsSharedWith<P>(
  table: ParamTable<P>,
  given: object,
): Partial<P> {
  const specs: Readonly<Record<string, Param<unknown> | undefined>> = table;
  const shared = Object.entries(given).filter(([name, value]) =>
    specs[name]?.accept(value) !== undefined
  );
  return Object.fromEntries(shared) as Partial<P>;
}
