import { argMax } from "../../common/arrays.ts";
import { LEARNED } from "../../common/completion.ts";
import type { RunOptions } from "../../common/progress.ts";
import type { Label, Row } from "../../common/value.ts";
import type { Data, Dataset } from "../../data/dataset.ts";
import { numberText } from "../../display/rounding.ts";
import {
  drawnAsTable,
  tableText,
  type TextTable,
} from "../../display/table.ts";
import type { Estimator } from "../estimator.ts";
import type { Evaluator } from "../evaluator.ts";
import {
  featuresOfRow,
  intervalOfRow,
  type Lineage,
  predictorOf,
  probabilityOfRow,
} from "../lineage.ts";
import { modelBundle, modelText } from "../model_display.ts";
import type { Contents, Restoring } from "../saving.ts";
import type { ParamMap } from "../stage.ts";
import { Transformer } from "../transformer.ts";
import {
  restoreResult,
  restoreSearch,
  resultContents,
  type ResultFormat,
} from "./saved_search.ts";
import type { SearchResult } from "./search_result.ts";

/** The parameters that both kinds of search have. */
export interface TunerParams<M extends Transformer = Transformer> {
  /** The estimator or pipeline to tune. */
  estimator: Estimator<object, M>;
  /** The candidates, from `ParamGridBuilder`. */
  estimatorParamMaps: readonly ParamMap[];
  /** Scores each candidate on rows that it was not fitted on. */
  evaluator: Evaluator;
  /** Decides which rows are held out. */
  seed: number | bigint;
  /** Whether every fold gets its share of each class. For classifiers. */
  stratify: boolean;
  /** A column such as a customer's id. Rows with the same value are held out together. It is no feature, unless a stage names it. */
  groupCol?: string;
  /** A column of dates or numbers. Each fold trains on earlier rows and is scored on the next ones. */
  timeCol?: string;
  /** Accepted for PySpark's sake. Each fit already uses every thread. */
  parallelism: number;
  /** Whether to keep every candidate's model, in `subModels`. */
  collectSubModels: boolean;
}

/** How one candidate of a search did. */
export interface Candidate {
  /** Its parameters. A name that two stages share is prefixed with the stage's `uid`. */
  readonly params: Readonly<Record<string, unknown>>;
  /** Its metric on the held-out rows; over several folds, the mean of those that have one. */
  readonly metric: number;
  /** The standard deviation of the metric over the folds, if there are several. */
  readonly std?: number;
  /** Whether it won. */
  readonly isBest: boolean;
}

/** The position of the best metric: the first of equals, and never NaN if there is another. */
export function bestIndexOf(
  metrics: readonly number[],
  { isLargerBetter }: Evaluator,
): number {
  return argMax(metrics.map((metric) => isLargerBetter ? metric : -metric));
}

/** The result of a search. It transforms, predicts and draws itself as its best model. */
export abstract class TunedModel<
  M extends Transformer = Transformer,
  P extends TunerParams<M> = TunerParams<M>,
> extends Transformer<P> {
  /** @internal */
  declare static readonly format: ResultFormat;

  private readonly [LEARNED]: SearchResult<M>;

  /** Models come from `fit` and `load`. */
  constructor(
    options: Partial<P>,
    uid: string | undefined,
    learned: SearchResult<M>,
  ) {
    super(options, uid);
    this[LEARNED] = learned;
  }

  /** @internal */
  get learned(): SearchResult<M> {
    return this[LEARNED];
  }

  /** The best candidate, fitted again on all rows. */
  get bestModel(): M {
    return this.learned.bestModel;
  }

  /** The notices of the search and of the best model. */
  override get notices(): string[] {
    return [...new Set([...this.learned.notices, ...this.bestModel.notices])];
  }

  /** The values that the grid gave the best candidate. */
  get bestParams(): Readonly<Record<string, unknown>> {
    return this.candidates.find(({ isBest }) => isBest)!.params;
  }

  /** Every candidate, in the grid's order. It shows as a table. */
  get candidates(): Candidate[] {
    const { estimatorParamMaps, evaluator } = this.params;
    const { metrics, stdMetrics } = this.learned;
    const settings = estimatorParamMaps.flat();
    const isShared = (name: string): boolean =>
      new Set(settings.filter((s) => s.name === name).map((s) => s.stage))
        .size > 1;
    const best = bestIndexOf(metrics, evaluator);
    const candidates = estimatorParamMaps.map((map, i) => ({
      params: Object.fromEntries(
        map.map((
          { stage, name, value },
        ) => [isShared(name) ? `${stage}.${name}` : name, value]),
      ),
      metric: metrics[i],
      ...(stdMetrics && { std: stdMetrics[i] }),
      isBest: i === best,
    }));
    return drawnAsTable(
      candidates,
      () => candidateTable(candidates, evaluator),
    );
  }

  /** The data as the best model transforms it. */
  transform(data: Data, options?: RunOptions): Dataset {
    return this.bestModel.transform(data, options);
  }

  /** What the best model predicts for one row. */
  predict(row: Row): Label {
    const predictor = predictorOf(this, "predict");
    return predictor.predict(featuresOfRow(predictor, row, "predict"));
  }

  /** One row's probability of one class, given by name or as the prediction column holds it. */
  probabilityOf(row: Row, label: Label): number {
    return probabilityOfRow(this, row, label);
  }

  /** For an Auto regressor that was fitted with `interval`, the range that should hold one row's label. */
  predictInterval(row: Row): [lower: number, upper: number] {
    return intervalOfRow(this, row);
  }

  /** @internal */
  trace(lineage: Lineage): void {
    this.bestModel.trace(lineage);
  }

  /** @internal */
  override contents(): Contents {
    const { format } = this.constructor as typeof TunedModel;
    return resultContents(this.params, this.learned, format);
  }

  /** @internal */
  static override restore(restoring: Restoring): unknown {
    const options = restoreSearch(restoring);
    const result = restoreResult(restoring, options, this.format);
    return Reflect.construct(this, [options, restoring.uid, result]);
  }

  /** @internal */
  protected override rebuild(options: Partial<P>): this {
    const Class = this.constructor as new (
      o: Partial<P>,
      uid: string,
      l: SearchResult<M>,
    ) => this;
    return new Class(options, this.uid, this.learned);
  }

  /** Draws the best model in a notebook. */
  [Symbol.for("Jupyter.display")](): Promise<object> {
    return modelBundle(this);
  }

  /** Prints the candidates and the best model. */
  [Symbol.for("Deno.customInspect")](): string {
    const table = candidateTable(this.candidates, this.params.evaluator);
    return `${tableText(table)}\n${modelText(this)}`;
  }
}

function candidateTable(
  candidates: readonly Candidate[],
  { metricName }: Evaluator,
): TextTable {
  const names = [
    ...new Set(candidates.flatMap(({ params }) => Object.keys(params))),
  ];
  const hasStd = candidates[0].std !== undefined;
  const cell = (value: unknown): string =>
    typeof value === "object"
      ? Deno.inspect(value, { breakLength: Infinity })
      : String(value ?? "");
  return {
    columns: [...names, metricName, ...(hasStd ? ["std"] : []), ""],
    rows: candidates.map(({ params, metric, std, isBest }) => [
      ...names.map((name) => cell(params[name])),
      numberText(metric, 4),
      ...(hasStd ? [numberText(std!, 2)] : []),
      isBest ? "best" : "",
    ]),
    truncate: 40,
  };
}
