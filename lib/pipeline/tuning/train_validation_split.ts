import type { Dataset } from "../../data/dataset.ts";
import * as p from "../param.ts";
import type { StageSpec } from "../stage.ts";
import type { Transformer } from "../transformer.ts";
import { foldOf, RandomFoldJob } from "./folds.ts";
import type { ResultFormat } from "./saved_search.ts";
import type { SearchResult } from "./search_result.ts";
import { TunedModel, type TunerParams } from "./tuned_model.ts";
import { type HoldOut, Tuner, tunerParams } from "./tuner.ts";

/** The parameters of {@linkcode TrainValidationSplit}. */
export interface TrainValidationSplitParams<M extends Transformer = Transformer>
  extends TunerParams<M> {
  /** The share of rows to fit on; the rest are held out. */
  trainRatio: number;
}

const SPEC: StageSpec<TrainValidationSplitParams> = {
  sparkPackage: "tuning",
  params: {
    ...tunerParams(-1772833110),
    trainRatio: p.double(0.75, "between 0 and 1", (x) => x > 0 && x < 1),
  },
};

/**
 * Picks parameters on one held-out part of the rows, by default the same part as PySpark's.
 *
 * @example Choose a depth
 * ```ts
 * import assert from "node:assert/strict";
 * import * as dendro from "@dendro/dendro";
 *
 * const x = Array.from({ length: 90 }, (_, i) => i);
 * const data = dendro.pl.DataFrame({ x, label: x.map((i) => +(i >= 30 && i < 60)) });
 * const tree = new dendro.DecisionTreeClassifier();
 * const tuned = await new dendro.TrainValidationSplit({
 *   estimator: tree,
 *   estimatorParamMaps: new dendro.ParamGridBuilder().addGrid(tree, "maxDepth", [1, 2]).build(),
 *   evaluator: new dendro.MulticlassClassificationEvaluator(),
 * }).fit(data);
 * assert.deepEqual(tuned.bestParams, { maxDepth: 2 });
 * ```
 */
export class TrainValidationSplit<M extends Transformer = Transformer>
  extends Tuner<
    M,
    TrainValidationSplitParams<M>,
    TrainValidationSplitModel<M>
  > {
  /** @internal */
  static readonly spec: StageSpec<TrainValidationSplitParams> = SPEC;

  /** @internal */
  protected holdOut(data: Dataset): HoldOut {
    const { trainRatio, seed } = this.params;
    return this.holdOutByColumn(data, [trainRatio, 1 - trainRatio], 1) ?? {
      numFolds: 1,
      isRandom: true,
      fold: () =>
        foldOf(
          data,
          (inside) => new RandomFoldJob(seed, trainRatio, 1, inside),
        ),
      everything: data,
      advice: "use more rows, or change trainRatio",
    };
  }

  /** @internal */
  protected modelOf(result: SearchResult<M>): TrainValidationSplitModel<M> {
    return new TrainValidationSplitModel(this.given, this.uid, result);
  }
}

/** The result of a {@linkcode TrainValidationSplit}. */
export class TrainValidationSplitModel<M extends Transformer = Transformer>
  extends TunedModel<M, TrainValidationSplitParams<M>> {
  /** @internal */
  static readonly spec: StageSpec<TrainValidationSplitParams> = SPEC;
  /** @internal */
  static override readonly format: ResultFormat = {
    metrics: "validationMetrics",
    subModelPath: (_fold, candidate) => `subModels/${candidate}`,
  };

  /** Each candidate's metric on the held-out rows, in the grid's order. */
  get validationMetrics(): number[] {
    return [...this.learned.metrics];
  }

  /** With `collectSubModels`, each candidate's model. */
  get subModels(): readonly M[] | undefined {
    return this.learned.subModels?.[0].slice();
  }
}
