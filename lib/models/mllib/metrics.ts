// The classes of metrics that are plain numbers. Each asks an evaluator, here or on a cluster.

import { BinaryClassificationEvaluator } from "../../evaluation/binary_evaluator.ts";
import {
  RegressionEvaluator,
  type RegressionEvaluatorParams,
} from "../../evaluation/regression_evaluator.ts";
import {
  type MetricsColumns,
  metricsInputOf,
  type Predictions,
} from "./metrics_input.ts";

const SCORE_COLUMNS = ["probability", "score", "rawPrediction", "prediction"];

/**
 * How well some scores rank the positive rows above the rest.
 *
 * @example Three of four pairs are in the right order
 * ```ts
 * import assert from "node:assert/strict";
 * import { mllib } from "@dendro/dendro";
 *
 * const metrics = await mllib.BinaryClassificationMetrics.of([[0.1, 0], [0.4, 1], [0.6, 0], [0.9, 1]]);
 * assert.equal(metrics.areaUnderROC, 0.75);
 * ```
 */
export class BinaryClassificationMetrics {
  private constructor(
    /** The area under the ROC curve. */
    readonly areaUnderROC: number,
    /** The area under the curve of precision and recall, by trapezoids. */
    readonly areaUnderPR: number,
  ) {}

  /** The metrics of `[score, label]` pairs, or of a classifier's output, which is ranked by its probability. */
  static async of(
    predictions: Predictions,
    columns: MetricsColumns = {},
  ): Promise<BinaryClassificationMetrics> {
    const { data, predictionCol, ...found } = await metricsInputOf(
      predictions,
      columns,
      "compute BinaryClassificationMetrics",
      SCORE_COLUMNS,
    );
    const evaluator = new BinaryClassificationEvaluator({
      ...found,
      rawPredictionCol: predictionCol,
    });
    return new BinaryClassificationMetrics(
      await evaluator.evaluate(data, { metricName: "areaUnderROC" }),
      await evaluator.evaluate(data, { metricName: "areaUnderPR" }),
    );
  }

  /** Does nothing, since no rows are kept. It is here for scripts from PySpark. */
  unpersist(): void {}
}

/**
 * How far predicted numbers are from the true ones.
 *
 * @example Errors of 1 and 3
 * ```ts
 * import assert from "node:assert/strict";
 * import { mllib } from "@dendro/dendro";
 *
 * const metrics = await mllib.RegressionMetrics.of([[11, 10], [17, 20]]);
 * assert.equal(metrics.meanAbsoluteError, 2);
 * ```
 */
export class RegressionMetrics {
  /** The root of `meanSquaredError`. */
  readonly rootMeanSquaredError: number;

  private constructor(
    /** The mean size of the errors. */
    readonly meanAbsoluteError: number,
    /** The mean of their squares. */
    readonly meanSquaredError: number,
    /** The share of the labels' variance that the predictions take away. */
    readonly r2: number,
    /** The mean square of the predictions' distance from the mean label. */
    readonly explainedVariance: number,
  ) {
    this.rootMeanSquaredError = Math.sqrt(meanSquaredError);
  }

  /** The metrics of `[prediction, label]` pairs, or of a regressor's output. */
  static async of(
    predictions: Predictions,
    columns: MetricsColumns = {},
  ): Promise<RegressionMetrics> {
    const act = "compute RegressionMetrics";
    const { data, ...found } = await metricsInputOf(predictions, columns, act);
    const metric = (metricName: RegressionEvaluatorParams["metricName"]) =>
      new RegressionEvaluator({ ...found, metricName }).evaluate(data);
    return new RegressionMetrics(
      await metric("mae"),
      await metric("mse"),
      await metric("r2"),
      await metric("var"),
    );
  }
}
