// What each threshold makes of ranked rows.
//
// A model calls a row positive by comparing two quotients, so a probability that equals the
// threshold could go either way. Every threshold here lies clear of all scores: it gives the same
// counts in a model, as `score > threshold` and as `score >= threshold`.

import { range } from "../common/arrays.ts";
import type { Outcomes } from "../display/outcomes.ts";
import type { FinestHistogram } from "./aggregates.ts";

/** A gap between neighbouring scores, and what calling all above it positive leads to. */
export interface Cut {
  readonly gap: readonly [below: number, above: number];
  readonly outcomes: Outcomes;
}

/** Scores that are closer than this differ only by rounding. */
const ROUNDING = 1e-13;
const MOST_DIGITS = 17;

export class ThresholdSweep {
  readonly #below: readonly number[];
  readonly #above: readonly number[];
  /** The weight in the first so many bins. */
  readonly #positives: Float64Array;
  readonly #negatives: Float64Array;
  /** How many bins each cut calls positive. */
  readonly #numBins: readonly number[];

  /** @param areProbabilities Whether the thresholds are for a model, which takes them from 0 to 1. */
  constructor(histogram: FinestHistogram, areProbabilities: boolean) {
    const { scores, highestScores, positives, negatives } = histogram;
    const top = highestScores[0], bottom = scores.at(-1)!;
    const margin = (top - bottom || Math.abs(top) || 1) / 50;
    this.#above = [areProbabilities ? 1 : top + margin, ...scores];
    this.#below = [...highestScores, areProbabilities ? 0 : bottom - margin];
    this.#positives = runningTotals(positives);
    this.#negatives = runningTotals(negatives);
    this.#numBins = range(scores.length + 1).filter((i) =>
      isApart(this.#below[i], this.#above[i], 4)
    );
  }

  /** How many cuts there are. */
  get length(): number {
    return this.#numBins.length;
  }

  /** A cut by its position, from the highest threshold down. */
  at(position: number): Cut {
    const i = this.#numBins[position];
    const truePositives = this.#positives[i];
    const falsePositives = this.#negatives[i];
    return {
      gap: [this.#below[i], this.#above[i]],
      outcomes: {
        truePositives,
        falsePositives,
        falseNegatives: this.#positives.at(-1)! - truePositives,
        trueNegatives: this.#negatives.at(-1)! - falsePositives,
      },
    };
  }

  /** The position of the lowest cut whose gap reaches above `threshold`; 0 if none does. */
  positionOf(threshold: number): number {
    let low = 0, high = this.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (isApart(threshold, this.at(middle).gap[1])) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}

/** Whether a threshold lies clear of both ends of a gap. */
export function isInside(
  [below, above]: Cut["gap"],
  threshold: number,
): boolean {
  return isApart(below, threshold) && isApart(threshold, above);
}

/** The number with the fewest digits in the middle half of a gap. */
export function thresholdIn([below, above]: Cut["gap"]): number {
  const middle = below / 2 + above / 2;
  for (let digits = 1; digits < MOST_DIGITS; digits++) {
    const short = Number(middle.toPrecision(digits));
    if (Math.abs(short - middle) <= (above - below) / 4) return short;
  }
  return middle;
}

function isApart(low: number, high: number, times = 1): boolean {
  return high - low > times * ROUNDING * Math.max(1, -low, high);
}

function runningTotals(weights: readonly number[]): Float64Array {
  const totals = new Float64Array(weights.length + 1);
  weights.forEach((weight, i) => totals[i + 1] = totals[i] + weight);
  return totals;
}
