// A classifier's `thresholds`, from the names of classes to Spark's list.

import { range, sum } from "../common/arrays.ts";
import { classNumberOf } from "../common/class_number.ts";
import { DendroError, OptionError, quote, quoteAll } from "../common/error.ts";
import type { ByClass } from "../pipeline/param.ts";
import type { Classes } from "./training/target.ts";

/**
 * One threshold for each class. The classes that are not named share the rest of 1.
 * @param hasRows A class without rows, as 0 among labels of 1 and 2, takes no share. Before a fit,
 * any numbered class may be one.
 */
export function thresholdList(
  thresholds: readonly number[] | ByClass | undefined,
  { classes, classNames }: Classes,
  act: string,
  hasRows = (k: number): boolean => typeof classes[k] !== "number",
): readonly number[] | undefined {
  if (!thresholds) return undefined;
  if (Array.isArray(thresholds)) {
    if (thresholds.length === classes.length) return thresholds;
    throw new OptionError(
      act,
      `thresholds has ${thresholds.length} values for ${classes.length} classes; give one for each class`,
    );
  }
  const named = new Map<number, number>();
  for (const [name, value] of Object.entries(thresholds)) {
    const k = classNumberOf(
      name,
      classes,
      classNames,
      `${act}: thresholds names`,
    );
    if (named.has(k)) {
      throw new DendroError(
        `Cannot ${act}: thresholds gives the class ${
          quote(classNames?.[k])
        } by name and by number; give it once`,
      );
    }
    named.set(k, value);
  }
  const others = range(classes.length).filter((k) =>
    !named.has(k) && hasRows(k)
  );
  // Rounded, so that 0.7, 0.2 and 0.1 leave 0, and 0.7 leaves 0.3.
  const total = sum([...named.values()]),
    rest = Number((1 - total).toFixed(15));
  if (others.length > 0 && rest <= 0) {
    throw new DendroError(
      `Cannot ${act}: thresholds adds up to ${
        Number(total.toPrecision(15))
      }, which leaves nothing for ${
        quoteAll(others.map((k) => classNames?.[k] ?? classes[k]))
      }; keep the sum below 1, or name every class`,
    );
  }
  const share = others.length > 0 ? rest / others.length : 1;
  return classes.map((_, k) => named.get(k) ?? share);
}
