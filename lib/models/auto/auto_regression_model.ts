import { DendroError } from "../../common/error.ts";
import { ScalarColumn } from "../../data/scalar_column.ts";
import type { Column } from "../../data/table.ts";
import type { Lineage } from "../../pipeline/lineage.ts";
import type { PipelineModel } from "../../pipeline/pipeline.ts";
import type { Scorer } from "../../tree/scoring/scorer.ts";
import { rangeAround } from "../outputs.ts";
import { RegressionModel } from "../regression_model.ts";
import type { Features } from "../tree_model.ts";
import type { AutoParams, IntervalParams } from "./params.ts";
import { sparkPipelineOf } from "./stand_ins.ts";

/** What the two Auto regression models share. */
export abstract class AutoRegressionModel<
  P extends AutoParams & IntervalParams = AutoParams & IntervalParams,
> extends RegressionModel<P> {
  /** For a model that was fitted with `interval`, the range that should hold one row's label. */
  predictInterval(features: Features): [lower: number, upper: number] {
    const { interval } = this.learned;
    if (!interval) {
      throw new DendroError(
        "Cannot predict an interval: the model was fitted without one; fit it with { interval: 0.9 }",
      );
    }
    const [lower] = this.scoresOf(features, interval.lower),
      [upper] = this.scoresOf(features, interval.upper);
    return rangeAround(this.predict(features), lower, upper, interval);
  }

  /** A pipeline of Spark's own stages that scores the raw table as this model does. Spark has no interval, and no Poisson loss. */
  override toPipeline(): PipelineModel {
    return sparkPipelineOf(this);
  }

  /** @internal */
  override trace(lineage: Lineage): void {
    super.trace(lineage);
    lineage.amend({ interval: (features) => this.predictInterval(features) });
  }

  /** @internal */
  protected override async columnsBeside(
    predictions: Float64Array,
    scorer: Scorer,
  ): Promise<[string, Column][]> {
    const { interval } = this.learned;
    if (!interval) return [];
    const lower = await scorer.scores(interval.lower),
      upper = await scorer.scores(interval.upper);
    predictions.forEach((prediction, row) => {
      [lower[row], upper[row]] = rangeAround(
        prediction,
        lower[row],
        upper[row],
        interval,
      );
    });
    return [["lower", ScalarColumn.ofDoubles(lower)], [
      "upper",
      ScalarColumn.ofDoubles(upper),
    ]];
  }
}
