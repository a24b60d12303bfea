import { action } from "../common/action.ts";
import { range, sum } from "../common/arrays.ts";
import { counted } from "../common/error.ts";
import { Notices } from "../common/notice.ts";
import { checkOptions, rule, wholeFrom } from "../common/options.ts";
import { RUN_RULES, type RunOptions } from "../common/progress.ts";
import type { Run } from "../common/run.ts";
import { type Seed, XorShiftRandom } from "../common/spark_random.ts";
import type { Data } from "../data/dataset.ts";
import type { Table } from "../data/table.ts";
import type { Chart } from "../display/charts/chart.ts";
import { withProgress } from "../display/progress.ts";
import { confusionOf, scoresByClass } from "../evaluation/confusion.ts";
import { MulticlassClassificationEvaluator } from "../evaluation/multiclass_evaluator.ts";
import { RegressionEvaluator } from "../evaluation/regression_evaluator.ts";
import type { ClassifierParams } from "../models/params.ts";
import { Evaluator } from "../pipeline/evaluator.ts";
import { predictorOf, type Traceable } from "../pipeline/lineage.ts";
import { seenClasses, usedFeatures } from "../tree/ensemble.ts";
import {
  permutationChart,
  type Permutations,
  type Reliance,
} from "../display/charts/permutations.ts";
import type { Showable } from "../display/notebook.ts";
import { withFigures } from "../display/with_figures.ts";
import { type Core, coreOf } from "../models/core.ts";
import { DEFAULT_SEED, runOptionsOf, SEED } from "./options.ts";
import {
  predictionsFor,
  rawInputsOf,
  sampleOf,
  shuffledRows,
  withValuesFrom,
} from "./what_if.ts";

/** The options of {@linkcode permutationImportance}. */
export interface PermutationOptions extends RunOptions {
  /**
   * Scores the predictions. Default: RMSE for a regressor. For a classifier it is accuracy, or log
   * loss if a class is rare or never predicted.
   */
  evaluator?: Evaluator;
  /** How many times each column is shuffled. Default: 5. */
  repeats?: number;
  /** Larger data is sampled down to this many rows. Default: 10,000. */
  maxRows?: number;
  /** Decides the sample and the shuffles. Default: 42. */
  seed?: Seed;
}

/** How much worse a model does without each column. It draws itself as bars with their spread. */
export interface PermutationImportance extends Permutations, Showable {
  /** The bar chart. */
  readonly figure: Chart;
}

const ACT = "compute permutation importance";
/** A class is rare below this part of an even share: under 10% of the rows, for two classes. */
const RARE = 0.2;
const FEWEST_ROWS = 5;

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
export function permutationImportance(
  model: Traceable,
  data: Data,
  options: PermutationOptions = {},
): Promise<PermutationImportance> {
  return action(async () => {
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
      repeats = 5,
      maxRows = 10_000,
      seed = DEFAULT_SEED,
    } = options;
    const used = new Set(usedFeatures(description.ensemble));
    const asked = inputs.filter(({ features }) =>
      features.some((i) => used.has(i))
    );

    const measure = async (run: Run): Promise<Permutations> => {
      const table = await sampleOf(data, maxRows, seed, ACT);
      const predictions = await predictionsFor(core, table, run);
      const evaluator = options.evaluator ??
        defaultEvaluator(
          core,
          await predictions.plan.table(),
          maxRows,
          run.notices,
        );
      const baseline = await evaluator.evaluate(predictions);
      const losses = new Map(
        inputs.map((input) => [input, new Array(repeats).fill(0)]),
      );
      const random = new XorShiftRandom(seed);
      for (const repeat of range(repeats)) {
        const sourceRows = shuffledRows(table.numRows, random);
        for (const [i, input] of asked.entries()) {
          const shuffled = await evaluator.evaluate(
            await predictionsFor(
              core,
              withValuesFrom(table, input, table, sourceRows, ACT),
              run.part(repeat, repeats).part(i, asked.length),
            ),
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
  });
}

/** RMSE or accuracy; but log loss where accuracy would hardly notice that a class is lost. */
function defaultEvaluator(
  { tree }: Core,
  predictions: Table,
  maxRows: number,
  notices: Notices,
): Evaluator {
  const { labelCol, predictionCol, probabilityCol } = tree
    .params as ClassifierParams;
  const { ensemble } = tree.learned;
  if (ensemble.numClasses === 0) {
    return new RegressionEvaluator({ labelCol, predictionCol });
  }
  const cells = confusionOf(
    predictions,
    { labelCol, predictionCol },
    ACT,
    Notices.muted(),
  );
  const predicted = new Set(cells.map(({ predicted }) => predicted));
  const classes = [...scoresByClass(cells)];
  const fewest = classes.length < 2
    ? 0
    : Math.min(...classes.map(([, { weight }]) => weight));
  if (
    seenClasses(ensemble).length === 2 && predictions.numRows === maxRows &&
    fewest < FEWEST_ROWS
  ) {
    notices.add(
      `the sample of ${
        counted(maxRows, "row")
      } has ${fewest} of the rarer class, too few to show what the model finds it by; raise maxRows`,
    );
  }
  const evenShare = predictions.numRows / classes.length;
  const hidesClass = classes.some(([label, { weight }]) =>
    weight < RARE * evenShare || !predicted.has(label)
  );
  return new MulticlassClassificationEvaluator({
    labelCol,
    predictionCol,
    ...hidesClass && probabilityCol
      ? { metricName: "logLoss", probabilityCol }
      : { metricName: "accuracy" },
  });
}

function relianceOf(feature: string, losses: number[]): Reliance {
  const importance = sum(losses) / losses.length;
  const squares = losses.map((loss) => (loss - importance) ** 2);
  const std = Math.sqrt(sum(squares) / losses.length);
  return { feature, importance, std, losses };
}
