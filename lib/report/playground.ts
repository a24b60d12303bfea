import { action } from "../common/action.ts";
import { DendroError, quote } from "../common/error.ts";
import { Notices } from "../common/notice.ts";
import { checkOptions, rule } from "../common/options.ts";
import { RUN_RULES, type RunOptions } from "../common/progress.ts";
import type { Run } from "../common/run.ts";
import { type Data, Dataset } from "../data/dataset.ts";
import { type Axis, Playground } from "../display/playground/figure.ts";
import { combinationAt } from "../display/playground/page.ts";
import { withProgress } from "../display/progress.ts";
import { MulticlassClassificationEvaluator } from "../evaluation/multiclass_evaluator.ts";
import { RegressionEvaluator } from "../evaluation/regression_evaluator.ts";
import { runOptionsOf } from "../explain/options.ts";
import { AutoEstimator } from "../models/auto/auto_estimator.ts";
import { ClassificationModel } from "../models/classification_model.ts";
import { type Core, coreOf } from "../models/core.ts";
import { TreeEstimator } from "../models/tree_estimator.ts";
import { Estimator } from "../pipeline/estimator.ts";
import { evaluate, Evaluator } from "../pipeline/evaluator.ts";
import type { ParamValue } from "../pipeline/param.ts";
import type { Stage } from "../pipeline/stage.ts";
import { ParamGridBuilder } from "../pipeline/tuning/param_grid.ts";
import { metricPhrase, type Metrics } from "./metrics.ts";
import { performanceOf } from "./performance.ts";
import { axesOf, PLAYGROUND_ACT as ACT } from "./playground_grid.ts";

export { Playground };
export type { PlaygroundResult } from "../display/playground/figure.ts";

/** The values to try, by parameter. For a pipeline, the parameters are those of its tree estimator. */
export type PlaygroundGrid<P> = P extends { stages: unknown }
  ? Readonly<Record<string, readonly unknown[]>>
  : { readonly [Name in keyof P]?: readonly ParamValue<P, Name>[] };

/** How {@linkcode playground} scores its models, and controls for the work. */
export interface PlaygroundOptions extends RunOptions {
  /** Gives the scores. Default: accuracy for a classifier, and RMSE for a regressor. */
  evaluator?: Evaluator;
}

interface Split {
  readonly train: Dataset;
  readonly test: Dataset;
}

/** Fitting takes about this share of the time, and scoring the rest. */
const FITTING = 0.7;

/**
 * Fits a model for every combination of the values in `grid`, and gives a figure with a control
 * for each parameter. The tree and its scores follow the controls, with no kernel.
 *
 * @param estimator A tree estimator, or a pipeline with one.
 * @param grid At most 200 combinations. Default: the parameters that matter most to the estimator.
 * @example The scores are plain data too
 * ```ts
 * import assert from "node:assert/strict";
 * import { DecisionTreeClassifier, pl, playground } from "@dendro/dendro";
 *
 * const train = pl.DataFrame({ age: [20, 30, 60, 70], label: ["no", "no", "yes", "yes"] });
 * const test = pl.DataFrame({ age: [25, 65], label: ["no", "yes"] });
 * const figure = await playground(new DecisionTreeClassifier(), { train, test }, { maxDepth: [0, 1] });
 * assert.deepEqual(figure.results.map(({ test }) => test), [0.5, 1]);
 * ```
 */
export function playground<P extends object>(
  estimator: Estimator<P>,
  data: { train: Data; test: Data },
  grid?: PlaygroundGrid<NoInfer<P>>,
  options: PlaygroundOptions = {},
): Promise<Playground> {
  return action(() => {
    checkOptions(ACT, options, {
      ...RUN_RULES,
      evaluator: rule("an evaluator", (value) => value instanceof Evaluator),
    });
    const tree = treeEstimatorOf(estimator), split = splitOf(data);
    const axes = axesOf(tree, grid);
    return withProgress(
      "Fitting the playground's models",
      runOptionsOf(options),
      async (run) => {
        const cores = await fitAll(
          estimator as Estimator,
          tree,
          axes,
          split.train,
          run.between(0, FITTING),
        );
        const evaluator = options.evaluator ?? usualEvaluator(cores[0]);
        const models = [];
        for (const [i, core] of cores.entries()) {
          const part = run.between(FITTING, 1).part(i, cores.length);
          models.push({
            description: core.description,
            train: await scoreOf(core, split.train, evaluator, part),
            test: await scoreOf(core, split.test, evaluator, part),
          });
        }
        return new Playground({
          estimatorName: tree.className,
          axes,
          models,
          metricName: metricPhrase(evaluator.metricName),
          baseline: await baselineOf(cores[0], split.test, evaluator, run),
        });
      },
    );
  });
}

function treeEstimatorOf(estimator: unknown): Stage {
  const stages = estimator instanceof Estimator ? estimator.allStages() : [];
  const tree = stages.findLast((stage) =>
    stage instanceof TreeEstimator || stage instanceof AutoEstimator
  );
  if (tree) return tree;
  const { className = quote(estimator) } = Object(estimator) as Partial<Stage>;
  throw new DendroError(
    `Cannot ${ACT} of ${className}; pass a tree estimator that is not yet ` +
      "fitted, such as new DecisionTreeClassifier(), or a Pipeline with one",
  );
}

function splitOf(data: { train: Data; test: Data }): Split {
  if (!data?.train || !data.test) {
    throw new DendroError(
      `Cannot ${ACT}: it needs rows to fit on and rows to test on; ` +
        "pass { train, test }, two parts from randomSplit()",
    );
  }
  return { train: Dataset.from(data.train), test: Dataset.from(data.test) };
}

/** A model for each combination, with the last parameter varying fastest. */
async function fitAll(
  estimator: Estimator,
  tree: Stage,
  axes: readonly Axis[],
  train: Dataset,
  run: Run,
): Promise<Core[]> {
  const variants = axes.reduce(
    (grid, { name, values }) =>
      grid.addGrid(tree, name as never, values as never),
    new ParamGridBuilder(),
  ).build().map((settings) => estimator.withSettings(settings));
  // Only the model that is shown first gives its notices, since most would say the same.
  const start = combinationAt(axes, axes.map(({ start }) => start));
  const share = 1 / variants.length, others = variants.toSpliced(start, 1);
  const first = await estimator.fitVariants(
    train,
    [variants[start]],
    run.between(0, share),
  );
  const rest = others.length === 0 ? [] : await estimator.fitVariants(
    train,
    others,
    run.between(share, 1).withNotices(Notices.muted()),
  );
  return rest.toSpliced(start, 0, ...first).map((model) => coreOf(model, ACT));
}

function usualEvaluator({ tree }: Core): Evaluator {
  const { labelCol, predictionCol } = tree.params;
  const columns = { labelCol, predictionCol: predictionCol || "prediction" };
  return tree instanceof ClassificationModel
    ? new MulticlassClassificationEvaluator({
      ...columns,
      metricName: "accuracy",
    })
    : new RegressionEvaluator({ ...columns, metricName: "rmse" });
}

async function scoreOf(
  { tree, prepare }: Core,
  rows: Dataset,
  evaluator: Evaluator,
  run: Run,
): Promise<number> {
  await run.yieldToEventLoop();
  const predictionCol = tree.params.predictionCol || "prediction";
  const predictions = tree.copy({ predictionCol })
    .transform(prepare(rows, run.quietly), run.quietly);
  return await evaluate(evaluator, predictions, run.notices);
}

/** The test score of a model that ignores every feature, if a report gives one for this metric. */
async function baselineOf(
  core: Core,
  test: Dataset,
  evaluator: Evaluator,
  run: Run,
): Promise<number | undefined> {
  const { weightCol } = evaluator.params as { weightCol?: string };
  const rows = core.prepare(test, run.quietly);
  const { baseline } = await performanceOf(core, rows, weightCol || undefined);
  return baseline[evaluator.metricName as keyof Metrics];
}
