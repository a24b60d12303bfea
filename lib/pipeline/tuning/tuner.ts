import { sum } from "../../common/arrays.ts";
import { DendroError, quote } from "../../common/error.ts";
import { Notices } from "../../common/notice.ts";
import type { Run } from "../../common/run.ts";
import type { Dataset } from "../../data/dataset.ts";
import { Estimator } from "../estimator.ts";
import { evaluate, Evaluator } from "../evaluator.ts";
import * as p from "../param.ts";
import type { Contents, Restoring } from "../saving.ts";
import type { Transformer } from "../transformer.ts";
import type { Fold } from "./folds.ts";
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
    parallelism: p.integer(1, 1),
    collectSubModels: p.flag(false),
  };
}

/** How a search holds rows out. */
export interface HoldOut {
  readonly numFolds: number;
  /** Makes a fold only when it is wanted, so that one at a time is in memory. */
  fold(index: number): Fold;
  /** What the best candidate is fitted on in the end. */
  readonly everything: Dataset;
  /** The fix for a fold that has no rows. */
  readonly advice: string;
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
  /** @internal */
  async fitVariants(
    data: Dataset,
    variants: readonly this[],
    run: Run,
  ): Promise<Tuned[]> {
    const models = [];
    for (const [i, variant] of variants.entries()) {
      const result = await variant.#search(
        variant.holdOut(data),
        run.part(i, variants.length),
      );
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

  async #search(holdOut: HoldOut, run: Run): Promise<SearchResult<M>> {
    const { estimator, evaluator, collectSubModels } = this.params;
    const { numFolds } = holdOut, candidates = this.#candidates();
    const searchShare = 1 - 1 / (numFolds * candidates.length + 1);
    const scores = candidates.map((): number[] => []), subModels = [];
    for (let index = 0; index < numFolds; index++) {
      const { training, validation } = holdOut.fold(index);
      if (await training.count() === 0 || await validation.count() === 0) {
        throw new DendroError(
          `Cannot fit ${this.className}: fold ${index} leaves no rows to fit on ` +
            `or none to score; ${holdOut.advice}`,
        );
      }
      // What matters of these fits, the final one will say.
      const foldRun = run.between(0, searchShare).part(index, numFolds)
        .withNotices(Notices.muted());
      const models = await estimator.fitVariants(training, candidates, foldRun);
      for (const [i, model] of models.entries()) {
        scores[i].push(
          await evaluate(
            evaluator,
            model.transform(validation, foldRun.quietly),
            run.notices,
          ),
        );
      }
      if (collectSubModels) subModels.push(models);
    }
    const metrics = scores.map(mean);
    const best = candidates[bestIndexOf(metrics, evaluator)];
    const [bestModel] = await best.fitVariants(
      holdOut.everything,
      [best],
      run.between(searchShare, 1),
    );
    const spreads = scores.map((folds, i) =>
      Math.sqrt(mean(folds.map((x) => (x - metrics[i]) ** 2)))
    );
    return {
      bestModel,
      metrics,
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
          "which is not in the estimator; give addGrid the very stage that is being tuned",
      );
    });
  }
}

function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}
