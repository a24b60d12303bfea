import {
  checkOptionNames,
  DendroError,
  quote,
  quoteAll,
} from "../common/error.ts";

/** What an option may be. */
export interface Rule {
  allows(value: unknown): boolean;
  /** Follows "give" in the message. */
  readonly wanted: string;
}

export type Rules<Options> = { readonly [Name in keyof Options]-?: Rule };

export const FLAG: Rule = {
  allows: (value) => typeof value === "boolean",
  wanted: "true or false",
};

export const NAMES: Rule = {
  allows: (value) =>
    Array.isArray(value) && value.every((name) => typeof name === "string"),
  wanted: "a list of names",
};

export const COLUMN: Rule = {
  allows: (value) => typeof value === "string",
  wanted: "a column name",
};

export const CLASS: Rule = {
  allows: (value) => ["number", "string", "boolean"].includes(typeof value),
  wanted: "a class: a number, text or a boolean",
};

export function wholeFrom(least: number): Rule {
  return {
    allows: (value) => Number.isInteger(value) && value as number >= least,
    wanted: `a whole number from ${least} up`,
  };
}

export function oneOf(...choices: unknown[]): Rule {
  return {
    allows: (value) => choices.includes(value),
    wanted: `one of ${quoteAll(choices)}`,
  };
}

/** Refuses an unknown option, or a value that its rule forbids. `undefined` is omitted. */
export function checkOptions<Options extends object>(
  act: string,
  options: Options,
  rules: Rules<Options>,
): void {
  checkOptionNames(act, options, Object.keys(rules));
  for (const [name, value] of Object.entries(options)) {
    const { allows, wanted } = rules[name as keyof Options];
    if (value === undefined || allows(value)) continue;
    throw new DendroError(
      `Cannot ${act}: ${name} is ${quote(value)}; give ${wanted}`,
    );
  }
}
