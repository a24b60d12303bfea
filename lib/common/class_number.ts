import { DendroError, quote, suggest } from "./error.ts";
import type { Label } from "./value.ts";

/**
 * The position of a class, given by its name or as the prediction column holds it.
 * @param names What the classes are called, if they are the numbers of named categories.
 * @param what The words between "Cannot" and the class, if there is no such class.
 */
export function classNumberOf(
  label: Label,
  classes: readonly Label[],
  names: readonly Label[] | undefined,
  what: string,
): number {
  // A number is a class itself before it is the name of one, since an indexer's names are text.
  const spellings = [classes, names ?? classes].map((all) => all.map(String));
  if (typeof label === "string") spellings.reverse();
  for (const texts of spellings) {
    if (texts.includes(String(label))) return texts.indexOf(String(label));
  }
  throw new DendroError(
    `Cannot ${what} ${quote(label)}, which is not a class; ${
      suggest(String(label), (names ?? classes).map(String))
    }`,
  );
}
