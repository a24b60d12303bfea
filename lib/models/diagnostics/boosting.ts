// Where Spark's boosting learns too little.

import { sum } from "../../common/arrays.ts";
import { counted, quote } from "../../common/error.ts";
import { numberText } from "../../display/rounding.ts";
import { probabilitiesOf } from "../../tree/link.ts";
import { leavesOf } from "../../tree/node.ts";
import { classText, type Fit, shareText, squaresOf } from "./fit.ts";

/** Boosting stopped within a few trees, while the held-out loss was still falling. */
export function stoppedAtOnce({ learned, params }: Fit): string | undefined {
  const {
    validationIndicatorCol,
    validationTol = 0,
    maxIter = 1,
    stepSize = 1,
  } = params;
  const { trees: { length }, numClasses } = learned.ensemble;
  if (
    !validationIndicatorCol || validationTol === 0 ||
    length > Math.min(10, maxIter / 4)
  ) return;
  // A tree takes a share of what is left to gain, in proportion to `stepSize`. A cluster does not tell.
  if ((learned.declinedGain ?? Infinity) < 0.04 * stepSize) return;
  return `boosting stopped after ${length} of ${
    counted(maxIter, "tree")
  }, at the first that gained less than ` +
    `validationTol of ${validationTol} on the held-out rows; set validationTol: 0, or use AutoGBT${
      numClasses > 0 ? "Classifier" : "Regressor"
    }`;
}

/** With absolute loss a tree moves a prediction by at most `stepSize`, in the label's own unit. */
export function absoluteSteps(
  { learned: { ensemble }, params, mllib }: Fit,
): string | undefined {
  const { trees, numClasses } = ensemble, { stepSize = 0, labelCol } = params;
  if (
    (mllib?.loss ?? params.lossType) !== "absolute" || numClasses > 0 ||
    trees.length < 2
  ) return;
  const [first] = trees, weight = first.stats[0];
  const spread = Math.sqrt(squaresOf(ensemble, first) / weight);
  const error = Math.sqrt(
    sum(leavesOf(first).map((leaf) => squaresOf(ensemble, leaf))) / weight,
  );
  const harm = stepSize * (trees.length - 1) < 0.05 * error
    ? `learn nothing, since the first is off by about ${
      numberText(Number(error.toPrecision(2)))
    }`
    : spread > 0 && stepSize > 0.5 * spread &&
      `overshoot, since it varies by only about ${numberText(spread, 2)}`;
  if (!harm) return;
  return `with absolute loss each later tree moves column ${
    quote(labelCol)
  } by at most stepSize of ${stepSize}, ` +
    `so they ${harm}; use AutoGBTRegressor, or scale the label to vary by about 1`;
}

/** Spark's scores start near ±1 and move slowly, so a rare class's probability stays far too high. */
export function inflatedProbability(fit: Fit): string | undefined {
  const { trees, weights, link } = fit.learned.ensemble;
  // The models of `mllib` give no probabilities.
  if (link.name !== "logit" || fit.mllib) return;
  // The first tree is fitted to labels of ±1, and each root holds its tree's mean.
  const balance = trees[0].prediction,
    k = +(balance < 0),
    rate = (1 - Math.abs(balance)) / 2;
  const meanScore = sum(
    trees.map(({ prediction }, i) => prediction * weights[i]),
  );
  const typical = new Float64Array(2);
  probabilitiesOf(link, Float64Array.of(meanScore), 0, typical);
  if (!(rate > 0 && typical[k] >= 2 * rate)) return;
  return `${classText(fit, k)} is ${
    shareText(rate)
  } of the rows, but boosting gives a typical row a probability of ` +
    `${
      shareText(typical[k])
    } for it; use AutoGBTClassifier, whose probabilities start at the class's rate`;
}
