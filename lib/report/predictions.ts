// Finds the columns of a model's output, and the names of its classes.

import { counted, DendroError, quote } from "../common/error.ts";
import { checkOptions, COLUMN, type Rules } from "../common/options.ts";
import { Notices } from "../common/notice.ts";
import type { Label } from "../common/value.ts";
import { type Data, Dataset } from "../data/dataset.ts";
import type { Field } from "../data/field.ts";
import { missingColumn } from "../data/table.ts";
import { nameText } from "../display/wording.ts";
import { SummaryJob } from "./aggregates.ts";

/** Which columns hold the truth. */
export interface LabelOptions {
  /** The column of true labels. Default: the one that the model was fitted on, or `"label"`. */
  labelCol?: string;
  /** A column of row weights. Without one, each row weighs 1. */
  weightCol?: string;
}

/** Which columns {@linkcode confusionMatrix} and {@linkcode residuals} compare. */
export interface PredictionOptions extends LabelOptions {
  /** Default: `"prediction"`, or else the column that a model wrote its predictions to. */
  predictionCol?: string;
}

const PREDICTION_RULES: Rules<PredictionOptions> = {
  labelCol: COLUMN,
  predictionCol: COLUMN,
  weightCol: COLUMN,
};

/** One column of a model's output, beside the truth. */
export interface ScoredRows {
  readonly data: Dataset;
  readonly output: Field;
  readonly labelCol: string;
  readonly weightCol?: string;
  /** What the label is called. */
  readonly target: string;
  /** A class as people know it: by its name, if it is an index. */
  nameOf(label: Label): Label;
  /** What is counted: `69 rows`, and by which weights. */
  readonly rows: string;
  readonly notices: Notices;
}

/** The predictions that a user's options point to. */
export function predictedOf(
  predictions: Data,
  options: PredictionOptions,
  act: string,
): Promise<ScoredRows> {
  const data = Dataset.from(predictions);
  checkOptions(act, options, PREDICTION_RULES);
  return scoredOf(
    data,
    options,
    options.predictionCol,
    "prediction",
    act,
  );
}

/** The output column is `chosen`, or else `usual`, or else the last of its kind that a model wrote. */
export async function scoredOf(
  predictions: Data,
  { labelCol: chosenLabel, weightCol }: LabelOptions,
  chosen: string | undefined,
  usual: "prediction" | "probability",
  act: string,
): Promise<ScoredRows> {
  const data = Dataset.from(predictions), fields = await data.schema();
  const named = (name: string): Field | undefined =>
    fields.find((field) => field.name === name);
  const required = (name: string): Field => {
    const field = named(name);
    if (field) return field;
    throw missingColumn(name, fields.map((field) => field.name), act);
  };
  const output = chosen !== undefined ? required(chosen) : named(usual) ??
    fields.findLast(({ type, labelCol }) =>
      labelCol !== undefined &&
      (type === "vector") === (usual === "probability")
    );
  if (!output) {
    throw new DendroError(
      `Cannot ${act}: there is no column ${quote(usual)}; pass what ` +
        `${
          usual === "prediction" ? "a model" : "a classifier"
        }'s transform() gives, or set ${usual}Col`,
    );
  }
  const labelCol = chosenLabel ?? output.labelCol ?? "label";
  if (chosenLabel === undefined && !named(labelCol)) {
    throw new DendroError(
      `Cannot ${act}: there is no column ${quote(labelCol)}; ` +
        "set labelCol to the column of true labels",
    );
  }
  const { attribute, madeFrom } = required(labelCol);
  if (weightCol) await checkSomeWeight(data, weightCol, act);
  return {
    data,
    output,
    labelCol,
    weightCol,
    target: madeFrom ?? labelCol,
    nameOf: (label) =>
      (typeof label === "number"
        ? attribute?.categories?.[label]
        : undefined) ?? label,
    rows: counted(await data.count(), "row") +
      (weightCol ? `, weighted by ${nameText(weightCol)}` : ""),
    notices: new Notices(),
  };
}

async function checkSomeWeight(
  data: Dataset,
  column: string,
  act: string,
): Promise<void> {
  const { min, max } = await data.plan.run(
    new SummaryJob({ column, minus: 0 }, undefined, act),
  );
  if (min !== 0 || max !== 0) return;
  throw new DendroError(
    `Cannot ${act}: the weights in column ${
      quote(column)
    } are all 0; give some rows a weight`,
  );
}
