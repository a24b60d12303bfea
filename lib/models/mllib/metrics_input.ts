// What the classes of metrics are given, as a table and the names of its columns.

import { DendroError, quote } from "../../common/error.ts";
import { checkOptions, COLUMN } from "../../common/options.ts";
import {
  isRecord,
  type Label,
  type Row,
  type Vector,
} from "../../common/value.ts";
import { type Data, Dataset } from "../../data/dataset.ts";
import type { Field } from "../../data/field.ts";
import { isFrame } from "../../data/polars_internals.ts";

/** As in PySpark: a prediction or a score, and the true label; then maybe a weight, and each class's probability. */
export type PredictionAndLabel =
  | readonly [
    prediction: Label,
    label: Label,
    weight?: number,
    probability?: Vector,
  ]
  | readonly Label[];

/** Pairs, or a model's output as a table or as records. */
export type Predictions = Data | Iterable<PredictionAndLabel> | Iterable<Row>;

/** Which columns of a table to read. Of a table of just two, the one that is not found is the other. */
export interface MetricsColumns {
  /** The predictions. Default: `"prediction"`; to rank rows, `"probability"` or `"score"` come before it. */
  predictionCol?: string;
  /** The true labels. Default: the column that the model was fitted on, or else `"label"`. */
  labelCol?: string;
  /** The rows' weights. Without it, each row weighs 1. */
  weightCol?: string;
}

export interface MetricsInput extends MetricsColumns {
  readonly data: Dataset;
  readonly predictionCol: string;
  readonly labelCol: string;
}

/** @param usual The names that a column of predictions may have, the best first. */
export async function metricsInputOf(
  predictions: Predictions,
  options: MetricsColumns,
  act: string,
  usual: readonly string[] = ["prediction"],
): Promise<MetricsInput> {
  const given = checkOptions(act, options, {
    predictionCol: COLUMN,
    labelCol: COLUMN,
    weightCol: COLUMN,
  });
  const isList = Symbol.iterator in Object(predictions) &&
    !isFrame(predictions);
  const rows = isList ? [...predictions as Iterable<Row>] : undefined;
  if (rows?.length === 0) {
    throw new DendroError(`Cannot ${act}: there are no pairs; give some`);
  }
  if (rows && !isRecord(rows[0])) {
    if (Object.keys(given).length > 0) {
      throw new DendroError(
        `Cannot ${act}: pairs have no columns to choose from; leave the ` +
          "options out, and give any weight as each pair's third item",
      );
    }
    const data = Dataset.fromRecords(recordsOf(rows, act));
    const names = { predictionCol: "prediction", labelCol: "label" };
    return { data, ...names, weightCol: "weight" };
  }
  const data = rows
    ? Dataset.fromRecords(rows)
    : Dataset.from(predictions as Data);
  return { data, ...given, ...columnsAmong(await data.schema(), given, usual) };
}

function recordsOf(tuples: readonly unknown[], act: string): Row[] {
  const length = Array.isArray(tuples[0]) ? tuples[0].length : 0;
  return tuples.map((tuple, i) => {
    if (
      !Array.isArray(tuple) || tuple.length !== length || length < 2 ||
      length > 4
    ) {
      throw new DendroError(
        `Cannot ${act}: item ${i + 1} is ${quote(tuple)}; give each as ` +
          "[prediction, label], or each as [prediction, label, weight]",
      );
    }
    const [prediction, label, weight = 1, probability] = tuple;
    return { prediction, label, weight, ...length === 4 && { probability } };
  });
}

function columnsAmong(
  fields: readonly Field[],
  given: MetricsColumns,
  usual: readonly string[],
): Pick<MetricsInput, "predictionCol" | "labelCol"> {
  const names = fields.map(({ name }) => name);
  const firstOf = (wanted: readonly (string | undefined)[]) =>
    wanted.find((name) => name !== undefined && names.includes(name));
  const otherThan = (taken: string | undefined) =>
    names.length === 2 ? names.find((name) => name !== taken) : undefined;
  const fitted = fields.findLast(({ labelCol }) => labelCol)?.labelCol;
  const label = given.labelCol ?? firstOf([fitted, "label"]);
  const predictionCol = given.predictionCol ?? firstOf(usual) ??
    otherThan(label) ?? usual[0];
  const labelCol = label ?? otherThan(predictionCol) ?? fitted ?? "label";
  return { predictionCol, labelCol };
}
