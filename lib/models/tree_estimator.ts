import { sum } from "../common/arrays.ts";
import type { Run } from "../common/run.ts";
import type { Table } from "../data/table.ts";
import { TableEstimator } from "../pipeline/estimator.ts";
import { mapByGroup } from "../pipeline/sharing.ts";
import type { Transformer } from "../pipeline/transformer.ts";
import { numEntriesOf } from "../tree/matrix.ts";
import { withExecutor } from "../tree/threads/executor.ts";
import { diagnose } from "./diagnostics/mod.ts";
import { TrainingSample } from "./diagnostics/sample.ts";
import { columnNamesOf } from "./inputs.ts";
import type { LearnedTrees } from "./learned.ts";
import { thresholdList } from "./thresholds.ts";
import { checkNumTrees } from "./params.ts";
import { FitContext, type GrowthParams } from "./training/fit_context.ts";
import {
  type DataParams,
  type MllibFit,
  problemOf,
} from "./training/problem.ts";
import type { LabelKind } from "./training/target.ts";
import { trainingScores } from "./training/training_score.ts";

/** All that sets one tree estimator apart from the others. */
export interface Recipe<P, M> {
  readonly labelKind: LabelKind;
  learn(
    context: FitContext,
    variants: readonly P[],
    run: Run,
  ): Promise<LearnedTrees[]>;
  readonly Model: new (
    options: Partial<P>,
    uid: string,
    learned: LearnedTrees,
  ) => M;
}

/** Binning takes about as long as growing this many levels. */
const BINNING_LEVELS = 15;

/**
 * What the six estimators share: from a table to bins, once for all variants that can share them.
 * @internal
 */
export abstract class TreeEstimator<
  P extends GrowthParams = GrowthParams,
  M extends Transformer = Transformer,
> extends TableEstimator<P, M> {
  /** @internal */
  protected abstract readonly recipe: Recipe<P, M>;

  /** @internal */
  get labelKind(): LabelKind {
    return this.recipe.labelKind;
  }

  /** @internal */
  get dataParams(): DataParams {
    const { labelCol, weightCol, classWeight, validationIndicatorCol } = this
      .params as DataParams;
    const { featuresCol, maxBins, categoryOrder } = this.given;
    return {
      labelCol,
      weightCol,
      classWeight,
      validationIndicatorCol,
      featuresCol,
      maxBins,
      categoryOrder,
    };
  }

  /** @internal */
  fitTable(
    table: Table,
    variants: readonly this[],
    run: Run,
    mllib?: MllibFit,
  ): Promise<M[]> {
    const act = `fit ${this.className}`;
    for (const variant of variants) checkNumTrees(variant.params, act);
    const keyOf = (variant: this) => [variant.dataParams, variant.params.seed];
    return mapByGroup(variants, keyOf, run, async (group, groupRun) => {
      const run = groupRun.withNotices(groupRun.notices.part());
      const [first] = group, { maxBins } = first.params;
      const problem = problemOf(
        table,
        first.dataParams,
        { labelKind: this.labelKind, defaultBins: maxBins, mllib },
        run,
        act,
      );
      const { training } = problem;
      for (const { params } of group) {
        thresholdList(params.thresholds, problem, act);
      }
      const levels = sum(
        group.map((variant) => variant.numTrees * variant.params.maxDepth),
      );
      const binningProgress = BINNING_LEVELS / (BINNING_LEVELS + levels);
      const estimatedWork = numEntriesOf(training.matrix) *
        (1 + levels / BINNING_LEVELS);
      const { learned, sample } = await withExecutor(
        run,
        estimatedWork,
        async (executor) => {
          const context = await FitContext.of(
            executor,
            problem,
            first.params,
            run.between(0, binningProgress),
          );
          const learned = await this.recipe.learn(
            context,
            group.map(({ params, given }) => ({
              ...params,
              pruneTree: given.pruneTree,
            })),
            run.between(binningProgress, 1),
          );
          return {
            learned,
            sample: new TrainingSample(training, context.set.edges),
          };
        },
      );
      const scores = await trainingScores(
        learned.map(({ ensemble }) => ensemble),
        training,
        run.between(1, 1),
      );
      return group.map((variant, i) =>
        variant.modelOf({
          ...learned[i],
          trainingScore: scores[i],
          notices: [
            ...run.notices.list(),
            ...diagnose(
              variant,
              { ...problem, learned: learned[i], sample },
              groupRun.notices,
            ),
          ],
        })
      );
    });
  }

  /** @internal */
  modelOf(learned: LearnedTrees): M {
    const featuresCol = columnNamesOf(learned.inputs);
    return new this.recipe.Model(
      { ...this.given, ...(featuresCol && { featuresCol }) },
      this.uid,
      learned,
    );
  }

  /** The most trees that it will grow. */
  private get numTrees(): number {
    const { numTrees, maxIter } = this.params as {
      numTrees?: number;
      maxIter?: number;
    };
    return numTrees ?? maxIter ?? 1;
  }
}
