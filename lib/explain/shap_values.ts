import { action } from "../common/action.ts";
import { range, sum } from "../common/arrays.ts";
import { counted, DendroError } from "../common/error.ts";
import { checkOptions, CLASS, wholeFrom } from "../common/options.ts";
import { RUN_RULES, type RunOptions } from "../common/progress.ts";
import type { Run } from "../common/run.ts";
import { spreadRows } from "../common/sampling.ts";
import type { Label } from "../common/value.ts";
import { type Data, Dataset } from "../data/dataset.ts";
import type { Chart } from "../display/charts/chart.ts";
import { withProgress } from "../display/progress.ts";
import {
  type Predictor,
  predictorOf,
  type Traceable,
} from "../pipeline/lineage.ts";
import { type Matrix, slotValues, takeRows } from "../tree/matrix.ts";
import { EXPLAIN_ROWS, type ShapJob } from "../tree/shap.ts";
import { type ShapTrees, sharedArray } from "../tree/shap_trees.ts";
import { spansOf } from "../tree/threads/batch.ts";
import { withExecutor } from "../tree/threads/executor.ts";
import { attributionOf } from "./attribution.ts";
import { type FeatureGroup, featureGroups } from "./feature_groups.ts";
import { shapSummary, type Swarm } from "../display/charts/shap_summary.ts";
import type { Showable } from "../display/notebook.ts";
import { withFigures } from "../display/with_figures.ts";
import { classNumber, runOptionsOf } from "./options.ts";
import type { Output } from "../display/charts/output.ts";
import { coreOf } from "../models/core.ts";

/** The options of {@linkcode shapValues}. */
export interface ShapOptions extends RunOptions {
  /** The class to explain. Default: the second of the model's classes. */
  label?: Label;
  /** Data with more rows is refused. Default: as many as make 50 million values, up to a million. */
  maxRows?: number;
}

/** What each feature added for each row. It draws itself as a summary chart. */
export interface ShapValues extends Output, Showable {
  /** The mean over the training rows. With a row's values, it adds up to that row's own number. */
  readonly baseValue: number;
  /** For each row, a value for each feature. */
  readonly values: number[][];
  /** The features, in the order of a row's values. */
  readonly featureNames: string[];
  /** The summary chart. The slots of a one-hot column are summed into one feature. */
  readonly figure: Chart;
}

const ACT = "compute SHAP values";
const MOST_ROWS = 1_000_000, MOST_VALUES = 50_000_000;
/** Few enough for a walk's arrays to stay in the cache. */
const ROWS_AT_ONCE = 128;
const VALUES_PER_TURN = 500_000;
/** How many rows the summary chart draws. */
const MOST_DOTS = 150;

/**
 * Exact path-dependent TreeSHAP values. They are in units of the prediction for a regressor, of a
 * class's probability for a tree or a forest, and of its log-odds for boosted trees.
 *
 * @example The values add up to the prediction
 * ```ts
 * import assert from "node:assert/strict";
 * import { DecisionTreeRegressor, pl, shapValues } from "@dendro/dendro";
 *
 * const data = pl.DataFrame({ rooms: [1, 1, 3, 3], floor: [0, 5, 0, 5], label: [4, 6, 8, 10] });
 * const { baseValue, values } = await shapValues(await new DecisionTreeRegressor().fit(data), data);
 * assert.equal(baseValue, 7);
 * assert.deepEqual(values[0].map(Math.round), [-2, -1]);
 * ```
 */
export function shapValues(
  model: Traceable,
  data: Data,
  options: ShapOptions = {},
): Promise<ShapValues> {
  return action(async () => {
    const predictor = predictorOf(model, ACT), { description } = predictor;
    checkOptions(ACT, options, {
      label: CLASS,
      maxRows: wholeFrom(1),
      ...RUN_RULES,
    });
    const k = classNumber(predictor, options.label, ACT);
    const { features } = description;
    const {
      maxRows = Math.min(MOST_ROWS, Math.ceil(MOST_VALUES / features.length)),
    } = options;
    return await withProgress(
      "Computing SHAP values",
      runOptionsOf(options),
      async (run) => {
        const matrix = await featuresOf(
          model,
          Dataset.from(data),
          maxRows,
          run,
        );
        const { output, packed } = attributionOf(description, k);
        const job = await explainAll(packed, matrix, predictor, run);
        const rows = spreadRows(job.numRows, MOST_DOTS);
        const drawn = takeRows(matrix, rows);
        const valueAt = (dot: number, slot: number): number =>
          predictor.unscaled(
            slot,
            slotValues(drawn, slot, Uint32Array.of(dot))[0],
          );
        const figure = () =>
          shapSummary(
            description,
            { ...output, baseValue: packed.baseValue, numRows: job.numRows },
            featureGroups(predictor, packed.features)
              .map((group) => swarmOf(group, job, rows, valueAt)),
          );
        return withFigures({
          ...output,
          baseValue: packed.baseValue,
          values: await byRow(job, features.length, run),
          featureNames: features.map(({ name }) => name),
        }, { figure });
      },
    );
  });
}

async function featuresOf(
  model: Traceable,
  data: Dataset,
  maxRows: number,
  run: Run,
): Promise<Matrix> {
  const { prepare, tree } = coreOf(model, ACT);
  const table = await prepare(data, run.quietly).plan.table(maxRows + 1);
  if (table.numRows <= maxRows) return tree.matrixOf(table, ACT, run.notices);
  throw new DendroError(
    `Cannot ${ACT}: the data has over ${counted(maxRows, "row")}; ` +
      "explain a part of it, such as data.randomSplit([0.01, 0.99])[0], or raise maxRows",
  );
}

function explainAll(
  packed: ShapTrees,
  matrix: Matrix,
  { unscaled }: Predictor,
  run: Run,
): Promise<ShapJob> {
  const { numRows } = matrix, { features, trees, columns } = packed;
  const [inputs, values] = range(2)
    .map(() => sharedArray(Float64Array, features.length * numRows));
  return withExecutor(run, numRows * columns.length, async (executor) => {
    for (const [column, feature] of features.entries()) {
      inputs.set(
        slotValues(matrix, feature).map((x) => unscaled(feature, x)),
        column * numRows,
      );
      await executor.yieldToEventLoop();
    }
    const job = { packed, numRows, inputs, values };
    executor.track(run, numRows * trees.length);
    await executor.map(EXPLAIN_ROWS, job, spansOf(0, numRows, ROWS_AT_ONCE));
    return job;
  });
}

/** `valueAt` gives a feature of one of `rows`, by its position among them. */
function swarmOf(
  { feature, columns, valueIn }: FeatureGroup,
  { numRows, values }: ShapJob,
  rows: Uint32Array,
  valueAt: (dot: number, slot: number) => number,
): Swarm {
  const amounts = new Float64Array(numRows);
  for (const column of columns) {
    amounts.forEach((_, row) => amounts[row] += values[column * numRows + row]);
  }
  return {
    feature,
    size: sum(amounts.map(Math.abs)) / numRows || 0,
    dots: Array.from(rows, (row, i) => ({
      value: valueIn((slot) => valueAt(i, slot)),
      amount: amounts[row],
    })),
  };
}

async function byRow(
  { packed: { features }, numRows, values }: ShapJob,
  numFeatures: number,
  run: Run,
): Promise<number[][]> {
  const rows = [], rowsPerTurn = Math.ceil(VALUES_PER_TURN / numFeatures);
  for (let row = 0; row < numRows; row++) {
    const own = new Array<number>(numFeatures).fill(0);
    features.forEach((feature, i) => own[feature] = values[i * numRows + row]);
    if (rows.push(own) % rowsPerTurn === 0) await run.yieldToEventLoop();
  }
  return rows;
}
