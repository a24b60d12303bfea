// A report's headline figures, beside those of a model that ignores every feature.

import { argMax, normalized, sum } from "../common/arrays.ts";
import type { Confusion } from "../display/charts/confusion.ts";
import type { Curve } from "../display/charts/curves.ts";
import { scoreText } from "../display/charts/encodings.ts";
import type { Residuals } from "../display/charts/residuals.ts";
import { nameText } from "../display/wording.ts";
import { numberText } from "../display/rounding.ts";
import { MulticlassClassificationEvaluator } from "../evaluation/multiclass_evaluator.ts";
import { evaluate } from "../pipeline/evaluator.ts";
import { SummaryJob } from "./aggregates.ts";
import type { ScoredRows } from "./predictions.ts";

/** Headline figures, by the evaluators' names. Those that do not suit the model are absent. */
export interface Metrics {
  /** The share of the rows whose class was predicted rightly. */
  readonly accuracy?: number;
  /** The mean of the classes' recalls. */
  readonly balancedAccuracy?: number;
  /** The classes' F1, each counting by its rows. */
  readonly f1?: number;
  /** The mean of -ln of the true class's probability. */
  readonly logLoss?: number;
  /** For two classes, with the rows ranked by probability. */
  readonly areaUnderROC?: number;
  /** For two classes, with the rows ranked by probability. */
  readonly averagePrecision?: number;
  /** Spark's area, by trapezoids. It can flatter a small tree, so the page shows `averagePrecision`. */
  readonly areaUnderPR?: number;
  /** The root of the mean squared residual. */
  readonly rmse?: number;
  /** The mean size of the residuals. */
  readonly mae?: number;
  /** The share of the label's variance that is explained. */
  readonly r2?: number;
  /** For a model with an interval, the share of the labels that it holds. */
  readonly coverage?: number;
}

/** The metrics that a page shows, and that models can be compared by. */
export type MetricName = Exclude<keyof Metrics, "areaUnderPR" | "coverage">;

/** How each metric is shown: its name, its text, and 1 if higher is better or -1 if lower is. */
export const HEADLINES: Readonly<
  Record<MetricName, readonly [string, (value: number) => string, number]>
> = {
  accuracy: ["Accuracy", scoreText, 1],
  balancedAccuracy: ["Balanced accuracy", scoreText, 1],
  f1: ["Weighted F1", scoreText, 1],
  areaUnderROC: ["Area under ROC", scoreText, 1],
  averagePrecision: ["Average precision", scoreText, 1],
  logLoss: ["Log loss", (loss) => loss.toFixed(3), -1],
  rmse: ["RMSE", numberText, -1],
  mae: ["MAE", numberText, -1],
  r2: ["R²", scoreText, 1],
};

/** A metric's name within a sentence. One that no page shows keeps its evaluator's name. */
export function metricPhrase(metric: string): string {
  const [name] = HEADLINES[metric as MetricName] ?? [metric];
  return name.replace(/^[A-Z](?=[a-z])/, (first) => first.toLowerCase());
}

/** The names of the metrics that all of these have, in the order in which they are shown. */
export function sharedMetrics(...all: readonly Metrics[]): MetricName[] {
  return (Object.keys(HEADLINES) as MetricName[])
    .filter((name) => all.every((metrics) => name in metrics));
}

/** Whether two values of a metric differ by more than rounding. */
export function differ(value: number, other: number): boolean {
  return Math.abs(value - other) > 1e-9 * (Math.abs(other) || 1);
}

export interface Comparison {
  readonly metrics: Metrics;
  readonly baseline: Metrics;
  /** What the baseline always predicts, in words. */
  readonly baselineText: string;
}

/** What a page's figures rest on. `curves` are those of precision and recall. */
export function noteOf(
  rows: string,
  { metrics, baselineText }: Comparison,
  curves: readonly Curve[] | undefined,
): string {
  return `Scored on ${rows}. The baseline always predicts ${baselineText}.` +
    (curves && "averagePrecision" in metrics
      ? ` The positive class is ${nameText(curves[0].label)}.`
      : "");
}

/** `binary` holds the two curves of a model with two classes. */
export async function compareClasses(
  { data, output, labelCol, weightCol, notices }: ScoredRows,
  { accuracy, classes, cells }: Confusion,
  binary: Readonly<Record<"roc" | "pr", Curve>> | undefined,
): Promise<Comparison> {
  const evaluator = new MulticlassClassificationEvaluator({
    labelCol,
    weightCol,
    probabilityCol: output.name,
  });
  const shares = normalized(classes.map(({ weight }) => weight));
  const commonest = argMax(shares), predicted = classes[commonest].label;
  const baselineCells = cells.map((cell) => ({ ...cell, predicted }));
  const balanced = evaluator.copy({ metricName: "balancedAccuracy" });
  return {
    metrics: {
      accuracy,
      balancedAccuracy: balanced.evaluateCells(cells),
      f1: evaluator.evaluateCells(cells),
      ...binary &&
        {
          areaUnderROC: binary.roc.area,
          averagePrecision: binary.pr.averagePrecision,
          areaUnderPR: binary.pr.area,
        },
      logLoss: await evaluate(
        evaluator.copy({ metricName: "logLoss" }),
        data,
        notices,
      ),
    },
    baseline: {
      accuracy: shares[commonest],
      balancedAccuracy: balanced.evaluateCells(baselineCells),
      f1: evaluator.evaluateCells(baselineCells),
      ...binary &&
        {
          areaUnderROC: 0.5,
          averagePrecision: binary.pr.share,
          areaUnderPR: binary.pr.share,
        },
      logLoss: sum(shares.map((share) => share && -share * Math.log(share))),
    },
    baselineText: `the commonest class, ${nameText(predicted)}`,
  };
}

export async function compareNumbers(
  { data, labelCol: column, weightCol }: ScoredRows,
  { rmse, mae, r2 }: Residuals,
  act: string,
): Promise<Comparison> {
  const summaryLess = (minus: number) =>
    data.plan.run(new SummaryJob({ column, minus }, weightCol, act));
  const { mean, min, max } = await summaryLess(0);
  // The mean of equal labels can be a rounding away from them.
  const errors = await summaryLess(min === max ? min : mean);
  return {
    metrics: { rmse, mae, r2 },
    baseline: {
      rmse: Math.sqrt(errors.meanSquare),
      mae: errors.meanAbsolute,
      r2: min === max ? NaN : 0,
    },
    baselineText: `the mean, ${numberText(mean)}`,
  };
}
