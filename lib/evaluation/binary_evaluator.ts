import type { Notices } from "../common/notice.ts";
import type { Label } from "../common/value.ts";
import { checkHasRows } from "../data/checked_columns.ts";
import type { Table } from "../data/table.ts";
import { Evaluator } from "../pipeline/evaluator.ts";
import * as p from "../pipeline/param.ts";
import type { StageSpec } from "../pipeline/stage.ts";
import { areaUnder, poolsOf, prPoints, rocPoints, thinned } from "./curves.ts";
import {
  classParam,
  EVALUATOR_PARAMS,
  type EvaluatorParams,
} from "./evaluator_params.ts";

/** The parameters of {@linkcode BinaryClassificationEvaluator}. */
export interface BinaryEvaluatorParams extends EvaluatorParams {
  /** The column that ranks the rows: a number, or a vector by class such as `probability`. */
  rawPredictionCol: string;
  /** The curve whose area is taken. */
  metricName: "areaUnderROC" | "areaUnderPR";
  /** The curve is thinned to about this many points; 0 keeps all. */
  numBins: number;
  /** The class that counts as positive. Without one, it is the model's `classes[1]`. */
  positiveLabel?: Label;
}

/**
 * Scores how well a model ranks one class above the rest.
 *
 * As in Spark, the ranking is by `rawPrediction`. For a single tree that is a leaf's row count,
 * not its share, so `rawPredictionCol: "probability"` gives the more usual figure.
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
      metricName: p.choice("areaUnderROC", ["areaUnderROC", "areaUnderPR"]),
      numBins: p.integer(1000, 0),
      positiveLabel: p.dendroOnly(classParam()),
    },
  };

  /** Always true. */
  get isLargerBetter(): boolean {
    return true;
  }

  /** @internal */
  evaluateTable(table: Table, notices: Notices): number {
    const { metricName, rawPredictionCol, numBins } = this.params;
    const act = `compute ${metricName}`;
    checkHasRows(table, act);
    const pools = poolsOf(
      table,
      { ...this.params, scoreCol: rawPredictionCol },
      act,
      notices,
    );
    const curve = metricName === "areaUnderROC" ? rocPoints : prPoints;
    return areaUnder(curve(thinned(pools, numBins)));
  }
}
