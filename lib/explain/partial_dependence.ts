import { action } from "../common/action.ts";
import { range, sum } from "../common/arrays.ts";
import { DendroError, quote, suggest } from "../common/error.ts";
import { checkOptions, CLASS, rule, wholeFrom } from "../common/options.ts";
import { RUN_RULES, type RunOptions } from "../common/progress.ts";
import { Notices } from "../common/notice.ts";
import type { Run } from "../common/run.ts";
import type { Seed } from "../common/spark_random.ts";
import type { Label } from "../common/value.ts";
import { categoriesOf } from "../data/categories.ts";
import { type Data, Dataset } from "../data/dataset.ts";
import { ScalarColumn } from "../data/scalar_column.ts";
import type { Table } from "../data/table.ts";
import type { Chart } from "../display/charts/chart.ts";
import { withProgress } from "../display/progress.ts";
import type { ClassifierParams } from "../models/params.ts";
import { predictorOf, type Traceable } from "../pipeline/lineage.ts";
import { slotValues } from "../tree/matrix.ts";
import {
  type Dependence,
  dependenceChart,
  type DependencePoint,
} from "../display/charts/dependence.ts";
import type { Showable } from "../display/notebook.ts";
import { withFigures } from "../display/with_figures.ts";
import { classNumber, DEFAULT_SEED, runOptionsOf, SEED } from "./options.ts";
import { type Core, coreOf } from "../models/core.ts";
import {
  predictionsFor,
  type RawInput,
  rawInputsOf,
  sampleOf,
  withValuesFrom,
} from "./what_if.ts";

/** The options of {@linkcode partialDependence}. */
export interface DependenceOptions extends RunOptions {
  /** The raw column to vary, or the name of an entry of a vector, such as `"feature 3"`. */
  feature: string;
  /** The class whose probability is wanted. Default: the second of the model's classes. */
  label?: Label;
  /** Most values to try: evenly spaced quantiles, or the commonest categories. Default: 30. */
  gridSize?: number;
  /** Larger data is sampled down to this many rows. Default: 2,000. */
  maxRows?: number;
  /** Decides the sample. Default: 42. */
  seed?: Seed;
}

/** How a model's answer moves with one column. It draws itself as a line, or as a dot for each category. */
export interface PartialDependence extends Dependence, Showable {
  /** The chart. */
  readonly figure: Chart;
}

const ACT = "compute partial dependence";
/** One column is cheap to read, so the values to try come from more rows than the means do. */
const GRID_ROWS = 100_000;

/**
 * The mean prediction, or a class's mean probability, if every row had the same value in one column.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { DecisionTreeRegressor, partialDependence, pl } from "@dendro/dendro";
 *
 * const data = pl.DataFrame({ rooms: [1, 1, 3, 3], floor: [0, 5, 0, 5], label: [4, 6, 8, 10] });
 * const model = await new DecisionTreeRegressor().fit(data);
 * const { points } = await partialDependence(model, data, { feature: "rooms" });
 * assert.deepEqual(points.map(({ value, mean }) => [value, mean]), [[1, 5], [3, 9]]);
 * ```
 */
export function partialDependence(
  model: Traceable,
  data: Data,
  options: DependenceOptions,
): Promise<PartialDependence> {
  return action(async () => {
    const predictor = predictorOf(model, ACT), { description } = predictor;
    checkOptions(ACT, options, {
      feature: rule("a name", (name) => typeof name === "string"),
      label: CLASS,
      gridSize: wholeFrom(2),
      maxRows: wholeFrom(1),
      seed: SEED,
      ...RUN_RULES,
    });
    const { gridSize = 30, maxRows = 2000, seed = DEFAULT_SEED } = options;
    const input = inputNamed(options.feature, rawInputsOf(predictor, ACT));
    const k = classNumber(predictor, options.label, ACT);
    const label = description.classes.at(k), core = coreOf(model, ACT);

    const measure = async (run: Run): Promise<Dependence> => {
      const table = await sampleOf(data, maxRows, seed, ACT);
      const source = input.slot === undefined
        ? await sampleOf(
          Dataset.from(data).select(input.column),
          Math.max(maxRows, GRID_ROWS),
          seed,
          ACT,
        )
        : table;
      const column = valuesOf(source, input), grid = gridRows(column, gridSize);
      if (grid.length === 0) {
        throw new DendroError(
          `Cannot ${ACT}: ${
            quote(input.name)
          } has no values; give rows with some`,
        );
      }
      const values = column.take(grid).toArray().map((value) =>
        typeof value === "bigint" ? Number(value) : value
      ) as DependencePoint["value"][];
      const points = [];
      for (const [i, row] of grid.entries()) {
        const sourceRows = new Uint32Array(table.numRows).fill(row);
        const changed = withValuesFrom(table, input, source, sourceRows, ACT);
        const answers = await answersFor(
          core,
          changed,
          k,
          run.part(i, grid.length),
        );
        // A stage that skips rows leaves none for a value that it does not know.
        if (answers.length > 0) points.push(pointOf(values[i], answers));
      }
      const scale = label === undefined ? "prediction" : "probability";
      return {
        feature: input.name,
        scale,
        label,
        numRows: table.numRows,
        points,
      };
    };
    const result = await withProgress(
      "Varying a column",
      runOptionsOf(options),
      measure,
    );
    return withFigures(result, {
      figure: () => dependenceChart(description, result),
    });
  });
}

function inputNamed(name: string, inputs: readonly RawInput[]): RawInput {
  const input = inputs.find((input) => input.name === name);
  if (input) return input;
  const fault = name === undefined
    ? "the option feature is not set"
    : `the model reads no ${quote(name)}`;
  const fix = suggest(name ?? "", inputs.map((input) => input.name));
  throw new DendroError(`Cannot ${ACT}: ${fault}; ${fix}`);
}

function valuesOf(table: Table, { column, slot }: RawInput): ScalarColumn {
  return slot === undefined
    ? table.scalars(column, ACT)
    : ScalarColumn.ofDoubles(
      slotValues(table.vectors(column, ACT).matrix, slot),
    );
}

/** Rows that hold the values to try. Taking those from the data keeps them real, and of its type. */
function gridRows(column: ScalarColumn, size: number): Uint32Array {
  const { codes, counts } = categoriesOf(column);
  if (column.type === "string") {
    const commonest = [...counts.keys()].sort((a, b) => counts[b] - counts[a]);
    return Uint32Array.from(
      commonest.slice(0, size),
      (code) => codes.indexOf(code),
    );
  }
  const values = column.doubles();
  const sorted = range(values.length)
    .filter((row) => Number.isFinite(values[row]))
    .sort((a, b) => values[a] - values[b]);
  const chosen = counts.length <= size
    ? sorted
    : quantileRows(sorted, values, size);
  return Uint32Array.from(
    chosen.filter((row, i) => values[row] !== values[chosen[i - 1]]),
  );
}

/**
 * The rows at `size` evenly spaced quantiles. A value that fills several, such as the 0 of a column
 * that is mostly zeros, takes one, and the other values share the rest.
 */
function quantileRows(
  sorted: readonly number[],
  values: Float64Array,
  size: number,
): number[] {
  const rows = range(size).map((i) => quantile(sorted, i / (size - 1)));
  const repeated = new Map(
    rows.filter((row, i) => values[row] === values[rows[i - 1]]).map((
      row,
    ) => [values[row], row]),
  );
  const others = sorted.filter((row) => !repeated.has(values[row]));
  if (repeated.size === 0 || others.length === 0 || size === 2) return rows;
  return [
    ...repeated.values(),
    ...quantileRows(others, values, size - repeated.size),
  ]
    .sort((a, b) => values[a] - values[b]);
}

async function answersFor(
  core: Core,
  table: Table,
  k: number,
  run: Run,
): Promise<Float64Array> {
  // These rows are made up, so what is odd about them says nothing of the user's.
  const quiet = run.withNotices(Notices.muted());
  const scored = await (await predictionsFor(core, table, quiet)).plan.table();
  const { params, learned } = core.tree;
  if (learned.ensemble.numClasses === 0) {
    return scored.numbers(params.predictionCol, ACT).doubles();
  }
  const { probabilityCol } = params as ClassifierParams;
  return slotValues(scored.vectors(probabilityCol, ACT).matrix, k);
}

function pointOf(
  value: DependencePoint["value"],
  answers: Float64Array,
): DependencePoint {
  const sorted = answers.toSorted();
  const mean = sum(answers) / answers.length;
  return {
    value,
    mean,
    low: quantile(sorted, 0.1),
    high: quantile(sorted, 0.9),
  };
}

function quantile(sorted: ArrayLike<number>, share: number): number {
  return sorted[Math.round(share * (sorted.length - 1))];
}
