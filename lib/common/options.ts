// The one check of an options object. A stage's `Param` is a `Rule` with a default and a Spark type.

import { OptionError, quote, suggest } from "./error.ts";

/** What an option may be. */
export interface Rule<T = unknown> {
  /** What a valid value is, in words that follow "it must be". */
  readonly expects: string;
  /** The value in its usual form, or `undefined` if it is not valid. */
  accept(value: unknown): T | undefined;
  readonly isRequired?: boolean;
}

/** A rule for each member of `Options`. */
export type Rules<Options> = { readonly [Name in keyof Options]-?: Rule };

export function rule<T = unknown>(
  expects: string,
  isValid: (value: unknown) => boolean,
): Rule<T> {
  // Lists are copied, so that a caller cannot change one after it is checked.
  const accept = (value: unknown): T | undefined =>
    !isValid(value)
      ? undefined
      : (Array.isArray(value) ? Object.freeze([...value]) : value) as T;
  return { expects, accept };
}

export function isText(value: unknown): value is string {
  return typeof value === "string";
}

export function isListOf(
  value: unknown,
  test: (item: unknown) => boolean,
): value is unknown[] {
  return Array.isArray(value) && value.every(test);
}

/** For an option that is handed on to code which checks it. */
export const CHECKED_LATER: Rule = { expects: "", accept: () => true };

export const FLAG: Rule<boolean> = rule(
  "true or false",
  (value) => typeof value === "boolean",
);

export const NAMES: Rule<readonly string[]> = rule(
  "a list of names",
  (value) => isListOf(value, isText),
);

export const COLUMN: Rule<string> = rule("a column name", isText);

export const CLASS: Rule<number | string | boolean> = rule(
  "a class: a number, text or a boolean",
  (value) => ["number", "string", "boolean"].includes(typeof value),
);

export function wholeFrom(least: number, most = Infinity): Rule<number> {
  return rule(
    `a whole number from ${least} ${most < Infinity ? `to ${most}` : "up"}`,
    (x) =>
      Number.isInteger(x) && (x as number) >= least && (x as number) <= most,
  );
}

export function oneOf<const T>(...choices: T[]): Rule<T> {
  return rule(
    (choices.length > 1 ? "one of " : "") + choices.map(quote).join(", "),
    (value) => choices.includes(value as T),
  );
}

/**
 * Refuses an unknown option, or a value that its rule forbids. `undefined` counts as omitted.
 *
 * @param meant Guesses which valid name an unknown one stands for.
 * @returns The options that were given, in their usual form.
 */
export function checkOptions<Options extends object>(
  act: string,
  options: Options,
  rules: Rules<Options>,
  meant = (name: string, _valid: readonly string[]): string => name,
): Options {
  const refusal = (why: string) => new OptionError(act, why);
  const names = Object.keys(rules);
  if (
    typeof options !== "object" || options === null || Array.isArray(options)
  ) {
    throw refusal(
      `the options are ${quote(options)}; ` +
        `pass one object, such as { ${names[0]}: … }`,
    );
  }
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw refusal(
      `there is no option ${quote(unknown)}; ` +
        suggest(meant(unknown, names), names),
    );
  }
  const given: Record<string, unknown> = {};
  for (const [name, rule] of Object.entries<Rule>(rules)) {
    const value = options[name as keyof Options];
    if (value === undefined && !rule.isRequired) continue;
    given[name] = rule.accept(value);
    if (given[name] !== undefined) continue;
    const found = value === undefined ? "is not set" : `is ${quote(value)}`;
    throw refusal(`${name} ${found}; it must be ${rule.expects}`);
  }
  return given as Options;
}
