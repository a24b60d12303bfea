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
import {
  areaUnder,
  prPoints,
  rocPoints,
  type ScorePools,
} from "../evaluation/curves.ts";
import { ScorePoolsJob } from "./aggregates.ts";
import { type LabelOptions, type Scored, scoredOf } from "./predictions.ts";

/** What {@linkcode rocCurve} and {@linkcode prCurve} rank, and by what. */
export interface CurveOptions extends LabelOptions {
  /** What ranks the rows: a vector by class, or a number. Default: `"probability"`. */
  probabilityCol?: string;
  /** The class to draw. Default: the model's `classes[1]` if it has two, and else each in turn. */
  positiveLabel?: Label;
}

const RULES: Rules<CurveOptions> = {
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
 * `rawPredictionCol: "probability"`; its default, for a single tree, ranks by a leaf's row count.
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

/** Draws precision against recall. It ranks the rows as {@linkcode rocCurve} does. */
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

async function plotCurves(
  kind: CurveKind,
  predictions: Data,
  options: CurveOptions,
  act: string,
): Promise<Chart<Curve[]>> {
  const data = Dataset.from(predictions);
  checkOptions(act, options, RULES);
  const { probabilityCol, positiveLabel } = options;
  const scored = await scoredOf(
    data,
    options,
    probabilityCol,
    "probability",
    act,
  );
  const rankings = await rankingsOf(scored, positiveLabel, act);
  if (rankings.length > 0) return drawCurves(kind, scored, rankings);
  throw new DendroError(
    `Cannot ${act}: column ${quote(scored.labelCol)} does not hold both ` +
      "the positive class and another; give rows of both",
  );
}

/** The rows, ranked by their score for one class. */
export interface Ranking {
  readonly label: Label;
  /** The class's number. */
  readonly index: number;
  readonly pools: ScorePools;
}

/** A ranking for each class that is asked for, unless it has no rows or all of them. */
export async function rankingsOf(
  scored: Scored,
  chosen: Label | undefined,
  act: string,
): Promise<Ranking[]> {
  const { data, output, labelCol, weightCol, nameOf } = scored;
  const { numBins } = new BinaryClassificationEvaluator().params;
  const rankings: Ranking[] = [];
  for (const positiveLabel of positivesOf(scored, chosen, act)) {
    if (rankings.length === MOST_CURVES) break;
    const columns = {
      labelCol,
      scoreCol: output.name,
      weightCol,
      positiveLabel,
    };
    const pools = await data.plan.run(new ScorePoolsJob(columns, numBins, act));
    if (sum(pools.positives) === 0 || sum(pools.negatives) === 0) continue;
    const label = positiveLabel ?? (scored.labelType === "boolean" || 1);
    const index = output.classes?.indexOf(label) ?? 0;
    rankings.push({ label: nameOf(label), index, pools });
  }
  return rankings;
}

/** The classes to rank, as the label column spells them; `undefined` leaves it to the evaluator. */
function positivesOf(
  { output: { name, classes, size = 1 }, nameOf }: Scored,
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
    `Cannot ${act}: positiveLabel is ${quote(chosen)}, which is no class; ` +
      (typeof nameOf(classes[0]) === "string"
        ? suggest(String(chosen), classes.map(nameOf) as string[])
        : `choose from ${quoteAll(classes)}`),
  );
}

export function drawCurves(
  kind: CurveKind,
  { output: { name, classes = [] }, target, rows }: Scored,
  rankings: readonly Ranking[],
): Chart<Curve[]> {
  const curves = rankings.map(({ label, index, pools }) => {
    const points = (kind === "roc" ? rocPoints : prPoints)(pools);
    const positives = sum(pools.positives);
    const share = positives / (positives + sum(pools.negatives));
    return { index, curve: { label, share, area: areaUnder(points), points } };
  });
  const isCut = curves.length === MOST_CURVES && classes.length > MOST_CURVES;
  return curveChart(kind, curves, target, rows, [
    ...name === "probability" ? [] : [`Ranked by ${nameText(name)}.`],
    ...isCut
      ? [`Only ${MOST_CURVES} of ${classes.length} classes are drawn.`]
      : [],
  ]);
}
