import { DendroError, quote, suggest } from "../common/error.ts";
import { MEANINGS } from "./meanings.ts";
import type { Param } from "./param.ts";
import { classNameOf } from "./saving.ts";
import { sparkNameFor } from "./synonyms.ts";

/** One parameter of a stage in a line, laid out as PySpark's `explainParam` does it. */
export function explainParam(
  Class: { readonly name: string },
  params: Readonly<Record<string, Param<unknown>>>,
  given: Readonly<Record<string, unknown>>,
  name: string,
): string {
  if (!Object.hasOwn(params, name)) {
    const names = Object.keys(params);
    throw new DendroError(
      `Cannot explain ${quote(name)}: ${classNameOf(Class)} has no such ` +
        `parameter; ${suggest(sparkNameFor(String(name), names), names)}`,
    );
  }
  const { expects, default: fallback } = params[name];
  const values = Object.entries({ default: fallback, current: given[name] })
    .filter(([, value]) => value !== undefined)
    .map(([kind, value]) => `${kind}: ${valueText(value)}`);
  return `${name}: ${meaningOf(Class, name)}It must be ${expects}. ` +
    `(${values.join(", ") || "undefined"})`;
}

/** Ends with a space. A user's own class has the meanings of the class that it extends. */
function meaningOf(
  Class: { readonly name: string } | null,
  name: string,
): string {
  if (Class === null) return "";
  const className = classNameOf(Class);
  const group = MEANINGS.find(([classes, meanings]) =>
    name in meanings && classes.split(" ").includes(className)
  );
  return group
    ? `${group[1][name]} `
    : meaningOf(Object.getPrototypeOf(Class), name);
}

function valueText(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(valueText).join(", ")}]`;
  // A stage within another is named by its uid.
  return typeof value === "object"
    ? (value as { uid?: string }).uid ?? quote(value)
    : String(value);
}
