import { LEARNED } from "../common/completion.ts";
import { ScalarColumn } from "../data/scalar_column.ts";
import type { Column } from "../data/table.ts";
import type { Scorer } from "../tree/scoring/scorer.ts";
import { regressionOutputs } from "./outputs.ts";
import type { ColumnParams, TreeParams } from "./params.ts";
import { type Features, TreeModel } from "./tree_model.ts";

/** What all regression models share. */
export abstract class RegressionModel<P extends ColumnParams = TreeParams>
  extends TreeModel<P> {
  /** The predicted number for one row. */
  predict(features: Features): number {
    return this.predictFrom(this.scoresOf(features));
  }

  /** @internal */
  protected predictFrom(scores: Float64Array): number {
    return regressionOutputs(this[LEARNED].ensemble, scores)[0];
  }

  /** @internal */
  protected async outputColumns(scorer: Scorer): Promise<[string, Column][]> {
    const { predictionCol, labelCol } = this.params,
      { ensemble } = this.learned;
    const predictions = regressionOutputs(
      ensemble,
      await scorer.scores(ensemble),
    );
    const others = await this.columnsBeside(predictions, scorer);
    return predictionCol
      ? [
        [predictionCol, ScalarColumn.ofDoubles(predictions, { labelCol })],
        ...others,
      ]
      : others;
  }

  /**
   * The columns that follow the predictions.
   * @internal
   */
  protected columnsBeside(
    _predictions: Float64Array,
    _scorer: Scorer,
  ): Promise<[string, Column][]> {
    return Promise.resolve([]);
  }
}
