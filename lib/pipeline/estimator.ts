import { action } from "../common/action.ts";
import type { RunOptions } from "../common/progress.ts";
import type { Run } from "../common/run.ts";
import { type Data, Dataset } from "../data/dataset.ts";
import type { Job } from "../data/plan.ts";
import type { Table } from "../data/table.ts";
import { withProgress } from "../display/progress.ts";
import { changeRefused } from "./slips.ts";
import { Stage } from "./stage.ts";
import type { Transformer } from "./transformer.ts";

/** A stage that learns a model from data. */
export abstract class Estimator<
  P extends object = object,
  M extends Transformer = Transformer,
> extends Stage<P> {
  /** Learns a model from the data. */
  fit(data: Data, options: RunOptions = {}): Promise<M> {
    const misplaced = Object.entries(options ?? {})
      .find(([name]) => Object.hasOwn(this.spec.params, name));
    if (misplaced) {
      const act = `give ${misplaced[0]} to fit()`;
      return action(() => Promise.reject(changeRefused(act, ...misplaced)));
    }
    return withProgress(`Fitting ${this.className}`, options, async (run) => {
      const [model] = await this.fitVariants(Dataset.from(data), [this], run);
      return model;
    });
  }

  /**
   * Fits several copies of this estimator to the same data, sharing what work it can.
   * @internal
   */
  abstract fitVariants(
    data: Dataset,
    variants: readonly this[],
    run: Run,
  ): Promise<M[]>;
}

/**
 * An estimator that a back end fits in one step.
 * @internal
 */
export abstract class TableEstimator<
  P extends object = object,
  M extends Transformer = Transformer,
> extends Estimator<P, M> {
  /** @internal */
  fitVariants(
    data: Dataset,
    variants: readonly this[],
    run: Run,
  ): Promise<M[]> {
    return data.plan.run(
      new FitJob<M>(variants as readonly TableEstimator<object, M>[], run),
    );
  }

  /** @internal */
  abstract fitTable(
    table: Table,
    variants: readonly this[],
    run: Run,
  ): M[] | Promise<M[]>;
}

/**
 * An estimator whose variants have no work to share.
 * @internal
 */
export abstract class SimpleEstimator<
  P extends object = object,
  M extends Transformer = Transformer,
> extends TableEstimator<P, M> {
  /** @internal */
  fitTable(table: Table, variants: readonly this[]): M[] {
    return variants.map((variant) => variant.learn(table));
  }

  /** @internal */
  protected abstract learn(table: Table): M;
}

export class FitJob<M extends Transformer = Transformer> implements Job<M[]> {
  constructor(
    readonly variants: readonly TableEstimator<object, M>[],
    readonly run: Run,
  ) {}

  runLocally(table: Table): M[] | Promise<M[]> {
    return this.variants[0].fitTable(table, this.variants, this.run);
  }
}
