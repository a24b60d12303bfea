// The thresholds that a report's slider stops at, each with its counts and its line of code.

import { range, sum } from "../common/arrays.ts";
import type { Label } from "../common/value.ts";
import type { Dataset } from "../data/dataset.ts";
import type { Confusion } from "../display/charts/confusion.ts";
import type { Slider } from "../display/charts/slider.ts";
import type { Outcomes, SliderStop } from "../display/outcomes.ts";
import { nameText } from "../display/wording.ts";
import type { Core } from "../models/core.ts";
import type { Traceable } from "../pipeline/lineage.ts";
import { drawConfusion } from "./confusion_matrix.ts";
import { outputsOf, type Performance, REPORT_ACT } from "./performance.ts";
import { copyCode, thresholdsCode } from "./threshold_code.ts";
import { isInside, thresholdIn, ThresholdSweep } from "./threshold_sweep.ts";

const HUNDREDTHS = range(99).map((i) => (i + 1) / 100);
/** From the hundredths outwards, for a rare class: 0.009, 0.008 and so on, to one in a million. */
const LOW = [3, 4, 5, 6].flatMap((places) =>
  range(9).map((i) => Number(`${9 - i}e-${places}`))
);
const HIGH = LOW.map((low) => Number((1 - low).toFixed(6)));

/** Undefined unless the model has two classes, and the rows hold both and no other. */
export async function sliderOf(
  model: Traceable,
  core: Core,
  data: Dataset,
  { metrics, charts, predicted, rankings: [ranking] }: Performance,
): Promise<Slider | undefined> {
  const { confusionMatrix, rocCurve, prCurve } = charts;
  const { classes, target, thresholds } = core.description;
  const labels = confusionMatrix?.data.classes.map(({ label }) => label) ?? [];
  const isBinary = "areaUnderROC" in metrics && labels.length === 2 &&
    labels.every((label) => classes.includes(label));
  if (!isBinary) return undefined;

  const { label: positive, index } = ranking;
  const negative = labels.find((label) => label !== positive)!;
  // The tree model may know its classes only by their numbers.
  const { classNames, classes: numbers } = core.tree.learned;
  const key = String((classNames ?? numbers)[index]);
  const sweep = new ThresholdSweep(ranking.finest, true);
  const cutAt = (threshold: number) => sweep.at(sweep.positionOf(threshold));
  const stopNear = (wanted: number): SliderStop[] => {
    const { gap, outcomes } = cutAt(wanted);
    if (isInside(gap, wanted)) return [{ threshold: wanted, ...outcomes }];
    // Some rows have just that probability, so the stop moves a little above them.
    const reach = gap[0] + Math.min(wanted, 1 - wanted) / 100;
    const threshold = thresholdIn([gap[0], Math.min(gap[1], reach)]);
    return isInside(gap, threshold) ? [{ threshold, ...outcomes }] : [];
  };
  /** Those of some thresholds at which the counts are not yet those of the one before. */
  const changing = (outwards: readonly number[], from: number): number[] =>
    outwards.filter((threshold, i) =>
      sweep.positionOf(threshold) !== sweep.positionOf(outwards[i - 1] ?? from)
    );
  /** A stop that must not move, and so is counted by the model itself if rows lie on it. */
  const stopAt = async (threshold: number): Promise<SliderStop> => {
    const { gap, outcomes } = cutAt(threshold);
    if (isInside(gap, threshold)) return { threshold, ...outcomes };
    const tree = core.tree.copy({ thresholds: { [key]: threshold } } as object);
    const output = await outputsOf(
      { ...core, tree },
      data,
      predicted.weightCol,
      REPORT_ACT,
    );
    const confusion = await drawConfusion(output.predicted, REPORT_ACT);
    return { threshold, ...outcomesOf(confusion.data, positive) };
  };

  const own = ownThreshold(thresholds, index, classes.indexOf(negative));
  const wanted = [
    ...changing(LOW, 0.01),
    ...HUNDREDTHS,
    ...changing(HIGH, 0.99),
  ];
  const found = [
    ...wanted.filter((threshold) => threshold !== own).flatMap(stopNear),
    await stopAt(own),
  ];
  const stops = [
    ...new Map(found.map((stop) => [stop.threshold, stop])).values(),
  ]
    .sort((a, b) => a.threshold - b.threshold)
    .map((stop) => ({
      ...stop,
      code: copyCode(model, thresholdsCode(key, stop.threshold)),
    }));
  return {
    target: nameText(target),
    positive: nameText(positive),
    negative: nameText(negative),
    isPositiveFirst: labels[0] === positive,
    stops,
    start: stops.findIndex(({ threshold }) => threshold === own),
    charts: {
      confusionMatrix: confusionMatrix!,
      rocCurve: rocCurve!,
      prCurve: prCurve!,
    },
  };
}

/** A model's thresholds as one for the positive class, which must be below 1. */
function ownThreshold(
  thresholds: readonly number[] | undefined,
  positive: number,
  negative: number,
): number {
  if (!thresholds) return 0.5;
  const share = thresholds[positive] /
    (thresholds[positive] + thresholds[negative]);
  return Math.min(Number(share.toPrecision(12)), HIGH.at(-1)!);
}

function outcomesOf({ cells }: Confusion, positive: Label): Outcomes {
  const weightOf = (isActual: boolean, isPredicted: boolean): number =>
    sum(
      cells.filter(({ actual, predicted }) =>
        (actual === positive) === isActual &&
        (predicted === positive) === isPredicted
      ).map(({ weight }) => weight),
    );
  return {
    truePositives: weightOf(true, true),
    falsePositives: weightOf(false, true),
    falseNegatives: weightOf(true, false),
    trueNegatives: weightOf(false, false),
  };
}
