// The warnings that follow from a report's scores. Each needs a difference that is both large
// enough to matter and beyond what chance would give on so many rows.

import { sum } from "../../common/arrays.ts";
import { counted, quote, quoteAll } from "../../common/error.ts";
import type { Confusion } from "../../display/charts/confusion.ts";
import type { Curve } from "../../display/charts/curves.ts";
import { scoreText } from "../../display/charts/encodings.ts";
import { numberText } from "../../display/rounding.ts";
import type { TrainingScore } from "../../models/learned.ts";
import type { Comparison } from "../metrics.ts";

/** With fewer rows, an accuracy is uncertain by about 0.15 either way. */
const FEWEST_ROWS = 30;
/** With fewer rows, a class can be missed by chance alone. */
const FEWEST_OF_CLASS = 5;
/** A difference of this many standard errors is not put down to chance. */
const SIGNIFICANT = 2;

const MORE_ROWS = "score on more rows, or use CrossValidator";
const NO_SIGNAL =
  "try a simpler or a tuned model, or look for features that are related to the label";

/** The confusion matrix counts each row once, whatever the weights of `comparison` and `curves`. */
export function classifierWarnings(
  comparison: Comparison,
  { classes }: Confusion,
  curves: readonly Curve[],
): string[] {
  const present = classes.filter(({ weight }) => weight > 0);
  const numRows = sum(present.map(({ weight }) => weight));
  const [commonest, second] = present.toSorted((a, b) => b.weight - a.weight);
  const numOthers = numRows - commonest.weight;
  const fewRows = !second
    ? `every row is of class ${quote(commonest.label)}`
    : numRows < FEWEST_ROWS
    ? `the scores come from only ${counted(numRows, "row")}`
    : numOthers < FEWEST_OF_CLASS
    ? `all but ${numOthers} are of class ${quote(commonest.label)}`
    : undefined;
  if (fewRows) return [`Too few rows to tell: ${fewRows}; ${MORE_ROWS}.`];

  const missed = present.filter(({ weight, precision }) =>
    weight >= FEWEST_OF_CLASS && Number.isNaN(precision)
  );
  const warnings = [
    againstCommonestClass(comparison, curves, numRows, missed.length > 0),
    missed.length > 0 &&
    `${missed.length > 1 ? "Classes" : "A class"} never predicted: ${
        quoteAll(missed.map(({ label }) => label))
      }, with ${
        counted(sum(missed.map(({ weight }) => weight)), "row")
      } here; ` +
      'fit with classWeight: "balanced", or set thresholds.',
  ];
  return warnings.filter((warning) => typeof warning === "string");
}

/** A model can beat the baseline by its classes, or by how it ranks the rows. */
function againstCommonestClass(
  { metrics, baseline }: Comparison,
  curves: readonly Curve[],
  numRows: number,
  missesClass: boolean,
): string | undefined {
  const accuracy = metrics.accuracy!, trivial = baseline.accuracy!;
  const lead = accuracy - trivial;
  const leadError = Math.sqrt(trivial * (1 - trivial) / numRows);
  // The standard error of an area under ROC by chance is that of the Mann-Whitney U.
  const mean = (term: (curve: Curve) => number): number =>
    sum(curves.map((curve) => curve.share * term(curve))) /
    sum(curves.map(({ share }) => share));
  const area = mean(({ area }) => area);
  const areaError =
    mean(({ share }) => (12 * numRows * share * (1 - share)) ** -0.5) /
    Math.sqrt(Math.max(1, curves.length - 1));
  const ranks = area - 0.5 > Math.max(0.03, SIGNIFICANT * areaError);
  const figures = `accuracy is ${scoreText(accuracy)} against ${
    scoreText(trivial)
  }`;
  if (ranks || lead > Math.max(0.01, SIGNIFICANT * leadError)) {
    // Class weights and thresholds give up accuracy on purpose, for recall.
    const findsRareClasses =
      metrics.balancedAccuracy! >= baseline.balancedAccuracy! + 0.1;
    if (lead > 0 || findsRareClasses || missesClass) return undefined;
    return `No better than the baseline at predicting the class: ${figures}, though it ranks the rows ` +
      "better than chance; use its probabilities, or set thresholds.";
  }
  if (lead > 0.1 * (1 - trivial) && area > 0.6) return unproven(numRows);
  return `No better than the baseline${
    lead > 0 ? ", beyond chance" : ""
  }: ${figures}` +
    `${
      curves.length > 0 ? `, and the area under ROC is ${scoreText(area)}` : ""
    }; ${NO_SIGNAL}.`;
}

export function regressorWarnings(
  { metrics, baseline }: Comparison,
  numRows: number,
): string[] {
  const r2 = metrics.r2!;
  if (numRows < FEWEST_ROWS || baseline.rmse === 0) {
    const cause = numRows < FEWEST_ROWS
      ? `the scores come from only ${counted(numRows, "row")}`
      : "every row has the same label";
    return [`Too few rows to tell: ${cause}; ${MORE_ROWS}.`];
  }
  // By chance, a correlation has a standard error of 1 / √n.
  if (r2 > Math.max(0.01, SIGNIFICANT ** 2 / numRows)) return [];
  if (r2 > 0.05) return [unproven(numRows)];
  return [
    `No better than the baseline${
      r2 > 0 ? ", or only slightly" : ""
    }: RMSE is ${numberText(metrics.rmse!)} ` +
    `against ${numberText(baseline.rmse!)}; ${NO_SIGNAL}.`,
  ];
}

function unproven(numRows: number): string {
  return `Too few rows to tell: on ${
    counted(numRows, "row")
  }, the lead over the baseline ` +
    `may be chance; ${MORE_ROWS}.`;
}

/**
 * Whether the error doubles from the training rows to these, and grows by half of the baseline's,
 * or by a quarter if the training rows are all but memorised.
 */
function isLargeGap(
  training: number,
  here: number,
  baseline: number,
  isAuto: boolean,
): boolean {
  // An Auto model is as large as held-out rows bear out, even if it then knows its own by heart.
  return baseline > 0 && here > 2 * training &&
    here - training > baseline * (training < here / 8 && !isAuto ? 0.25 : 0.5);
}

/** Like `training`, the `comparison` is with no weights and no thresholds. */
export function overfitWarnings(
  training: TrainingScore,
  { metrics, baseline }: Comparison,
  numRows: number,
  isAuto: boolean,
): string[] {
  if (numRows < FEWEST_ROWS) return [];
  const fix = isAuto
    ? "if these rows come from a later time or from other groups, fit with timeCol or groupCol"
    : "lower maxDepth or raise minInstancesPerNode, unless these rows are unlike the training rows";
  const warning = (name: string, there: string, here: string): string[] => [
    `Far better on its training rows: ${name} is ${there} there and ${here} here; ${fix}.`,
  ];
  if (training.rmse !== undefined) {
    const rmse = metrics.rmse!;
    // One large error can double a small sample's mean square.
    const isClear = rmse > training.rmse * (1 + 5 / Math.sqrt(numRows));
    return isClear &&
        isLargeGap(training.rmse ** 2, rmse ** 2, baseline.rmse! ** 2, isAuto)
      ? warning("RMSE", numberText(training.rmse), numberText(rmse))
      : [];
  }
  if (training.accuracy === undefined) return [];
  const accuracy = metrics.accuracy!;
  const error = Math.sqrt(
    Math.max(accuracy * (1 - accuracy), 1 / numRows) / numRows,
  );
  const isClear = training.accuracy - accuracy > (SIGNIFICANT + 1) * error;
  return isClear &&
      isLargeGap(
        1 - training.accuracy,
        1 - accuracy,
        1 - baseline.accuracy!,
        isAuto,
      )
    ? warning("accuracy", scoreText(training.accuracy), scoreText(accuracy))
    : [];
}
