// Which one of a model's numbers is meant, and what to call it.

import { DendroError, quote, quoteAll } from "../common/error.ts";
import type { Label } from "../common/value.ts";
import { nameText } from "../display/wording.ts";
import type { Predictor } from "../pipeline/lineage.ts";
import type { ModelDescription } from "../tree/description.ts";
import { seenClasses } from "../tree/ensemble.ts";

/** What a number is: a regressor's prediction or its logarithm, or a class's probability, log-odds, or score before the softmax. */
export type Scale =
  | "prediction"
  | "logPrediction"
  | "probability"
  | "logOdds"
  | "score";

/** The number that an explanation is about. */
export interface Output {
  /** What kind of number it is. */
  readonly scale: Scale;
  /** The class that it is about. Undefined for regression. */
  readonly label: Label | undefined;
}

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

/** `predicted mpg`, `probability of species = Gentoo`. */
export function outputText(
  { target }: ModelDescription,
  { scale, label }: Output,
): string {
  const ofClass = label === undefined ? "" : ` = ${nameText(label)}`;
  return `${SCALE_WORDS[scale]} ${nameText(target)}${ofClass}`;
}

const SCALE_WORDS: Readonly<Record<Scale, string>> = {
  prediction: "predicted",
  logPrediction: "log of predicted",
  probability: "probability of",
  logOdds: "log-odds of",
  score: "score of",
};
