import { distance } from "npm:fastest-levenshtein@1.0.16";
import { inNotebook } from "./jupyter.ts";

export { counted } from "./counted.ts";

/**
 * Every error that Dendro throws. Its message names the place, the value and the fix.
 *
 * @example A misspelt option
 * ```ts
 * import assert from "node:assert/strict";
 * import { DecisionTreeClassifier, DendroError } from "@dendro/dendro";
 *
 * assert.throws(
 *   () => new DecisionTreeClassifier(JSON.parse('{ "maxDeph": 3 }')),
 *   (error) => error instanceof DendroError && error.message.includes('"maxDepth"'),
 * );
 * ```
 */
export class DendroError extends Error {
  /** Always `"DendroError"`. */
  override name = "DendroError";

  /** In a notebook, the stack leaves out Dendro's own lines, and so starts at the user's. */
  constructor(message?: string, options?: ErrorOptions) {
    super(message, options);
    if (inNotebook()) this.stack = `${this}${userFrames()}`;
  }
}

/**
 * Does work for the user's line that is running now, and names that line in an error that has
 * none. The engine follows `await`s only once they are set up, and some calls are never awaited.
 */
export async function atUsersLine<T>(work: () => Promise<T>): Promise<T> {
  const frames = userFrames();
  try {
    return await work();
  } catch (error) {
    if (error instanceof DendroError && error.stack === String(error)) {
      error.stack += frames;
    }
    throw error;
  }
}

const LIBRARY = new URL("..", import.meta.url).href;

/** A frame with a place in some source, other than Deno's own. */
const SOURCE_FRAME = /^\s+at (?!.*\b(ext|node):).*:\d+:\d+\)?$/;

/** The lines of the stack that are the user's, each after a line break. */
function userFrames(): string {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = Infinity;
  const { stack = "" } = new Error();
  Error.stackTraceLimit = stackTraceLimit;
  return stack.split("\n")
    .filter((frame) => SOURCE_FRAME.test(frame) && !frame.includes(LIBRARY))
    .map((frame) => `\n${frame}`).join("");
}

/** Options or parameters that cannot be used, alone or together. */
export class OptionError extends DendroError {
  /** @param reason What is wrong, and the fix. */
  constructor(act: string, readonly reason: string) {
    super(`Cannot ${act}: ${reason}`);
  }
}

const LONGEST_QUOTE = 80;
const LONGEST_LIST = 12;

/** A value as it appears in a message: text in quotes, anything long cut short. */
export function quote(value: unknown): string {
  const text = typeof value === "string"
    ? JSON.stringify(value)
    : Deno.inspect(value, { depth: 1, breakLength: Infinity });
  return text.length > LONGEST_QUOTE
    ? `${text.slice(0, LONGEST_QUOTE)}…`
    : text;
}

/** Quoted values with commas between them; a long list ends with how many are left. */
export function quoteAll(values: readonly unknown[]): string {
  const shown = values.slice(0, LONGEST_LIST).map(quote).join(", ");
  const rest = values.length - LONGEST_LIST;
  return rest > 0 ? `${shown} and ${rest} more` : shown;
}

/** The one of `others` that `name` may be a misspelling of, if any. */
export function nearest(
  name: string,
  others: readonly string[],
): string | undefined {
  const gaps = others.map((other) =>
    distance(name.toLowerCase(), other.toLowerCase())
  );
  const least = gaps.reduce((best, gap, i) => gap < gaps[best] ? i : best, 0);
  return gaps[least] <= Math.max(2, name.length / 2)
    ? others[least]
    : undefined;
}

/** The fix for an unknown name: the nearest valid one, or all of them if none is near. */
export function suggest(name: string, valid: readonly string[]): string {
  if (valid.length === 0) return "there are none to choose from";
  const near = nearest(name, valid);
  return near === undefined
    ? `choose from ${quoteAll(valid)}`
    : `did you mean ${quote(near)}?`;
}

/** The message of anything thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
