import { LIMITS } from "../../common/limits.ts";
import { quote } from "../../common/error.ts";
import type { Dataset } from "../../data/dataset.ts";
import * as p from "../param.ts";
import type { StageSpec } from "../stage.ts";
import type { Transformer } from "../transformer.ts";
import { ColumnFoldJob, foldOf, RandomFoldJob } from "./folds.ts";
import type { ResultFormat } from "./saved_search.ts";
import type { SearchResult } from "./search_result.ts";
import { TunedModel, type TunerParams } from "./tuned_model.ts";
import { type HoldOut, Tuner, tunerParams } from "./tuner.ts";

/** The parameters of {@linkcode CrossValidator}. */
export interface CrossValidatorParams<M extends Transformer = Transformer>
  extends TunerParams<M> {
  /** How many folds; each is held out once. */
  numFolds: number;
  /** A column that gives each row's fold, from 0, in place of a random draw. It is no feature. */
  foldCol: string;
}

const SPEC: StageSpec<CrossValidatorParams> = {
  sparkPackage: "tuning",
  params: {
    ...tunerParams(-1191137437),
    numFolds: p.integer(3, 2, LIMITS.folds),
    foldCol: p.column(""),
  },
};

/**
 * Picks parameters by k-fold cross-validation, by default on PySpark's folds.
 *
 * @example Choose a depth
 * ```ts
 * import assert from "node:assert/strict";
 * import * as dendro from "@dendro/dendro";
 *
 * const x = Array.from({ length: 90 }, (_, i) => i);
 * const data = dendro.pl.DataFrame({ x, label: x.map((i) => +(i >= 30 && i < 60)) });
 * const tree = new dendro.DecisionTreeClassifier();
 * const tuned = await new dendro.CrossValidator({
 *   estimator: tree,
 *   estimatorParamMaps: new dendro.ParamGridBuilder().addGrid(tree, "maxDepth", [1, 2]).build(),
 *   evaluator: new dendro.MulticlassClassificationEvaluator(),
 * }).fit(data);
 * assert.deepEqual(tuned.bestParams, { maxDepth: 2 });
 * ```
 */
export class CrossValidator<M extends Transformer = Transformer>
  extends Tuner<M, CrossValidatorParams<M>, CrossValidatorModel<M>> {
  /** @internal */
  static readonly spec: StageSpec<CrossValidatorParams> = SPEC;

  /** @internal */
  protected holdOut(data: Dataset): HoldOut {
    const { numFolds, foldCol, timeCol, seed } = this.params,
      width = 1 / numFolds;
    // In order of time, the first part is only ever trained on.
    const weights = new Array(numFolds + (timeCol ? 1 : 0)).fill(1);
    if (!foldCol) {
      return this.holdOutByColumn(data, weights, numFolds) ?? {
        numFolds,
        isRandom: true,
        fold: (i) =>
          foldOf(
            data,
            (inside) =>
              new RandomFoldJob(seed, i * width, (i + 1) * width, inside),
          ),
        everything: data,
        advice: "use more rows, or lower numFolds",
      };
    }
    return {
      numFolds,
      fold(i) {
        const { training, validation } = foldOf(
          data,
          (inside) => new ColumnFoldJob(foldCol, i, numFolds, inside),
        );
        // Dropped, or a fit on plain columns would take it for a feature.
        return { training: training.drop(foldCol), validation };
      },
      everything: data.drop(foldCol),
      advice: `give every fold some rows in column ${quote(foldCol)}`,
    };
  }

  /** @internal */
  protected modelOf(result: SearchResult<M>): CrossValidatorModel<M> {
    return new CrossValidatorModel(this.given, this.uid, result);
  }
}

/** The result of a {@linkcode CrossValidator}. */
export class CrossValidatorModel<M extends Transformer = Transformer>
  extends TunedModel<M, CrossValidatorParams<M>> {
  /** @internal */
  static readonly spec: StageSpec<CrossValidatorParams> = SPEC;
  /** @internal */
  static override readonly format: ResultFormat = {
    metrics: "avgMetrics",
    subModelPath: (fold, candidate) => `subModels/fold${fold}/${candidate}`,
  };

  /** Each candidate's mean metric over the folds, in the grid's order. */
  get avgMetrics(): number[] {
    return [...this.learned.metrics];
  }

  /** The standard deviations of those. Empty for a model that Spark saved without them. */
  get stdMetrics(): number[] {
    return [...this.learned.stdMetrics ?? []];
  }

  /** With `collectSubModels`, every model fitted: by fold, then by candidate. */
  get subModels(): readonly (readonly M[])[] | undefined {
    return this.learned.subModels?.map((models) => [...models]);
  }
}
