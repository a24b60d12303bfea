import { sum } from "../common/arrays.ts";
import { DendroError, quote, quoteAll } from "../common/error.ts";
import type { Notices } from "../common/notice.ts";
import type { Label } from "../common/value.ts";
import { badRow } from "../data/bad_row.ts";
import { categoriesOf } from "../data/categories.ts";
import { checkHasRows, weightsOf } from "../data/checked_columns.ts";
import { labelColumn } from "../data/label_column.ts";
import type { Table } from "../data/table.ts";
import { Evaluator } from "../pipeline/evaluator.ts";
import * as p from "../pipeline/param.ts";
import type { StageSpec } from "../pipeline/stage.ts";
import { slotValues } from "../tree/matrix.ts";
import {
  type ClassScores,
  type ConfusionCell,
  confusionOf,
  fMeasureOf,
  scoresByClass,
} from "./confusion.ts";
import {
  classParam,
  EVALUATOR_PARAMS,
  type EvaluatorParams,
} from "./evaluator_params.ts";
import { noteUnseenLabels } from "./unseen_labels.ts";

/** The metrics of {@linkcode MulticlassClassificationEvaluator}. `"precision"` is accuracy's old name. */
export type MulticlassMetric =
  | "f1"
  | "accuracy"
  | "balancedAccuracy"
  | "precision"
  | "hammingLoss"
  | "logLoss"
  | "weightedPrecision"
  | "weightedRecall"
  | "weightedTruePositiveRate"
  | "weightedFalsePositiveRate"
  | "weightedFMeasure"
  | "precisionByLabel"
  | "recallByLabel"
  | "truePositiveRateByLabel"
  | "falsePositiveRateByLabel"
  | "fMeasureByLabel";

/** The parameters of {@linkcode MulticlassClassificationEvaluator}. */
export interface MulticlassEvaluatorParams extends EvaluatorParams {
  /** The column of predicted classes. */
  predictionCol: string;
  /** The column of class probabilities, for `logLoss`. */
  probabilityCol: string;
  /** The metric. A weighted one is the mean over classes, each counting by its rows. `balancedAccuracy`, which Spark lacks, is their plain mean recall. */
  metricName: MulticlassMetric;
  /** The class that a `…ByLabel` metric is about. */
  metricLabel: Label;
  /** How much more recall counts than precision, in the F-measures other than `f1`. */
  beta: number;
  /** For `logLoss`, probabilities are kept this far from 0 and 1. */
  eps: number;
}

type ClassMetric = (scores: ClassScores, beta: number) => number;

const BY_LABEL: Readonly<Record<string, ClassMetric>> = {
  precisionByLabel: (scores) => scores.precision,
  recallByLabel: (scores) => scores.recall,
  truePositiveRateByLabel: (scores) => scores.recall,
  falsePositiveRateByLabel: (scores) => scores.falsePositiveRate,
  fMeasureByLabel: fMeasureOf,
};

const WEIGHTED: Readonly<Record<string, ClassMetric>> = {
  f1: (scores) => fMeasureOf(scores, 1),
  weightedPrecision: BY_LABEL.precisionByLabel,
  weightedRecall: BY_LABEL.recallByLabel,
  weightedTruePositiveRate: BY_LABEL.recallByLabel,
  weightedFalsePositiveRate: BY_LABEL.falsePositiveRateByLabel,
  weightedFMeasure: fMeasureOf,
};

const METRICS = [
  "accuracy",
  "balancedAccuracy",
  "hammingLoss",
  "logLoss",
  ...Object.keys(WEIGHTED),
  ...Object.keys(BY_LABEL),
] as MulticlassMetric[];

/**
 * Scores predicted classes, which may be numbers, text or booleans.
 *
 * @example Accuracy
 * ```ts
 * import assert from "node:assert/strict";
 * import { MulticlassClassificationEvaluator, pl } from "@dendro/dendro";
 *
 * const predictions = pl.DataFrame({ label: [0, 1, 1, 2], prediction: [0, 1, 2, 2] });
 * const evaluator = new MulticlassClassificationEvaluator({ metricName: "accuracy" });
 * assert.equal(await evaluator.evaluate(predictions), 0.75);
 * ```
 */
export class MulticlassClassificationEvaluator
  extends Evaluator<MulticlassEvaluatorParams> {
  /** @internal */
  static readonly spec: StageSpec<MulticlassEvaluatorParams> = {
    sparkPackage: "evaluation",
    params: {
      ...EVALUATOR_PARAMS,
      predictionCol: p.column("prediction"),
      probabilityCol: p.column("probability"),
      metricName: p.choice("f1", METRICS, { precision: "accuracy" }),
      metricLabel: classParam(0),
      beta: p.double(1, "above 0", (x) => x > 0),
      eps: p.double(1e-15, "between 0 and 0.5", (x) => x > 0 && x < 0.5),
    },
  };

  /** False for the losses and the false positive rates. */
  get isLargerBetter(): boolean {
    return !/Loss|falsePositive/i.test(this.params.metricName);
  }

  /** @internal */
  override canScore(labels: readonly Label[]): boolean {
    const { metricName, metricLabel } = this.params;
    if (/falsePositive/i.test(metricName) && labels.length < 2) return false;
    return !(metricName in BY_LABEL) || labels.includes(metricLabel);
  }

  /** @internal */
  evaluateTable(table: Table, notices: Notices): number {
    const act = `compute ${this.params.metricName}`;
    checkHasRows(table, act);
    return this.params.metricName === "logLoss"
      ? logLossOf(table, this.params, act, notices)
      : this.evaluateCells(confusionOf(table, this.params, act, notices));
  }

  /**
   * Any metric but `logLoss`, from the confusion matrix.
   * @internal
   */
  evaluateCells(cells: readonly ConfusionCell[]): number {
    const { metricName, metricLabel, beta, labelCol } = this.params;
    const byClass = scoresByClass(cells), classes = [...byClass.values()];
    const total = sum(classes.map(({ weight }) => weight));
    if (metricName === "balancedAccuracy") {
      const present = classes.filter(({ weight }) => weight > 0);
      return sum(present.map(({ recall }) => recall)) / present.length;
    }
    if (metricName in WEIGHTED) {
      return sum(
        classes.map((c) => WEIGHTED[metricName](c, beta) * c.weight / total),
      );
    }
    if (metricName in BY_LABEL) {
      const scores = byClass.get(metricLabel);
      if (scores) return BY_LABEL[metricName](scores, beta);
      throw new DendroError(
        `Cannot compute ${metricName}: column ${quote(labelCol)} has no class ${
          quote(metricLabel)
        }; ` +
          `set metricLabel to one of ${quoteAll([...byClass.keys()])}`,
      );
    }
    const counts = (cell: ConfusionCell) =>
      (cell.actual === cell.predicted) === (metricName === "accuracy");
    return sum(cells.filter(counts).map(({ weight }) => weight)) / total;
  }
}

function logLossOf(
  table: Table,
  { labelCol, probabilityCol, weightCol, eps }: MulticlassEvaluatorParams,
  act: string,
  notices: Notices,
): number {
  const { matrix, size, metadata: { classes } } = table.vectors(
    probabilityCol,
    act,
  );
  const { distinct, codes } = categoriesOf(
    labelColumn(table, labelCol, classes, act),
  );
  const labels = distinct.toLabels();
  noteUnseenLabels(labelCol, labels, classes, notices);
  const slots = labels.map((label, code) => {
    const slot = classes ? classes.indexOf(label) : label as number;
    if (Number.isInteger(slot) && slot >= 0 && slot < size) {
      return slotValues(matrix, slot);
    }
    // A model gives probability 0 to a class that it never saw.
    if (classes && typeof label === typeof classes[0]) return undefined;
    throw badRow(
      act,
      table,
      labelCol,
      codes.indexOf(code),
      `, which has no place in ${quote(probabilityCol)}; ` +
        "set labelCol to the column that the model was fitted on",
    );
  });
  const weights = weightsOf(table, weightCol, act);
  let loss = 0;
  codes.forEach((code, row) => {
    const probability = Math.min(
      Math.max(slots[code]?.[row] ?? 0, eps),
      1 - eps,
    );
    loss -= Math.log(probability) * (weights ? weights[row] : 1);
  });
  return loss / (weights ? sum(weights) : table.numRows);
}
