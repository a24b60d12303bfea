import { action } from "../common/action.ts";
import { sum } from "../common/arrays.ts";
import { DendroError, quote, quoteAll, suggest } from "../common/error.ts";
import { checkOptions, CLASS, COLUMN, type Rules } from "../common/options.ts";
import type { Label } from "../common/value.ts";
import { type Data, Dataset } from "../data/dataset.ts";
import type { Chart } from "../display/charts/chart.ts";
import {
  type Curve,
  curveChart,
  type CurveKind,
} from "../display/charts/curves.ts";
import { nameText } from "../display/wording.ts";
import { BinaryClassificationEvaluator } from "../evaluation/binary_evaluator.ts";
import { areaUnder, prPoints, rocPoints } from "../evaluation/curves.ts";
import {
  type FinestHistogram,
  type Ranking,
  RankingJob,
} from "./aggregates.ts";
import { type LabelOptions, scoredOf, type ScoredRows } from "./predictions.ts";

/** Which class a curve is about, and which columns it reads. */
export interface CurveOptions extends LabelOptions {
  /** What ranks the rows: a vector by class, or a number. Default: `"probability"`. */
  probabilityCol?: string;
  /** The class to draw. Default: the model's `classes[1]` if it has two, and else each in turn. */
  positiveLabel?: Label;
}

export const CURVE_RULES: Rules<CurveOptions> = {
  labelCol: COLUMN,
  probabilityCol: COLUMN,
  weightCol: COLUMN,
  positiveLabel: CLASS,
};

/** There are no more colours than this. */
const MOST_CURVES = 20;

/**
 * Draws the share of a class that is found against the share of the rest that is taken for it.
 *
 * Rows are ranked by `probability`. The area is that of `BinaryClassificationEvaluator` with
 * `rawPredictionCol: "probability"`.
 *
 * @example Three of the four pairs are in the right order
 * ```ts
 * import assert from "node:assert/strict";
 * import { pl, rocCurve } from "@dendro/dendro";
 *
 * const scored = pl.DataFrame({ label: [0, 1, 0, 1], probability: [0.1, 0.4, 0.6, 0.9] });
 * assert.equal((await rocCurve(scored)).data[0].area, 0.75);
 * ```
 */
export function rocCurve(
  predictions: Data,
  options: CurveOptions = {},
): Promise<Chart<Curve[]>> {
  return plotCurves("roc", predictions, options, "draw the ROC curve");
}

/** Draws precision against recall, in steps, with the average precision. It ranks the rows as {@linkcode rocCurve} does. */
export function prCurve(
  predictions: Data,
  options: CurveOptions = {},
): Promise<Chart<Curve[]>> {
  return plotCurves(
    "pr",
    predictions,
    options,
    "draw the precision-recall curve",
  );
}

function plotCurves(
  kind: CurveKind,
  predictions: Data,
  options: CurveOptions,
  act: string,
): Promise<Chart<Curve[]>> {
  return action(async () => {
    const scored = await probabilitiesIn(
      predictions,
      options,
      CURVE_RULES,
      act,
    );
    const rankings = await rankingsOf(scored, options.positiveLabel, act);
    if (rankings.length === 0) throw lacksClass(scored, act);
    return drawCurves(kind, scored, rankings);
  });
}

/** The scores that a user's options point to. */
function probabilitiesIn<Options extends CurveOptions>(
  predictions: Data,
  options: Options,
  rules: Rules<Options>,
  act: string,
): Promise<ScoredRows> {
  const data = Dataset.from(predictions);
  checkOptions(act, options, rules);
  return scoredOf(data, options, options.probabilityCol, "probability", act);
}

/** The rows that a user's options point to, ranked for a single class. */
export async function loneRankingOf<Options extends CurveOptions>(
  predictions: Data,
  options: Options,
  rules: Rules<Options>,
  act: string,
): Promise<{ scored: ScoredRows; ranking: ClassRanking }> {
  const scored = await probabilitiesIn(predictions, options, rules, act);
  const rankings = await rankingsOf(scored, options.positiveLabel, act);
  if (rankings.length === 0) throw lacksClass(scored, act);
  if (rankings.length > 2) {
    throw new DendroError(
      `Cannot ${act}: column ${
        quote(scored.labelCol)
      } has more than two classes; ` +
        `set positiveLabel to one of ${
          quoteAll(rankings.map(({ label }) => label))
        }`,
    );
  }
  // Labels of 1 and 2 make three classes, of which two have rows.
  const ranking = rankings.at(-1)!;
  const odd = ranking.finest.scores.find((score) => !Number.isFinite(score));
  if (odd === undefined) return { scored, ranking };
  throw new DendroError(
    `Cannot ${act}: column ${
      quote(scored.output.name)
    } holds ${odd}; give each row a finite score`,
  );
}

/** Whether all scores lie from 0 to 1. */
export function isWithinUnit(
  { scores, highestScores }: FinestHistogram,
): boolean {
  return scores.at(-1)! >= 0 && highestScores[0] <= 1;
}

function lacksClass({ labelCol }: ScoredRows, act: string): DendroError {
  return new DendroError(
    `Cannot ${act}: column ${quote(labelCol)} does not hold both ` +
      "the positive class and another; give rows of both",
  );
}

/** The rows, ranked by their score for one class. */
export interface ClassRanking extends Ranking {
  readonly label: Label;
  /** The class's number. */
  readonly index: number;
}

/** A ranking for each class that is asked for, unless it has no rows or all of them. */
export async function rankingsOf(
  scored: ScoredRows,
  chosen: Label | undefined,
  act: string,
): Promise<ClassRanking[]> {
  const { data, output, labelCol, weightCol, nameOf, notices } = scored;
  const { numBins } = new BinaryClassificationEvaluator().params;
  const rankings: ClassRanking[] = [];
  for (const positiveLabel of positivesOf(scored, chosen, act)) {
    if (rankings.length === MOST_CURVES) break;
    const columns = {
      labelCol,
      scoreCol: output.name,
      weightCol,
      positiveLabel,
    };
    const ranking = await data.plan.run(
      new RankingJob(columns, numBins, act, notices),
    );
    const { histogram } = ranking;
    if (sum(histogram.positives) === 0 || sum(histogram.negatives) === 0) {
      continue;
    }
    // With no class to go by, every number above 0.5 is positive.
    const names = histogram.positiveLabels.map(nameOf).sort();
    rankings.push({
      ...ranking,
      label: names.length === 1 ? names[0] : names.join(" or "),
      index: output.classes?.indexOf(positiveLabel!) ?? 0,
    });
  }
  return rankings;
}

/** The classes to rank, as the label column spells them; `undefined` leaves it to the evaluator. */
function positivesOf(
  { output: { name, classes, size = 1 }, nameOf }: ScoredRows,
  chosen: Label | undefined,
  act: string,
): readonly (Label | undefined)[] {
  if (!classes) {
    if (size === 1 || (size === 2 && chosen === undefined)) return [chosen];
    throw new DendroError(
      `Cannot ${act}: column ${
        quote(name)
      } does not say which class each entry scores; ` +
        "pass the Dataset that transform() gives, or a column with one class's score",
    );
  }
  if (chosen === undefined) {
    return classes.length > 2 ? classes : classes.slice(1);
  }
  const found = classes.find((label) => label === chosen) ??
    classes.find((label) => nameOf(label) === chosen);
  if (found !== undefined) return [found];
  throw new DendroError(
    `Cannot ${act}: positiveLabel is ${quote(chosen)}, which is not a class; ` +
      (typeof nameOf(classes[0]) === "string"
        ? suggest(String(chosen), classes.map(nameOf) as string[])
        : `choose from ${quoteAll(classes)}`),
  );
}

export function curveOf(
  kind: CurveKind,
  { label, histogram, averagePrecision }: ClassRanking,
): Curve {
  const points = (kind === "roc" ? rocPoints : prPoints)(histogram);
  const positives = sum(histogram.positives);
  return {
    label,
    share: positives / (positives + sum(histogram.negatives)),
    area: areaUnder(points),
    ...kind === "pr" && { averagePrecision },
    points,
  };
}

export function drawCurves(
  kind: CurveKind,
  { output: { name, classes = [], holdsCounts }, target, rows }: ScoredRows,
  rankings: readonly ClassRanking[],
): Chart<Curve[]> {
  const curves = rankings.map((ranking) => ({
    index: ranking.index,
    curve: curveOf(kind, ranking),
  }));
  const isCut = curves.length === MOST_CURVES && classes.length > MOST_CURVES;
  return curveChart(kind, curves, target, rows, [
    ...name === "probability" ? [] : [
      `Ranked by ${nameText(name)}${holdsCounts ? ", a count of rows" : ""}.`,
    ],
    ...isCut
      ? [`Only ${MOST_CURVES} of ${classes.length} classes are drawn.`]
      : [],
  ]);
}
