import { action } from "../common/action.ts";
import { countBelow, range, sum } from "../common/arrays.ts";
import { DendroError, quote } from "../common/error.ts";
import { oneOf, type Rules, wholeFrom } from "../common/options.ts";
import type { Data } from "../data/dataset.ts";
import {
  type Calibration,
  calibrationChart,
} from "../display/charts/calibration.ts";
import type { Chart } from "../display/charts/chart.ts";
import type { FinestHistogram } from "./aggregates.ts";
import {
  CURVE_RULES,
  type CurveOptions,
  isWithinUnit,
  loneRankingOf,
} from "./curves.ts";

/** The options of {@linkcode calibrationCurve}. More than two classes need a `positiveLabel`. */
export interface CalibrationOptions extends CurveOptions {
  /** How many bins of probability. Default: 10. */
  numBins?: number;
  /** Bins of equal width, or with equal numbers of rows, which suits a rare class. Default: `"uniform"`. */
  strategy?: "uniform" | "quantile";
}

const RULES: Rules<CalibrationOptions> = {
  ...CURVE_RULES,
  numBins: wholeFrom(1, 1000),
  strategy: oneOf("uniform", "quantile"),
};

const ACT = "draw the calibration curve";

/**
 * Draws whether probabilities mean what they say: of the rows that are given about 30%, are 30%
 * positive? The values are those of scikit-learn's `calibration_curve`.
 *
 * @example The model says 25%, and one row in two is positive
 * ```ts
 * import assert from "node:assert/strict";
 * import { calibrationCurve, pl } from "@dendro/dendro";
 *
 * const scored = pl.DataFrame({ label: [0, 1], probability: [0.25, 0.25] });
 * const { points } = (await calibrationCurve(scored)).data;
 * assert.deepEqual(points, [{ predicted: 0.25, observed: 0.5, weight: 2 }]);
 * ```
 */
export function calibrationCurve(
  predictions: Data,
  options: CalibrationOptions = {},
): Promise<Chart<Calibration>> {
  return action(async () => {
    const { scored, ranking: { label, finest } } = await loneRankingOf(
      predictions,
      options,
      RULES,
      ACT,
    );
    if (!isWithinUnit(finest)) {
      throw new DendroError(
        `Cannot ${ACT}: column ${
          quote(scored.output.name)
        } holds numbers outside 0 to 1; ` +
          "set probabilityCol to a column of probabilities",
      );
    }
    const { numBins = 10, strategy = "uniform" } = options;
    const { scores, highestScores, positives, negatives } = finest;
    const numRows = await scored.data.count();
    const total = sum(positives) + sum(negatives);
    const shares = range(numBins).slice(1).map((i) => i * (1 / numBins));
    const edges = strategy === "uniform" ? shares : quantilesOf(
      finest,
      shares.map((share) => share * (numRows - 1) * (total / numRows)),
    );
    const bins = range(numBins).map(() => ({
      expected: 0,
      found: 0,
      weight: 0,
    }));
    let squares = 0;
    scores.forEach((lowest, i) => {
      const score = (lowest + highestScores[i]) / 2;
      const bin = bins[countBelow(edges, score)];
      const weight = positives[i] + negatives[i];
      bin.expected += weight * score;
      bin.found += positives[i];
      bin.weight += weight;
      squares += positives[i] * (1 - score) ** 2 + negatives[i] * score ** 2;
    });
    const points = bins.filter(({ weight }) => weight > 0).map((
      { expected, found, weight },
    ) => ({ predicted: expected / weight, observed: found / weight, weight }));
    return calibrationChart(
      { label, brierScore: squares / total, points },
      scored.target,
      scored.rows,
      numRows / total,
    );
  });
}

/** For each of some ascending weights, the least score with more than that at or below it. */
function quantilesOf(
  { highestScores, positives, negatives }: FinestHistogram,
  weights: readonly number[],
): number[] {
  let bin = highestScores.length, reached = 0;
  return weights.map((weight) => {
    while (reached <= weight && bin > 0) {
      bin--;
      reached += positives[bin] + negatives[bin];
    }
    return highestScores[bin];
  });
}
