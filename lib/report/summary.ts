import { range } from "../common/arrays.ts";
import { amountText, percentText } from "../display/rounding.ts";
import { nameText } from "../display/wording.ts";
import type { Performance } from "./performance.ts";

/** A model's result in one sentence, for a reader who knows no metric. */
export function summaryOf(performance: Performance): string {
  const { metrics, baseline, charts, predicted, rankings } = performance;
  const target = nameText(predicted.target);
  if (!charts.confusionMatrix) {
    const [own, trivial] = toldApart(metrics.mae!, baseline.mae!, amountText);
    return `Predictions of ${target} are typically off by ${own}; the baseline by ${trivial}.`;
  }
  const [own, trivial] = toldApart(
    metrics.accuracy!,
    baseline.accuracy!,
    shareText,
  );
  // Where one class is rare, accuracy alone would hide that it is missed.
  const positive = rankings.length === 1 &&
    charts.confusionMatrix.data.classes.find(({ label }) =>
      label === rankings[0].label
    );
  const found = positive
    ? `, and finds ${percentText(positive.recall)} of the rows where it is ${
      nameText(positive.label)
    }`
    : "";
  return `The model predicts ${target} correctly ${own} of the time${found}; ` +
    `the baseline is correct ${trivial} of the time.`;
}

/** Two numbers with two digits, or with up to four if it takes that to tell them apart. */
function toldApart(
  a: number,
  b: number,
  textOf: (value: number, digits: number) => string,
): string[] {
  const pairs = range(3).map((more) => [a, b].map((x) => textOf(x, 2 + more)));
  return pairs.find(([first, second]) => first !== second) ?? pairs[0];
}

function shareText(share: number, digits: number): string {
  return digits === 2 || share > 0.99
    ? percentText(share)
    : `${amountText(100 * share, digits)}%`;
}
