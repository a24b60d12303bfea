import { range, sum } from "../common/arrays.ts";
import { checkOptions, rule, wholeFrom } from "../common/options.ts";
import { RUN_RULES, type RunOptions } from "../common/progress.ts";
import type { Run } from "../common/run.ts";
import { type Seed, XorShiftRandom } from "../common/spark_random.ts";
import type { Data } from "../data/dataset.ts";
import type { Table } from "../data/table.ts";
import type { Chart } from "../display/charts/chart.ts";
import { withProgress } from "../display/progress.ts";
import { MulticlassClassificationEvaluator } from "../evaluation/multiclass_evaluator.ts";
import { RegressionEvaluator } from "../evaluation/regression_evaluator.ts";
import { Evaluator } from "../pipeline/evaluator.ts";
import { predictorOf, type Traceable } from "../pipeline/lineage.ts";
import { usedFeatures } from "../tree/ensemble.ts";
import {
  permutationChart,
  type Permutations,
  type Reliance,
} from "../display/charts/permutations.ts";
import { withFigures } from "../display/with_figures.ts";
import { type Core, coreOf } from "../models/core.ts";
import { DEFAULT_SEED, runOptionsOf, SEED } from "./options.ts";
import {
  predictionsFor,
  rawInputsOf,
  sampleOf,
  withValuesFrom,
} from "./what_if.ts";

/** The options of {@linkcode permutationImportance}. */
export interface PermutationOptions extends RunOptions {
  /** Scores the predictions. Default: accuracy for a classifier, and RMSE for a regressor. */
  evaluator?: Evaluator;
  /** How many times each column is shuffled. Default: 5. */
  repeats?: number;
  /** Larger data is sampled down to about this many rows. Default: 10,000. */
  maxRows?: number;
  /** Decides the sample and the shuffles. Default: 42. */
  seed?: Seed;
}

/** How much worse a model does without each column. It draws itself as bars with their spread. */
export interface PermutationImportance extends Permutations {
  /** The bar chart. */
  readonly figure: Chart;
}

const ACT = "compute permutation importance";

/**
 * How much the model's score suffers when one raw column is shuffled. Give it labelled rows that
 * the model was not fitted on.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { DecisionTreeClassifier, permutationImportance, pl } from "@dendro/dendro";
 *
 * const data = pl.DataFrame({ shoe: [7, 8, 7, 8], age: [8, 12, 30, 45], label: [0, 0, 1, 1] });
 * const model = await new DecisionTreeClassifier().fit(data);
 * const { importances } = await permutationImportance(model, data);
 * assert.deepEqual(importances.map(({ feature }) => feature), ["age", "shoe"]);
 * assert.equal(importances[1].importance, 0);
 * ```
 */
export async function permutationImportance(
  model: Traceable,
  data: Data,
  options: PermutationOptions = {},
): Promise<PermutationImportance> {
  const predictor = predictorOf(model, ACT), { description } = predictor;
  checkOptions(ACT, options, {
    evaluator: rule(
      "an evaluator, such as new RegressionEvaluator()",
      (value) => value instanceof Evaluator,
    ),
    repeats: wholeFrom(1),
    maxRows: wholeFrom(2),
    seed: SEED,
    ...RUN_RULES,
  });
  const core = coreOf(model, ACT), inputs = rawInputsOf(predictor, ACT);
  const {
    evaluator = usualEvaluator(core),
    repeats = 5,
    maxRows = 10_000,
    seed = DEFAULT_SEED,
  } = options;
  const used = new Set(usedFeatures(description.ensemble));
  const asked = inputs.filter(({ features }) =>
    features.some((i) => used.has(i))
  );
  const score = async (table: Table, run: Run): Promise<number> =>
    await evaluator.evaluate(await predictionsFor(core, table, run));

  const measure = async (run: Run): Promise<Permutations> => {
    const table = await sampleOf(data, maxRows, seed, ACT);
    const baseline = await score(table, run);
    const losses = new Map(
      inputs.map((input) => [input, new Array(repeats).fill(0)]),
    );
    const random = new XorShiftRandom(seed);
    for (const repeat of range(repeats)) {
      const sourceRows = shuffledRows(table.numRows, random);
      for (const [i, input] of asked.entries()) {
        const shuffled = await score(
          withValuesFrom(table, input, sourceRows, ACT),
          run.part(repeat, repeats).part(i, asked.length),
        );
        losses.get(input)![repeat] = evaluator.isLargerBetter
          ? baseline - shuffled
          : shuffled - baseline;
      }
    }
    return {
      metricName: evaluator.metricName,
      baseline,
      numRows: table.numRows,
      importances: [...losses].map(([{ name }, own]) => relianceOf(name, own))
        .sort((a, b) => b.importance - a.importance),
    };
  };
  const result = await withProgress(
    "Shuffling columns",
    runOptionsOf(options),
    measure,
  );
  return withFigures(result, {
    figure: () => permutationChart(description.target, result),
  });
}

function usualEvaluator({ tree }: Core): Evaluator {
  const { labelCol, predictionCol } = tree.params;
  return tree.learned.ensemble.numClasses > 0
    ? new MulticlassClassificationEvaluator({
      labelCol,
      predictionCol,
      metricName: "accuracy",
    })
    : new RegressionEvaluator({ labelCol, predictionCol });
}

function shuffledRows(numRows: number, random: XorShiftRandom): Uint32Array {
  const rows = new Uint32Array(numRows);
  for (let row = 0; row < numRows; row++) {
    const other = Math.floor(random.nextDouble() * (row + 1));
    rows[row] = rows[other];
    rows[other] = row;
  }
  return rows;
}

function relianceOf(feature: string, losses: number[]): Reliance {
  const importance = sum(losses) / losses.length;
  const squares = losses.map((loss) => (loss - importance) ** 2);
  const std = Math.sqrt(sum(squares) / losses.length);
  return { feature, importance, std, losses };
}
