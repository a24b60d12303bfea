// A report's headline figures, beside those of a model that ignores every feature.

import { argMax, normalized, sum } from "../common/arrays.ts";
import type { Confusion } from "../display/charts/confusion.ts";
import type { Curve } from "../display/charts/curves.ts";
import type { Residuals } from "../display/charts/residuals.ts";
import { nameText } from "../display/wording.ts";
import { numberText } from "../display/rounding.ts";
import { MulticlassClassificationEvaluator } from "../evaluation/multiclass_evaluator.ts";
import { SummaryJob } from "./aggregates.ts";
import type { Scored } from "./predictions.ts";

/** Headline figures, by the evaluators' names. Those that do not suit the task are absent. */
export interface Metrics {
  /** The share of the rows whose class was predicted rightly. */
  readonly accuracy?: number;
  /** The classes' F1, each counting by its rows. */
  readonly f1?: number;
  /** The mean of -ln of the true class's probability. */
  readonly logLoss?: number;
  /** For two classes, with the rows ranked by probability. */
  readonly areaUnderROC?: number;
  /** For two classes, with the rows ranked by probability. */
  readonly areaUnderPR?: number;
  /** The root of the mean squared residual. */
  readonly rmse?: number;
  /** The mean size of the residuals. */
  readonly mae?: number;
  /** The share of the label's variance that is explained. */
  readonly r2?: number;
}

export interface Comparison {
  readonly metrics: Metrics;
  readonly baseline: Metrics;
  /** What the baseline always predicts, in words. */
  readonly guess: string;
}

/** `binary` holds the two curves of a model with two classes. */
export async function compareClasses(
  { data, output, labelCol, weightCol }: Scored,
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
  const guesses = cells.map((cell) => ({ ...cell, predicted }));
  return {
    metrics: {
      accuracy,
      f1: evaluator.evaluateCells(cells),
      ...binary &&
        { areaUnderROC: binary.roc.area, areaUnderPR: binary.pr.area },
      logLoss: await evaluator.evaluate(data, { metricName: "logLoss" }),
    },
    baseline: {
      accuracy: shares[commonest],
      f1: evaluator.evaluateCells(guesses),
      ...binary && { areaUnderROC: 0.5, areaUnderPR: binary.pr.share },
      logLoss: sum(shares.map((share) => share && -share * Math.log(share))),
    },
    guess: `the commonest class, ${nameText(predicted)}`,
  };
}

export async function compareNumbers(
  { data, labelCol: column, weightCol }: Scored,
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
    guess: `the mean, ${numberText(mean)}`,
  };
}
