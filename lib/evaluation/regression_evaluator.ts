import {
  checkHasRows,
  finiteNumbers,
  weightsOf,
} from "../data/checked_columns.ts";
import type { Table } from "../data/table.ts";
import { Evaluator } from "../pipeline/evaluator.ts";
import * as p from "../pipeline/param.ts";
import type { StageSpec } from "../pipeline/stage.ts";
import { EVALUATOR_PARAMS, type EvaluatorParams } from "./evaluator_params.ts";

/** The parameters of {@linkcode RegressionEvaluator}. */
export interface RegressionEvaluatorParams extends EvaluatorParams {
  /** The column of predictions. */
  predictionCol: string;
  /** The metric. `"var"` is the variance that the predictions explain. */
  metricName: "rmse" | "mse" | "mae" | "r2" | "var";
  /** Whether `r2` compares with predicting 0, in place of the mean. */
  throughOrigin: boolean;
}

/**
 * Scores predicted numbers.
 *
 * @example Errors of 1 and 3
 * ```ts
 * import assert from "node:assert/strict";
 * import { pl, RegressionEvaluator } from "@dendro/dendro";
 *
 * const scored = pl.DataFrame({ label: [10, 20], prediction: [11, 17] });
 * assert.equal(await new RegressionEvaluator({ metricName: "mae" }).evaluate(scored), 2);
 * ```
 */
export class RegressionEvaluator extends Evaluator<RegressionEvaluatorParams> {
  /** @internal */
  static readonly spec: StageSpec<RegressionEvaluatorParams> = {
    sparkPackage: "evaluation",
    params: {
      ...EVALUATOR_PARAMS,
      predictionCol: p.column("prediction"),
      metricName: p.choice("rmse", ["rmse", "mse", "mae", "r2", "var"]),
      throughOrigin: p.flag(false),
    },
  };

  /** True for `r2` and `var`. */
  get isLargerBetter(): boolean {
    return ["r2", "var"].includes(this.params.metricName);
  }

  /** @internal */
  evaluateTable(table: Table): number {
    const { labelCol, predictionCol, weightCol, metricName, throughOrigin } =
      this.params;
    const act = `compute ${metricName}`;
    checkHasRows(table, act);
    const y = finiteNumbers(table, labelCol, "label", act);
    const predicted = finiteNumbers(table, predictionCol, "prediction", act);
    const weights = weightsOf(table, weightCol, act);
    const mean = (term: (row: number) => number): number => {
      let total = 0, totalWeight = 0;
      for (let row = 0; row < y.length; row++) {
        const weight = weights ? weights[row] : 1;
        total += weight * term(row);
        totalWeight += weight;
      }
      return total / totalWeight;
    };
    if (metricName === "mae") {
      return mean((row) => Math.abs(y[row] - predicted[row]));
    }
    const mse = mean((row) => (y[row] - predicted[row]) ** 2);
    if (metricName === "mse") return mse;
    if (metricName === "rmse") return Math.sqrt(mse);
    // Measured from the first label, so that equal labels have exactly no spread.
    const centre = y[0] + mean((row) => y[row] - y[0]);
    if (metricName === "var") {
      return mean((row) => (predicted[row] - centre) ** 2);
    }
    return 1 -
      mse / mean((row) => (y[row] - (throughOrigin ? 0 : centre)) ** 2);
  }
}
