import { DendroError, quote, quoteAll } from "../../common/error.ts";
import { Notices } from "../../common/notice.ts";
import { isText } from "../../common/options.ts";
import { compareText } from "../../common/text_order.ts";
import type { Label } from "../../common/value.ts";
import { LocalPlan } from "../../data/local_plan.ts";
import type { Table } from "../../data/table.ts";
import { amountText } from "../../display/rounding.ts";
import { drawnAsTable } from "../../display/table.ts";
import { nameText } from "../../display/wording.ts";
import {
  type ConfusionCell,
  ConfusionJob,
} from "../../evaluation/confusion.ts";
import {
  MulticlassClassificationEvaluator,
  type MulticlassMetric,
} from "../../evaluation/multiclass_evaluator.ts";
import {
  type MetricsColumns,
  metricsInputOf,
  type Predictions,
} from "./metrics_input.ts";

/**
 * The confusion matrix of some predictions, and all that follows from it.
 *
 * @example One of the two 1s is missed
 * ```ts
 * import assert from "node:assert/strict";
 * import { mllib } from "@dendro/dendro";
 *
 * const metrics = await mllib.MulticlassMetrics.of([[0, 0], [0, 1], [1, 1], [0, 0]]);
 * assert.equal(metrics.accuracy, 0.75);
 * assert.equal(metrics.recall(1), 0.5);
 * assert.deepEqual(metrics.confusionMatrix(), [[2, 0], [1, 1]]);
 * ```
 */
export class MulticlassMetrics {
  /** The classes among the true labels, ascending. */
  readonly labels: readonly Label[];
  /** The share of rows that are predicted right. */
  readonly accuracy: number;
  /** The classes' mean precision, each counting by its rows. */
  readonly weightedPrecision: number;
  /** The classes' mean recall, likewise. */
  readonly weightedRecall: number;
  /** The same as `weightedRecall`. */
  readonly weightedTruePositiveRate: number;
  /** The classes' mean false positive rate, likewise. */
  readonly weightedFalsePositiveRate: number;
  readonly #cells: readonly ConfusionCell[];
  readonly #evaluator: MulticlassClassificationEvaluator;
  /** The rows, unless they are on a cluster. */
  readonly #table: Table | undefined;

  private constructor(
    cells: readonly ConfusionCell[],
    evaluator: MulticlassClassificationEvaluator,
    table: Table | undefined,
  ) {
    this.#cells = cells;
    this.#evaluator = evaluator;
    this.#table = table;
    this.labels = [...new Set(cells.map(({ actual }) => actual))]
      .sort((a, b) => isText(a) && isText(b) ? compareText(a, b) : +a - +b);
    this.accuracy = this.#overall("accuracy");
    this.weightedPrecision = this.#overall("weightedPrecision");
    this.weightedRecall = this.#overall("weightedRecall");
    this.weightedTruePositiveRate = this.weightedRecall;
    this.weightedFalsePositiveRate = this.#overall("weightedFalsePositiveRate");
  }

  /** The metrics of `[prediction, label]` pairs, or of a classifier's output. */
  static async of(
    predictions: Predictions,
    columns: MetricsColumns = {},
  ): Promise<MulticlassMetrics> {
    const act = "compute MulticlassMetrics";
    const { data, ...found } = await metricsInputOf(predictions, columns, act);
    const job = new ConfusionJob(found, act);
    const { plan } = data;
    const table = plan instanceof LocalPlan ? await plan.table() : undefined;
    const cells = table ? job.runLocally(table) : await plan.run(job);
    const evaluator = new MulticlassClassificationEvaluator(found);
    return new MulticlassMetrics(cells, evaluator, table);
  }

  /** A row for each true class and a column for each predicted one, both in the order of `labels`. It shows as a table. */
  confusionMatrix(): number[][] {
    const { labels } = this;
    const places = new Map(labels.map((label, i) => [label, i]));
    const matrix = labels.map(() => labels.map(() => 0));
    for (const { actual, predicted, weight } of this.#cells) {
      const column = places.get(predicted);
      if (column !== undefined) matrix[places.get(actual)!][column] = weight;
    }
    return drawnAsTable(matrix, () => ({
      columns: ["true \\ predicted", ...labels.map(nameText)],
      rows: labels.map((label, i) => [
        nameText(label),
        ...matrix[i].map((weight) => amountText(weight)),
      ]),
    }));
  }

  /** The share of the rows predicted to be of a class that are of it. */
  precision(label: Label): number {
    return this.#ofClass("precision", label);
  }

  /** The share of a class's rows that are predicted to be of it. */
  recall(label: Label): number {
    return this.#ofClass("recall", label);
  }

  /** The same as `recall`. */
  truePositiveRate(label: Label): number {
    return this.#ofClass("truePositiveRate", label);
  }

  /** The share of the other classes' rows that are predicted to be of this one. */
  falsePositiveRate(label: Label): number {
    return this.#ofClass("falsePositiveRate", label);
  }

  /** A class's F-measure, in which recall counts `beta` times as much as precision. Default: 1. */
  fMeasure(label: Label, beta?: number): number {
    return this.#ofClass("fMeasure", label, beta);
  }

  /** The classes' mean F-measure, each counting by its rows. */
  weightedFMeasure(beta?: number): number {
    return this.#overall("weightedFMeasure", beta);
  }

  /** The mean of minus the logarithm of the true class's probability, which is kept `eps` from 0 and 1. */
  logLoss(eps?: number): number {
    if (this.#table?.has("probability")) {
      return this.#evaluator.copy({ metricName: "logLoss", eps })
        .evaluateTable(this.#table, Notices.muted());
    }
    const state = this.#table
      ? 'there is no column "probability"; give [prediction, label, weight, probability], or use'
      : "the rows are on a cluster; use";
    throw new DendroError(
      `Cannot compute logLoss: ${state} MulticlassClassificationEvaluator with metricName "logLoss"`,
    );
  }

  #overall(metricName: MulticlassMetric, beta?: number): number {
    return this.#evaluator.copy({ metricName, beta })
      .evaluateCells(this.#cells);
  }

  #ofClass(name: string, label: Label, beta?: number): number {
    if (!this.labels.includes(label)) {
      throw new DendroError(
        `Cannot compute ${name}: ${
          quote(label)
        } is not among the true labels; ` +
          `give one of ${quoteAll(this.labels)}`,
      );
    }
    const metricName = `${name}ByLabel` as MulticlassMetric;
    return this.#evaluator.copy({ metricName, metricLabel: label, beta })
      .evaluateCells(this.#cells);
  }
}
