import { action } from "../common/action.ts";
import { argMax, range } from "../common/arrays.ts";
import { rule, type Rules } from "../common/options.ts";
import type { Data } from "../data/dataset.ts";
import {
  ThresholdCurve,
  type ThresholdPoint,
} from "../display/charts/threshold_curve.ts";
import { type Outcomes, ratesOf } from "../display/outcomes.ts";
import {
  CURVE_RULES,
  type CurveOptions,
  isWithinUnit,
  loneRankingOf,
} from "./curves.ts";
import { thresholdsCode } from "./threshold_code.ts";
import { thresholdIn, ThresholdSweep } from "./threshold_sweep.ts";

/** What each outcome costs, for one row. A gain is a negative cost. */
export interface Costs {
  /** A false alarm: a row is called positive, and is not. */
  readonly falsePositive: number;
  /** A miss: a positive row is not called so. */
  readonly falseNegative: number;
  /** Default: 0. */
  readonly truePositive?: number;
  /** Default: 0. */
  readonly trueNegative?: number;
}

/** The options of {@linkcode thresholdCurve}. More than two classes need a `positiveLabel`. */
export interface ThresholdOptions extends CurveOptions {
  /** With costs, the best threshold is the cheapest. Without, it is the one with the highest F1. */
  costs?: Costs;
}

const MISTAKES = ["falsePositive", "falseNegative"];
const OUTCOMES = [...MISTAKES, "truePositive", "trueNegative"];

const RULES: Rules<ThresholdOptions> = {
  ...CURVE_RULES,
  costs: rule(
    "finite numbers such as { falsePositive: 1, falseNegative: 5 }, " +
      "with truePositive and trueNegative if they cost anything",
    (costs) =>
      MISTAKES.every((name) => name in Object(costs)) &&
      Object.entries(costs!).every(([name, cost]) =>
        OUTCOMES.includes(name) && Number.isFinite(cost)
      ),
  ),
};

const ACT = "draw the threshold curve";
const MOST_POINTS = 2000;

/**
 * Draws precision, recall and cost at each threshold, and finds the best one. A row is called
 * positive if its probability is above the threshold.
 *
 * @example A miss costs five times as much as a false alarm
 * ```ts
 * import assert from "node:assert/strict";
 * import { pl, thresholdCurve } from "@dendro/dendro";
 *
 * const scored = pl.DataFrame({ label: [0, 1, 0, 1], probability: [0.1, 0.3, 0.6, 0.9] });
 * const { best } = await thresholdCurve(scored, { costs: { falsePositive: 1, falseNegative: 5 } });
 * assert.deepEqual([best.threshold, best.recall, best.cost], [0.2, 1, 1]);
 * ```
 */
export function thresholdCurve(
  predictions: Data,
  options: ThresholdOptions = {},
): Promise<ThresholdCurve> {
  return action(async () => {
    const { scored, ranking: { label, finest } } = await loneRankingOf(
      predictions,
      options,
      RULES,
      ACT,
    );
    const { costs } = options, { classes, holdsCounts } = scored.output;
    const areProbabilities = classes !== undefined && !holdsCounts &&
      isWithinUnit(finest);
    const sweep = new ThresholdSweep(finest, areProbabilities);
    const best = argMax(
      range(sweep.length).map((position) => {
        const { outcomes } = sweep.at(position);
        return costs ? -costOf(outcomes, costs) : ratesOf(outcomes).f1;
      }),
    );
    const pointAt = (position: number): ThresholdPoint => {
      const { gap, outcomes } = sweep.at(position);
      return {
        threshold: thresholdIn(gap),
        ...ratesOf(outcomes),
        ...costs && { cost: costOf(outcomes, costs) },
        ...outcomes,
        gap,
      };
    };
    const points = [...new Set([...spreadPositions(sweep), best])]
      .sort((a, b) => b - a).map(pointAt);
    const data = { label, points, best: pointAt(best) };
    return new ThresholdCurve(data, {
      ...scored,
      setting: areProbabilities && classes.length === 2
        ? thresholdsCode(label, data.best.threshold)
        : undefined,
    });
  });
}

function costOf(
  outcomes: Outcomes,
  { falsePositive, falseNegative, truePositive = 0, trueNegative = 0 }: Costs,
): number {
  return falsePositive * outcomes.falsePositives +
    falseNegative * outcomes.falseNegatives +
    truePositive * outcomes.truePositives +
    trueNegative * outcomes.trueNegatives;
}

/** Of too many cuts, some evenly spaced by rank and some by threshold, where scores are sparse. */
function spreadPositions(sweep: ThresholdSweep): number[] {
  if (sweep.length <= MOST_POINTS) return range(sweep.length);
  const last = sweep.length - 1, steps = MOST_POINTS / 2 - 1;
  const [lowest] = sweep.at(last).gap, [, highest] = sweep.at(0).gap;
  return range(steps + 1).flatMap((i) => [
    Math.round(last * i / steps),
    sweep.positionOf(lowest + (highest - lowest) * i / steps),
  ]);
}
