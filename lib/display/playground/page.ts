// What a playground sends to its script. This file runs in the page too.

import { amountText } from "../rounding.ts";

/** One parameter's control. */
export interface Control {
  readonly name: string;
  /** Each value as code. */
  readonly values: readonly string[];
  readonly isSlider: boolean;
  /** The position of the value that is shown first. */
  readonly start: number;
}

/** What one combination of values gives. */
export interface Outcome {
  readonly train: number;
  readonly test: number;
  /** Its place in `pictures`. */
  readonly picture: number;
}

export interface PlaygroundPage {
  readonly title: string;
  readonly controls: readonly Control[];
  /** In the order of `combinationAt`. */
  readonly outcomes: readonly Outcome[];
  readonly metricName: string;
  readonly baseline?: number;
  /** The SVG of each different tree, as places in `pieces`. */
  readonly pictures: readonly (readonly number[])[];
  readonly pieces: readonly string[];
}

/** The number of the combination with these positions. The last parameter varies fastest. */
export function combinationAt(
  axes: readonly { readonly values: readonly unknown[] }[],
  positions: readonly number[],
): number {
  return axes.reduce(
    (index, { values }, axis) => index * values.length + positions[axis],
    0,
  );
}

/** The least and the greatest of the scores that have a value. */
export function scoreExtent(
  outcomes: readonly Pick<Outcome, "train" | "test">[],
): [number, number] {
  const scores = outcomes.flatMap(({ train, test }) => [train, test]).filter(
    Number.isFinite,
  );
  return [Math.min(...scores), Math.max(...scores)];
}

/** A score to as many places as the largest needs, so that an error of 1e-15 reads as 0. */
export function scoreText(
  score: number,
  [low, high]: readonly [number, number],
): string {
  const size = Math.max(-low, high);
  if (size >= 1000) return amountText(Math.round(score));
  const places = size >= 0.1 && size < 10 || !(size > 0)
    ? 3
    : 3 - Math.floor(Math.log10(size));
  return score.toFixed(Math.min(places, 20));
}
