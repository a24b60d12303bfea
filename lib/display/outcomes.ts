// Right and wrong predictions, as both the charts and the slider's script show them.

import { percentText } from "./rounding.ts";
import { ACCENT, classColor } from "./theme.ts";

/** The four cells of a confusion matrix: numbers of rows, or their total weights. */
export interface Outcomes {
  /** Positive rows that are called positive. */
  readonly truePositives: number;
  /** Other rows that are called positive. */
  readonly falsePositives: number;
  /** Positive rows that are missed. */
  readonly falseNegatives: number;
  /** Other rows that are not called positive. */
  readonly trueNegatives: number;
}

/** With no row called positive, precision is 1, as in Spark and scikit-learn. */
export function ratesOf(
  { truePositives, falsePositives, falseNegatives }: Outcomes,
): Record<"precision" | "recall" | "f1", number> {
  const called = truePositives + falsePositives;
  const positives = truePositives + falseNegatives;
  return {
    precision: called > 0 ? truePositives / called : 1,
    recall: truePositives / positives,
    f1: 2 * truePositives / (called + positives),
  };
}

/** Precision as it is shown: with no row called positive, there is none. */
export function precisionText(outcomes: Outcomes): string {
  return callsAny(outcomes) ? percentText(ratesOf(outcomes).precision) : "–";
}

export function callsAny({ truePositives, falsePositives }: Outcomes): boolean {
  return truePositives + falsePositives > 0;
}

/** Even one row in a million tints its cell, so that no mistake hides. */
const FAINTEST = 0.1;

/** A cell of a confusion matrix, by its share of the actual class. `shade` is the fill's opacity. */
export function cellColors(
  share: number,
  isRight: boolean,
): { fill: string; shade: number; ink?: string } {
  const shade = +(FAINTEST + (1 - FAINTEST) * share).toFixed(2);
  const ink = shade > 0.75 ? "#fff" : undefined;
  return { fill: isRight ? ACCENT : classColor(3), shade, ink };
}

/** One place of a threshold slider. */
export interface SliderStop extends Outcomes {
  readonly threshold: number;
  /** The expression that gives the model with this threshold, if the model takes one. */
  readonly code?: string;
}

/** A threshold slider's places, and the names that it shows. */
export interface SliderControl {
  readonly target: string;
  readonly positive: string;
  readonly negative: string;
  /** Whether the positive class comes first, as it does in the still confusion matrix. */
  readonly isPositiveFirst: boolean;
  /** In ascending order. */
  readonly stops: readonly SliderStop[];
  /** The position in `stops` of the model's own threshold. */
  readonly start: number;
}

/** Where a curve's plot lies in its picture, in shares of the picture's width and height. */
export type PlotArea = Readonly<
  Record<"left" | "top" | "width" | "height", number>
>;

/** What the slider's script starts with. */
export interface SliderData extends SliderControl {
  readonly roc: PlotArea;
  readonly pr: PlotArea;
}
