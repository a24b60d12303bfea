import { action } from "../common/action.ts";
import { argMax } from "../common/arrays.ts";
import { DendroError, quote, quoteAll } from "../common/error.ts";
import {
  checkOptions,
  CLASS,
  COLUMN,
  oneOf,
  type Rules,
} from "../common/options.ts";
import { RUN_RULES, type RunOptions } from "../common/progress.ts";
import type { Run } from "../common/run.ts";
import type { Label } from "../common/value.ts";
import { type Data, Dataset } from "../data/dataset.ts";
import { TITLE } from "../display/charts/page_figure.ts";
import { withProgress } from "../display/progress.ts";
import { type Core, coreOf } from "../models/core.ts";
import type { Traceable } from "../pipeline/lineage.ts";
import { type Entrant, ModelComparison } from "./comparison_figure.ts";
import { differencesOf, resampled } from "./differences.ts";
import { HEADLINES, type MetricName, sharedMetrics } from "./metrics.ts";
import { isSameClass, pairedRowsOf } from "./paired_rows.ts";
import { type Performance, performanceOf } from "./performance.ts";
import { unseenLabelWarnings } from "./warnings/mod.ts";

/** The options of {@linkcode compare}. */
export interface CompareOptions extends RunOptions {
  /** The metric that picks the best model. Default: `areaUnderROC` for two classes, `accuracy` for more, and `rmse` for regressors. */
  metricName?: MetricName;
  /** The class that the curves are about. Default: the first model's second class, or of more than two, the one that it ranks worst. */
  positiveLabel?: Label;
  /** A column of row weights. Without one, each row weighs 1. */
  weightCol?: string;
  /** The heading. */
  title?: string;
}

const RULES: Rules<CompareOptions> = {
  metricName: oneOf(...Object.keys(HEADLINES)),
  positiveLabel: CLASS,
  weightCol: COLUMN,
  title: TITLE,
  ...RUN_RULES,
};

const ACT = "compare the models";
const USUAL_METRICS: readonly MetricName[] = [
  "areaUnderROC",
  "accuracy",
  "rmse",
];

/**
 * Scores several models on the same rows, beside the baseline, and says which of their differences
 * are more than chance. Give rows that none of them was fitted on.
 *
 * @param models Fitted models or pipelines, by the names to show.
 * @example A tree beats a stump
 * ```ts
 * import assert from "node:assert/strict";
 * import { compare, DecisionTreeRegressor, pl } from "@dendro/dendro";
 *
 * const x = Array.from({ length: 100 }, (_, i) => i);
 * const data = pl.DataFrame({ x, label: x });
 * const stump = await new DecisionTreeRegressor({ maxDepth: 1 }).fit(data);
 * const tree = await new DecisionTreeRegressor().fit(data);
 * const { best, differences } = await compare({ stump, tree }, data);
 * assert.equal(best, "tree");
 * assert.ok(differences.tree.stump.rmse?.isBeyondChance);
 * ```
 */
export function compare<Name extends string>(
  models: Readonly<Record<Name, Traceable>>,
  data: Data,
  options: CompareOptions = {},
): Promise<ModelComparison<Name>> {
  return action(() => {
    const cores = coresOf(models), rows = Dataset.from(data);
    checkOptions(ACT, options, RULES);
    const { signal, onProgress, threads } = options;
    return withProgress(
      "Comparing the models",
      { signal, onProgress, threads },
      (run) => comparisonOf(cores, rows, options, run),
    );
  });
}

async function comparisonOf<Name extends string>(
  cores: ReadonlyMap<string, Core>,
  data: Dataset,
  options: CompareOptions,
  run: Run,
): Promise<ModelComparison<Name>> {
  const { performances, positive } = await performancesOf(
    cores,
    data,
    options,
    run.between(0, 0.5),
  );
  const [first] = performances, names = [...cores.keys()];
  const numRows = await sharedCount(names, performances);
  const metricNames = sharedMetrics(
    ...performances.map(({ metrics }) => metrics),
  );
  const {
    metricName = USUAL_METRICS.find((name) => metricNames.includes(name))!,
  } = options;
  if (!metricNames.includes(metricName)) {
    throw new DendroError(
      `Cannot ${ACT}: they have no ${metricName} on these rows; set metricName to one of ${
        quoteAll(metricNames)
      }`,
    );
  }

  const paired = await pairedRowsOf(
    cores,
    data,
    options.weightCol,
    positive,
    ACT,
  );
  const [ofBaseline, ...ofModels] = await resampled(
    [paired.baseline, ...paired.scorers],
    paired.weights,
    run.between(0.5, 1),
  );
  const baseline = { metrics: first.baseline, resamples: ofBaseline };
  const scored = performances.map(({ metrics }, i) => ({
    metrics,
    resamples: ofModels[i],
  }));
  const sizes = { numRows, numSampled: paired.weights.length };
  const entrants = performances.map((performance, i): Entrant => ({
    name: names[i],
    metrics: performance.metrics,
    ranking: performance.rankings.find(({ label }) =>
      isSameClass(label, positive)
    ),
    overBaseline: differencesOf(scored[i], baseline, metricNames, sizes),
    over: scored.map((other) =>
      differencesOf(scored[i], other, metricNames, sizes)
    ),
  }));
  const warnings = [...cores.values()].flatMap((core, i) => {
    const confusion = performances[i].charts.confusionMatrix;
    return confusion ? unseenLabelWarnings(core, confusion.data) : [];
  });
  return new ModelComparison({
    title: options.title,
    entrants,
    metricName,
    metricNames,
    first,
    numRows,
    errorCurves: paired.errorCurves,
    warnings: [...new Set(warnings)],
  });
}

function coresOf(
  models: Readonly<Record<string, Traceable>>,
): Map<string, Core> {
  const isRecord = typeof models === "object" && models !== null &&
    [Object.prototype, null].includes(Object.getPrototypeOf(models));
  if (!isRecord || Object.keys(models).length < 2) {
    throw new DendroError(
      `Cannot ${ACT}: it takes two or more, by name; pass an object such as { tree, forest }, or use report() for one`,
    );
  }
  const cores = new Map(
    Object.entries(models).map((
      [name, model],
    ) => [name, coreOf(model, `compare ${quote(name)}`)]),
  );
  const kinds = Map.groupBy(
    cores.keys(),
    (name) => cores.get(name)!.description.classes.length > 0,
  );
  if (kinds.size === 1) return cores;
  throw new DendroError(
    `Cannot ${ACT}: ${quote(kinds.get(true)![0])} predicts classes, but ${
      quote(kinds.get(false)![0])
    } predicts numbers; compare models of one kind`,
  );
}

/** The first model settles the positive class, since the order of classes can differ. */
async function performancesOf(
  cores: ReadonlyMap<string, Core>,
  data: Dataset,
  { weightCol, positiveLabel }: CompareOptions,
  run: Run,
): Promise<{ performances: Performance[]; positive?: Label }> {
  const performances: Performance[] = [];
  let positive: Label | undefined;
  for (const [name, core] of cores) {
    const own = performances.length === 0
      ? positiveLabel
      : core.description.classes.find((label) => isSameClass(label, positive));
    const performance = await performanceOf(
      core,
      core.prepare(data, run.quietly),
      weightCol,
      { positiveLabel: own, act: `compare ${quote(name)}` },
    );
    const { rankings } = performance;
    positive ??= rankings[argMax(rankings.map((own) => -own.averagePrecision))]
      ?.label;
    run.report(performances.push(performance) / cores.size);
    await run.yieldToEventLoop();
  }
  return { performances, positive };
}

/** How many rows every model scores. */
async function sharedCount(
  names: readonly string[],
  performances: readonly Performance[],
): Promise<number> {
  const counts = await Promise.all(
    performances.map(({ predicted }) => predicted.data.count()),
  );
  const odd = counts.findIndex((count) => count !== counts[0]);
  if (odd < 0) return counts[0];
  throw new DendroError(
    `Cannot ${ACT}: ${quote(names[0])} scores ${counts[0]} of the rows, but ${
      quote(names[odd])
    } scores ${counts[odd]}, since a stage skips some; ` +
      'drop those rows first, or fit with handleInvalid "keep"',
  );
}
