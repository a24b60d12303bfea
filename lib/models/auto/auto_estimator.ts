import { DendroError, quote } from "../../common/error.ts";
import type { Run } from "../../common/run.ts";
import type { Table } from "../../data/table.ts";
import { TableEstimator } from "../../pipeline/estimator.ts";
import type { Transformer } from "../../pipeline/transformer.ts";
import { hasLogLink } from "../../tree/gradient/objectives.ts";
import { labelScaleOf, SPARK_SCALE } from "../../tree/label_scale.ts";
import { numEntriesOf } from "../../tree/matrix.ts";
import { withExecutor } from "../../tree/threads/executor.ts";
import { prepareTrainingSet } from "../../tree/training_set.ts";
import { quantityAsClasses } from "../diagnostics/labels.ts";
import { columnNamesOf } from "../inputs.ts";
import type { LearnedTrees } from "../learned.ts";
import { checkNumTrees, type ClassColumnParams } from "../params.ts";
import { thresholdList } from "../thresholds.ts";
import { type DataParams, problemOf } from "../training/problem.ts";
import { classTotals, type LabelKind } from "../training/target.ts";
import { trainingScores } from "../training/training_score.ts";
import { lossOf } from "./boosting_learning.ts";
import { foldKeysOf } from "./holdout.ts";
import { learnInterval } from "./interval.ts";
import type { AutoContext, AutoFit } from "./learning.ts";
import { directionsOf } from "./monotone.ts";
import type {
  AutoGBTParams,
  AutoGBTRegressorParams,
  AutoParams,
} from "./params.ts";

/** All that sets one Auto estimator apart from the others. */
export interface AutoRecipe<P, M> {
  readonly labelKind: LabelKind;
  learn(context: AutoContext, params: P, run: Run): Promise<AutoFit>;
  readonly Model: new (
    options: Partial<P>,
    uid: string,
    learned: LearnedTrees,
  ) => M;
}

/** With the bin for missing values, as many as one byte can tell apart. */
export const MAX_BINS = 255;
/** A fit visits each cell at least this many times. */
const LEAST_PASSES = 50;
/** The share of the progress by which the rows are binned. */
const BINNING_PROGRESS = 0.02;

/**
 * What the four Auto estimators share. Variants share no work, since each makes its own choices.
 * @internal
 */
export abstract class AutoEstimator<
  P extends AutoParams = AutoParams,
  M extends Transformer = Transformer,
> extends TableEstimator<P, M> {
  /** @internal */
  protected abstract readonly recipe: AutoRecipe<P, M>;

  /** @internal */
  get labelKind(): LabelKind {
    return this.recipe.labelKind;
  }

  /** @internal */
  get dataParams(): DataParams {
    const {
      labelCol,
      weightCol,
      classWeight,
      groupCol,
      validationIndicatorCol,
      dateParts,
      monotone,
    } = this.params as AutoParams & Partial<AutoGBTParams & ClassColumnParams>;
    const auto = {
      holdoutCols: [groupCol, validationIndicatorCol],
      dateParts,
      monotone,
    };
    return {
      labelCol,
      weightCol,
      classWeight,
      featuresCol: this.given.featuresCol,
      auto,
    };
  }

  /** @internal */
  async fitTable(
    table: Table,
    variants: readonly this[],
    run: Run,
  ): Promise<M[]> {
    const models = [];
    for (const [i, variant] of variants.entries()) {
      const part = run.part(i, variants.length).withNotices(run.notices.part());
      models.push(variant.modelOf(await variant.#learn(table, part)));
    }
    return models;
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

  async #learn(table: Table, run: Run): Promise<LearnedTrees> {
    const act = `fit ${this.className}`, { params, labelKind } = this;
    const { thresholds, interval: level, lossType } = params as
      & AutoParams
      & Partial<ClassColumnParams & AutoGBTRegressorParams>;
    const { maxBins = MAX_BINS, seed } = params;
    checkNumTrees(params, act);
    const problem = problemOf(
      table,
      this.dataParams,
      { labelKind, defaultBins: maxBins },
      run,
      act,
    );
    const { training, inputs, arities, classes, classNames } = problem;
    thresholdList(thresholds, problem, act);
    const taken = [...columnNamesOf(inputs) ?? [], params.labelCol].find((
      name,
    ) => ["lower", "upper"].includes(name));
    if (level && taken) {
      throw new DendroError(
        `Cannot ${act}: an interval adds the columns "lower" and "upper", and the table has ${
          quote(taken)
        } already; rename it`,
      );
    }
    const quantity = quantityAsClasses(
      problem,
      () => classTotals(training.labels, undefined, classes.length),
      params.labelCol,
      this.className.replace("Classifier", "Regressor"),
    );
    if (quantity) run.notices.add(quantity);
    const foldKeys = foldKeysOf(table, problem, params, act);
    const seen = new Set(classes.length > 0 ? training.labels : []);
    const monotone = directionsOf(
      params,
      inputs,
      arities,
      classes.filter((_, k) => seen.has(k)),
      act,
    );
    const { origin, pureBelow } =
      classes.length > 0 || lossType && hasLogLink(lossOf({ lossType }, 0))
        ? SPARK_SCALE
        : labelScaleOf(training.labels);

    const learned = await withExecutor(
      run,
      LEAST_PASSES * numEntriesOf(training.matrix),
      async (executor) => {
        const { checkValue } = training;
        const binning = {
          arities,
          maxBins,
          cutRule: "balanced",
          seed,
          checkValue,
          labelOrigin: origin,
        } as const;
        const set = await prepareTrainingSet(
          executor,
          training,
          binning,
          run.between(0, BINNING_PROGRESS),
        );
        const context = {
          executor,
          problem,
          set,
          pureBelow,
          maxBins,
          foldKeys,
          monotone,
          act,
        };
        const end = level ? 0.5 : 1;
        const { heldOutErrors, ...fit } = await this.recipe.learn(
          context,
          params,
          run.between(BINNING_PROGRESS, end),
        );
        if (!level) return fit;
        return {
          ...fit,
          interval: await learnInterval(
            context,
            heldOutErrors!,
            level,
            seed,
            run.between(end, 1),
          ),
        };
      },
    );
    const [trainingScore] = await trainingScores(
      [learned.ensemble],
      training,
      run.between(1, 1),
    );
    return {
      ...learned,
      inputs,
      classes,
      classNames,
      trainingScore,
      notices: run.notices.list(),
    };
  }
}
