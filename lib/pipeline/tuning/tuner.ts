import { sum } from "../../common/arrays.ts";
import { DendroError, quote } from "../../common/error.ts";
import { Notices } from "../../common/notice.ts";
import type { Run } from "../../common/run.ts";
import type { Label } from "../../common/value.ts";
import type { Dataset } from "../../data/dataset.ts";
import { checkOneWayToSplit } from "../../data/split.ts";
import { Estimator } from "../estimator.ts";
import { evaluate, Evaluator } from "../evaluator.ts";
import { findPredictor } from "../lineage.ts";
import * as p from "../param.ts";
import type { Contents, Restoring } from "../saving.ts";
import type { Stage } from "../stage.ts";
import type { Transformer } from "../transformer.ts";
import {
  FoldClasses,
  labelSourceOf,
  noteChangingOrder,
} from "./fold_classes.ts";
import { type Fold, foldsByRule } from "./folds.ts";
import { restoreSearch, searchContents } from "./saved_search.ts";
import type { SearchResult } from "./search_result.ts";
import { bestIndexOf, type TunerParams } from "./tuned_model.ts";

export function tunerParams(defaultSeed: number): p.ParamTable<TunerParams> {
  const isSetting = (x: unknown) =>
    typeof x === "object" && x !== null && "stage" in x && "name" in x;
  return {
    estimator: p.required(
      p.nested(
        "an estimator or a pipeline",
        (x) => x instanceof Estimator,
      ),
    ),
    estimatorParamMaps: p.required(p.nested(
      "the result of ParamGridBuilder's build()",
      (x) => p.isListOf(x, (map) => p.isListOf(map, isSetting)) && x.length > 0,
    )),
    evaluator: p.required(
      p.nested("an evaluator", (x) => x instanceof Evaluator),
    ),
    seed: p.seed(defaultSeed),
    stratify: p.dendroOnly(p.flag(false)),
    groupCol: p.dendroOnly(p.column()),
    timeCol: p.dendroOnly(p.column()),
    parallelism: p.integer(1, 1),
    collectSubModels: p.flag(false),
  };
}

/** How a search holds rows out. */
export interface HoldOut {
  readonly numFolds: number;
  /** Whether the rows are drawn with no regard to any column. */
  readonly isRandom?: boolean;
  /** Makes a fold only when it is wanted, so that one at a time is in memory. */
  fold(index: number): Fold;
  /** What the best candidate is fitted on in the end. */
  readonly everything: Dataset;
  /** The fix for a fold that has no rows. */
  readonly advice: string;
}

/** How one candidate did, fold by fold. */
interface Trial {
  /** Of the folds in which the metric has a value. */
  readonly scores: number[];
  /** The classes of each of its models. */
  readonly classOrders: (readonly Label[])[];
  /** The evaluator's, from the first fold that gave any. */
  readonly notices: Notices;
}

/**
 * An estimator that tries candidates on held-out rows, then fits the best on all rows.
 * @internal
 */
export abstract class Tuner<
  M extends Transformer,
  P extends TunerParams<M>,
  Tuned extends Transformer,
> extends Estimator<P, Tuned> {
  /** Checks the options. Leave `uid` out: it is for copies and loaded stages. */
  constructor(options: p.StageOptions<P> = {}, uid?: string) {
    super(options, uid);
    const { stratify, groupCol, timeCol, foldCol } = this.params as P & {
      foldCol?: string;
    };
    checkOneWayToSplit(`make ${this.className}`, {
      stratify,
      groupCol,
      timeCol,
      foldCol,
    });
  }

  /** @internal */
  async fitVariants(
    data: Dataset,
    variants: readonly this[],
    run: Run,
  ): Promise<Tuned[]> {
    const models = [];
    for (const [i, variant] of variants.entries()) {
      const result = await variant.#search(data, run.part(i, variants.length));
      models.push(variant.modelOf(result));
    }
    return models;
  }

  /** @internal */
  override contents(): Contents {
    return searchContents(this.params);
  }

  /** @internal */
  static override restore(restoring: Restoring): unknown {
    return Reflect.construct(this, [restoreSearch(restoring), restoring.uid]);
  }

  /** @internal */
  protected abstract holdOut(data: Dataset): HoldOut;

  /** @internal */
  protected abstract modelOf(result: SearchResult<M>): Tuned;

  /**
   * The folds that `stratify`, `groupCol` or `timeCol` asks for, if one does.
   * @internal
   */
  protected holdOutByColumn(
    data: Dataset,
    weights: readonly number[],
    numFolds: number,
  ): HoldOut | undefined {
    const { stratify, groupCol, timeCol, seed } = this.params;
    const act = `fit ${this.className}`, candidates = this.#candidates();
    const column = stratify
      ? labelSourceOf(candidates[0])?.column
      : groupCol || timeCol || undefined;
    if (stratify && column === undefined) {
      throw new DendroError(
        `Cannot ${act}: stratify needs classes, but the estimator is not a classifier; remove stratify`,
      );
    }
    if (column === undefined) return undefined;
    const by = stratify ? "class" : groupCol ? "group" : "time";
    const fold = foldsByRule(
      data,
      { by, column, weights, seed, act },
      numFolds,
    );
    // No held-out row has a group that training saw, so it could only mislead as a feature.
    const dropsColumn = by === "group" &&
      !candidates.some((candidate) => namesColumn(candidate, column));
    const forFitting = (rows: Dataset): Dataset =>
      dropsColumn ? rows.drop(column) : rows;
    return {
      numFolds,
      fold(index) {
        const { training, validation } = fold(index);
        return { training: forFitting(training), validation };
      },
      everything: forFitting(data),
      advice: stratify
        ? "use more rows"
        : `use data with at least ${weights.length} different values in column ${
          quote(column)
        }`,
    };
  }

  async #search(data: Dataset, run: Run): Promise<SearchResult<M>> {
    const { estimator, evaluator, collectSubModels } = this.params;
    const holdOut = this.holdOut(data), { numFolds } = holdOut;
    const candidates = this.#candidates(), notices = run.notices.part();
    noteUnweighted(candidates, evaluator, notices);
    const classes = await FoldClasses.of(candidates[0], data);
    const searchShare = 1 - 1 / (numFolds * candidates.length + 1);
    const trials = candidates.map((): Trial => ({
      scores: [],
      classOrders: [],
      notices: Notices.muted(),
    }));
    const subModels = [];
    for (let index = 0; index < numFolds; index++) {
      const fold = holdOut.fold(index), { training, validation } = fold;
      if (await training.count() === 0 || await validation.count() === 0) {
        throw new DendroError(
          `Cannot fit ${this.className}: fold ${index} has no training rows ` +
            `or no validation rows; ${holdOut.advice}`,
        );
      }
      // The final fit repeats those of their notices that apply to the chosen model.
      const foldRun = run.between(0, searchShare).part(index, numFolds)
        .withNotices(Notices.muted());
      const models = await estimator.fitVariants(
        await classes?.trainingRowsOf(fold) ?? training,
        candidates,
        foldRun,
      );
      for (const [i, model] of models.entries()) {
        const { scores, classOrders, notices } = trials[i];
        classOrders.push(classesOf(model));
        if (classes?.isUnscorable(index, evaluator, model)) continue;
        scores.push(
          await evaluate(
            evaluator,
            model.transform(validation, foldRun.quietly),
            notices.list().length > 0 ? Notices.muted() : notices,
          ),
        );
      }
      if (collectSubModels) subModels.push(models);
    }
    const metrics = trials.map(({ scores }) => mean(scores));
    const winner = bestIndexOf(metrics, evaluator);
    const best = candidates[winner], trial = trials[winner];
    classes?.noteLacking(
      evaluator.metricName,
      trial.scores.length,
      !!holdOut.isRandom,
      notices,
    );
    for (const message of trial.notices.list()) notices.add(message);
    const [bestModel] = await best.fitVariants(
      holdOut.everything,
      [best],
      run.between(searchShare, 1),
    );
    noteChangingOrder(
      [classesOf(bestModel), ...trial.classOrders],
      best,
      evaluator,
      notices,
    );
    const spreads = trials.map(({ scores }, i) =>
      Math.sqrt(mean(scores.map((x) => (x - metrics[i]) ** 2)))
    );
    return {
      bestModel,
      metrics,
      notices: notices.list(),
      ...(numFolds > 1 && { stdMetrics: spreads }),
      ...(collectSubModels && { subModels }),
    };
  }

  #candidates(): Estimator<object, M>[] {
    const { estimator, estimatorParamMaps } = this.params;
    return estimatorParamMaps.map((settings) => {
      const candidate = estimator.withSettings(settings);
      const uids = candidate.allStages().map(({ uid }) => uid);
      const stray = settings.find(({ stage }) => !uids.includes(stage));
      if (!stray) return candidate;
      throw new DendroError(
        `Cannot fit ${this.className}: the grid sets ${
          quote(stray.name)
        } on ${stray.stage}, ` +
          "which is not in the estimator; give addGrid the same stage object that the estimator uses",
      );
    });
  }
}

function noteUnweighted(
  candidates: readonly Stage[],
  evaluator: Evaluator,
  notices: Notices,
): void {
  const weightCol = candidates.flatMap((candidate) => candidate.allStages())
    .filter((stage) => stage instanceof Estimator)
    .map(({ params }) => (params as { weightCol?: string }).weightCol)
    .find(Boolean);
  if (!weightCol || "weightCol" in evaluator.given) return;
  notices.add(
    `the estimator takes row weights from column ${
      quote(weightCol)
    }, but the evaluator uses no ` +
      `weights, so the search may pick the wrong candidate; give the evaluator weightCol: ${
        quote(weightCol)
      }, or "" to score without weights`,
  );
}

/** Whether a parameter of some stage names this column. */
function namesColumn(estimator: Stage, column: string): boolean {
  return estimator.allStages().some(({ params }) =>
    Object.entries(params).some(([name, value]) =>
      /Cols?$/.test(name) && [value].flat().includes(column)
    )
  );
}

function classesOf(model: Transformer): readonly Label[] {
  return findPredictor(model)?.description.classes ?? [];
}

function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}
