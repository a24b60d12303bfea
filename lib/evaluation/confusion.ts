import { DendroError, quote } from "../common/error.ts";
import { checkLimit } from "../common/limits.ts";
import { Notices } from "../common/notice.ts";
import type { Label } from "../common/value.ts";
import { categoriesOf } from "../data/categories.ts";
import {
  checkHasRows,
  completeColumn,
  weightsOf,
} from "../data/checked_columns.ts";
import { typeText } from "../data/field.ts";
import { labelColumn } from "../data/label_column.ts";
import type { Job } from "../data/plan.ts";
import type { Table } from "../data/table.ts";
import { noteUnseenLabels } from "./unseen_labels.ts";

/** The weight of the rows that have one true class and one predicted class. */
export interface ConfusionCell {
  /** The true class. */
  readonly actual: Label;
  /** The predicted class. */
  readonly predicted: Label;
  /** The rows' total weight; with no weights, their number. */
  readonly weight: number;
}

export interface ConfusionColumns {
  readonly labelCol: string;
  readonly predictionCol: string;
  readonly weightCol?: string;
}

/** The weight of each pair of true and predicted class. `act` is the words after "Cannot". */
export class ConfusionJob implements Job<ConfusionCell[]> {
  constructor(
    readonly columns: ConfusionColumns,
    readonly act: string,
    readonly notices: Notices = new Notices(),
  ) {}

  runLocally(table: Table): ConfusionCell[] {
    checkHasRows(table, this.act);
    return confusionOf(table, this.columns, this.act, this.notices);
  }
}

/** A cell for each pair of classes that occurs. */
export function confusionOf(
  table: Table,
  { labelCol, predictionCol, weightCol }: ConfusionColumns,
  act: string,
  notices: Notices,
): ConfusionCell[] {
  const { classes } = table.column(predictionCol, act).metadata;
  const labels = labelColumn(table, labelCol, classes, act);
  const predictions = completeColumn(table, predictionCol, "prediction", act);
  const [labelType, predictionType] = [labels.type, predictions.type].map(
    typeText,
  );
  if (labelType !== predictionType) {
    throw new DendroError(
      `Cannot ${act}: column ${quote(labelCol)} holds ${labelType} but ${
        quote(predictionCol)
      } ` +
        `holds ${predictionType}; set labelCol to the column that the model was fitted on`,
    );
  }
  const actual = categoriesOf(labels), predicted = categoriesOf(predictions);
  checkLimit(act, "classes", actual.counts.length, `column ${quote(labelCol)}`);
  checkLimit(
    act,
    "classes",
    predicted.counts.length,
    `column ${quote(predictionCol)}`,
  );
  const weights = weightsOf(table, weightCol, act),
    width = predicted.counts.length;
  const totals = new Map<number, number>();
  for (let row = 0; row < table.numRows; row++) {
    const pair = actual.codes[row] * width + predicted.codes[row];
    totals.set(pair, (totals.get(pair) ?? 0) + (weights ? weights[row] : 1));
  }
  const actualNames = actual.distinct.toLabels();
  const predictedNames = predicted.distinct.toLabels();
  noteUnseenLabels(
    labelCol,
    actualNames,
    classes,
    notices,
  );
  return [...totals].map(([pair, weight]) => ({
    actual: actualNames[Math.floor(pair / width)],
    predicted: predictedNames[pair % width],
    weight,
  }));
}

/** The figures of one class that occurs among the true labels. */
export interface ClassScores {
  /** The weight of its rows. */
  readonly weight: number;
  readonly truePositives: number;
  readonly precision: number;
  readonly recall: number;
  readonly falsePositiveRate: number;
}

export function scoresByClass(
  cells: readonly ConfusionCell[],
): Map<Label, ClassScores> {
  const sums = new Map(
    cells.map((
      { actual },
    ) => [actual, { weight: 0, truePositives: 0, falsePositives: 0 }]),
  );
  let total = 0;
  for (const { actual, predicted, weight } of cells) {
    total += weight;
    sums.get(actual)!.weight += weight;
    const ofPredicted = sums.get(predicted);
    if (ofPredicted) {
      ofPredicted[predicted === actual ? "truePositives" : "falsePositives"] +=
        weight;
    }
  }
  return new Map(
    [...sums].map((
      [label, { weight, truePositives, falsePositives }],
    ) => [label, {
      weight,
      truePositives,
      precision: truePositives + falsePositives === 0
        ? 0
        : truePositives / (truePositives + falsePositives),
      recall: truePositives / weight,
      falsePositiveRate: falsePositives / (total - weight),
    }]),
  );
}

export function fMeasureOf(
  { precision, recall }: ClassScores,
  beta: number,
): number {
  if (precision + recall === 0) return 0;
  return (1 + beta * beta) * precision * recall /
    (beta * beta * precision + recall);
}
