// Several models' results on the same rows, row by row.

import { range, sum } from "../common/arrays.ts";
import { DendroError, quote } from "../common/error.ts";
import type { Label } from "../common/value.ts";
import { weightsOf } from "../data/checked_columns.ts";
import { Dataset } from "../data/dataset.ts";
import { labelColumn } from "../data/label_column.ts";
import type { ErrorCurve } from "../display/charts/error_curves.ts";
import type { Core } from "../models/core.ts";
import { slotValues } from "../tree/matrix.ts";
import { SampleJob } from "./aggregates.ts";
import { outputsOf } from "./performance.ts";
import {
  baselineClasses,
  baselineNumbers,
  classScorer,
  numberScorer,
  type PredictedClasses,
  type PredictedNumbers,
  type Scorer,
} from "./row_scores.ts";

export interface PairedRows {
  readonly weights: Float64Array;
  /** One for each model. */
  readonly scorers: readonly Scorer[];
  readonly baseline: Scorer;
  /** For regressors: one for each model, and last the baseline's. */
  readonly errorCurves?: readonly ErrorCurve[];
}

const SAMPLE = { mostRows: 50_000, fewestRows: 5000, mostCells: 5_000_000 };

/** A sample of the raw rows is brought here and scored by each model, so the rows cannot differ. */
export async function pairedRowsOf(
  cores: ReadonlyMap<string, Core>,
  data: Dataset,
  weightCol: string | undefined,
  positive: Label | undefined,
  act: string,
): Promise<PairedRows> {
  const fields = await data.schema(), names = [...cores.keys()];
  const width = sum(fields.map(({ size = 1 }) => size));
  const size = Math.min(
    SAMPLE.mostRows,
    Math.max(SAMPLE.fewestRows, Math.floor(SAMPLE.mostCells / width)),
  );
  const sample = Dataset.ofTable(
    await data.plan.run(
      new SampleJob(fields.map(({ name }) => name), size, act),
    ),
  );
  const results = [];
  for (const core of cores.values()) {
    results.push(await resultsOf(core, sample, weightCol, positive, act));
  }
  const [{ weights, labels }] = results;
  const odd = results.findIndex((other) =>
    other.labels.length !== labels.length ||
    labels.some((label: Label, row: number) =>
      !isSameClass(label, other.labels[row])
    )
  );
  if (odd >= 0) {
    const [a, b] = [0, odd].map((i) =>
      `${quote(names[i])} predicts ${
        quote(cores.get(names[i])!.description.target)
      }`
    );
    throw new DendroError(
      `Cannot ${act}: their labels differ on these rows, where ${a} and ${b}; ` +
        "compare models of one label that skip no rows",
    );
  }
  if ("ofTruth" in results[0]) {
    const all = results as PredictedClasses[];
    const baseline = classScorer(baselineClasses(all[0], weights));
    return { weights, scorers: all.map(classScorer), baseline };
  }
  const all = results as PredictedNumbers[],
    mean = baselineNumbers(all[0], weights);
  return {
    weights,
    scorers: all.map(numberScorer),
    baseline: numberScorer(mean),
    errorCurves: [...all, mean].map((own, i) => ({
      model: names[i],
      points: errorQuantiles(own, weights),
    })),
  };
}

/** A `StringIndexer` calls the class 1 `"1"` or `"1.0"`, and `true` `"true"`. */
export function isSameClass(a: Label, b: Label | undefined): boolean {
  return typeof a === typeof b
    ? a === b
    : String(a) === String(b) || Number(a) === Number(b);
}

async function resultsOf(
  core: Core,
  sample: Dataset,
  weightCol: string | undefined,
  positive: Label | undefined,
  act: string,
): Promise<(PredictedClasses | PredictedNumbers) & { weights: Float64Array }> {
  const rows = core.prepare(sample);
  const { predicted, ranked } = await outputsOf(core, rows, weightCol, act);
  const table = await predicted.data.plan.table();
  const weights = weightsOf(table, weightCol, act) ??
    new Float64Array(table.numRows).fill(1);
  const columns = [
    ranked
      ? labelColumn(table, predicted.labelCol, predicted.output.classes, act)
      : table.scalars(predicted.labelCol, act),
    table.scalars(predicted.output.name, act),
  ];
  if (!ranked) {
    const [labels, predictions] = columns.map((column) => column.doubles());
    return { weights, labels, predictions };
  }
  const [labels, predictions] = columns.map((column) =>
    column.toLabels().map(predicted.nameOf)
  );
  const { classes } = core.description;
  const { matrix } = table.vectors(ranked.output.name, act);
  const ofTruth = new Float64Array(table.numRows);
  classes.forEach((own, k) =>
    slotValues(matrix, k).forEach((probability, row) => {
      if (labels[row] === own) ofTruth[row] = probability;
    })
  );
  const k = classes.findIndex((label) => isSameClass(label, positive));
  return {
    weights,
    labels,
    predictions,
    ofTruth,
    positive: k < 0
      ? undefined
      : { label: classes[k], scores: slotValues(matrix, k) },
  };
}

/** For each whole percent of the rows, the least error that so many are within. */
function errorQuantiles(
  { labels, predictions }: PredictedNumbers,
  weights: Float64Array,
): ErrorCurve["points"] {
  const errors = labels.map((label, row) => Math.abs(label - predictions[row]));
  const order = range(errors.length).sort((a, b) => errors[a] - errors[b]);
  const total = sum(weights);
  let taken = 0, reached = 0;
  return range(100).map((i) => {
    const share = (i + 1) / 100;
    while (reached < share * total && taken < order.length) {
      reached += weights[order[taken++]];
    }
    return { error: errors[order[taken - 1]], share };
  });
}
