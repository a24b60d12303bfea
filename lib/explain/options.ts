// The options that several functions share.

import { DendroError, quote, quoteAll } from "../common/error.ts";
import { type Rule, rule, wholeFrom } from "../common/options.ts";
import type { RunOptions } from "../common/progress.ts";
import { isSeed } from "../common/spark_random.ts";
import type { Label } from "../common/value.ts";
import type { Predictor } from "../pipeline/lineage.ts";
import type { ModelDescription } from "../tree/description.ts";
import { seenClasses } from "../tree/ensemble.ts";

export function runOptionsOf(
  { signal, onProgress, threads }: RunOptions,
): RunOptions {
  return { signal, onProgress, threads };
}

export function treeOf({ ensemble: { trees } }: ModelDescription): Rule {
  return wholeFrom(0, trees.length - 1);
}

export const SEED: Rule = rule("a whole number", isSeed);
export const DEFAULT_SEED = 42;

/**
 * The number of a class, given by its name or as the prediction column holds it. With none given,
 * it is the second class that training saw; for regression, 0.
 */
export function classNumber(
  { description: { classes, ensemble }, labels }: Predictor,
  label: Label | undefined,
  act: string,
): number {
  if (label === undefined) {
    return seenClasses(ensemble).slice(0, 2).at(-1) ?? 0;
  }
  const found = [classes, labels].map((names) => names.indexOf(label))
    .find((position) => position >= 0);
  if (found !== undefined) return found;
  const fix = classes.length === 0
    ? "it is a regressor, so name no class"
    : `choose from ${quoteAll(classes)}`;
  throw new DendroError(
    `Cannot ${act}: the model has no class ${quote(label)}; ${fix}`,
  );
}
