import { quote } from "../common/error.ts";
import type { Notices } from "../common/notice.ts";
import type { Label } from "../common/value.ts";
import { checkHasRows } from "../data/checked_columns.ts";
import type { Table } from "../data/table.ts";
import { Evaluator } from "../pipeline/evaluator.ts";
import * as p from "../pipeline/param.ts";
import type { StageSpec } from "../pipeline/stage.ts";
import {
  areaUnder,
  averagePrecisionOf,
  prPoints,
  rocPoints,
} from "./curves.ts";
import {
  classParam,
  EVALUATOR_PARAMS,
  type EvaluatorParams,
} from "./evaluator_params.ts";
import {
  downsampled,
  type ScoreColumns,
  scoreHistogramOf,
} from "./score_histogram.ts";

/** Areas that differ by less rank models alike. */
const CLEAR_DIFFERENCE = 0.01;

/** The parameters of {@linkcode BinaryClassificationEvaluator}. */
export interface BinaryEvaluatorParams extends EvaluatorParams {
  /** The column that ranks the rows: a number, or a vector by class such as `probability`. */
  rawPredictionCol: string;
  /** The areas are by trapezoids. `averagePrecision`, which Spark lacks, is by steps, as in scikit-learn. */
  metricName: "areaUnderROC" | "areaUnderPR" | "averagePrecision";
  /** For the two areas, the curve is downsampled to about this many points; 0 keeps all. */
  numBins: number;
  /** The class that counts as positive. Without one, it is the model's `classes[1]`. */
  positiveLabel?: Label;
}

/**
 * Scores how well a model ranks one class above the rest.
 *
 * The ranking is by `rawPrediction`, which for a single tree is a leaf's count of rows. Unless
 * `rawPredictionCol` is given, a tree on plain columns is ranked by its probability instead, and so
 * is any tree for `averagePrecision`.
 *
 * @example Three of four pairs are in the right order
 * ```ts
 * import assert from "node:assert/strict";
 * import { BinaryClassificationEvaluator, pl } from "@dendro/dendro";
 *
 * const scored = pl.DataFrame({ label: [0, 1, 0, 1], rawPrediction: [0.1, 0.4, 0.6, 0.9] });
 * assert.equal(await new BinaryClassificationEvaluator().evaluate(scored), 0.75);
 * ```
 */
export class BinaryClassificationEvaluator
  extends Evaluator<BinaryEvaluatorParams> {
  /** @internal */
  static readonly spec: StageSpec<BinaryEvaluatorParams> = {
    sparkPackage: "evaluation",
    params: {
      ...EVALUATOR_PARAMS,
      rawPredictionCol: p.column("rawPrediction"),
      metricName: p.choice("areaUnderROC", [
        "areaUnderROC",
        "areaUnderPR",
        "averagePrecision",
      ]),
      numBins: p.integer(1000, 0),
      positiveLabel: p.dendroOnly(classParam()),
    },
  };

  /** Always true. */
  get isLargerBetter(): boolean {
    return true;
  }

  /** @internal */
  override canScore(
    labels: readonly Label[],
    classes: readonly Label[],
  ): boolean {
    const { positiveLabel } = this.params;
    // Of class numbers, Spark takes all but 0 for positive.
    const alone = positiveLabel ??
      (classes.every((label, k) => label === k) ? 0 : classes[1]);
    return labels.includes(alone) && labels.length > 1;
  }

  /** @internal */
  evaluateTable(table: Table, notices: Notices): number {
    const { metricName, numBins } = this.params, act = `compute ${metricName}`;
    checkHasRows(table, act);
    const values = this.rankingsFor(table, act).map((columns) => {
      const histogram = scoreHistogramOf(table, columns, act, notices);
      if (metricName === "averagePrecision") {
        return averagePrecisionOf(histogram);
      }
      const curve = metricName === "areaUnderROC" ? rocPoints : prPoints;
      return areaUnder(curve(downsampled(histogram, numBins)));
    });
    return this.resultOf(values, notices);
  }

  /**
   * How to rank the rows. A ranking by a tree's counts is followed by one by their shares, to
   * compare it with. This looks at none of the table's rows.
   * @internal
   */
  rankingsFor(table: Table, act: string): ScoreColumns[] {
    const { rawPredictionCol: scoreCol, metricName } = this.params;
    const { holdsCounts, ranksByProbability } =
      table.column(scoreCol, act).metadata;
    const asGiven = { ...this.params, scoreCol };
    if (!holdsCounts) return [asGiven];
    const byShare = { ...asGiven, byShare: true };
    const usesShares = !("rawPredictionCol" in this.given) &&
      (ranksByProbability || metricName === "averagePrecision");
    return usesShares ? [byShare] : [asGiven, byShare];
  }

  /**
   * The metric, from its value for each of `rankingsFor`.
   * @internal
   */
  resultOf(
    [value, byShare = value]: readonly number[],
    notices: Notices,
  ): number {
    if (Math.abs(value - byShare) > CLEAR_DIFFERENCE) {
      notices.add(
        `as in Spark, rows are ranked by ${
          quote(this.params.rawPredictionCol)
        }, which for a single ` +
          `tree is a count of rows and distorts ${this.metricName}; ` +
          'rawPredictionCol: "probability" gives the usual value',
      );
    }
    return value;
  }
}
