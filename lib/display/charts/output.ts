// Which one of a model's numbers is meant, and what to call it.

import type { Label } from "../../common/value.ts";
import type { ModelDescription } from "../../tree/description.ts";
import { nameText } from "../wording.ts";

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
