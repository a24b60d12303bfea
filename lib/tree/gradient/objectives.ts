// The losses of second-order boosting. Each has its own loop over the rows, since one loop that
// called them all would be several times slower.

import { range } from "../../common/arrays.ts";
import { weightedQuantile } from "../../common/quantile.ts";
import { probabilitiesOf } from "../link.ts";
import { type Objective, type ScoredRows, softplus } from "../objective.ts";
import { quickExp } from "./quick_exp.ts";

/** An objective as plain data, which is how it is saved and reaches other threads. */
export type Loss =
  | { readonly name: "squared" | "absolute" | "huber" | "logistic" }
  | { readonly name: "quantile"; readonly quantile: number }
  /** Derivatives are divided by the mean label, so that L2 is as strong at any scale. */
  | { readonly name: "poisson"; readonly meanLabel: number }
  | { readonly name: "softmax"; readonly numClasses: number };

export interface SecondOrderObjective extends Objective {
  readonly numOutputs: number;
  /** The best constant scores for these labels. It may reorder both arrays. */
  baseScores(labels: Float64Array, weights: Float64Array): number[];
  /** Writes the unweighted gradient and hessian of each of `rows`, laid out as [output][row][2]. */
  computeGradients(
    scored: ScoredRows,
    rows: Uint32Array,
    out: Float64Array,
    spread: number,
  ): void;
  /** For a loss that adapts to the size of the residuals: the round's `spread`, from some of them. It may reorder them. */
  spreadOf?(residuals: Float64Array): number;
  /** A leaf's value from its rows' residuals, where the hessian says nothing. It may reorder both arrays. */
  leafValue?(
    residuals: Float64Array,
    weights: Float64Array,
    spread: number,
  ): number;
}

export function objectiveOf(loss: Loss): SecondOrderObjective {
  switch (loss.name) {
    case "squared":
      return SQUARED;
    case "absolute":
      return ABSOLUTE;
    case "quantile":
      return pinball(loss.quantile);
    case "huber":
      return HUBER;
    case "poisson":
      return poisson(loss.meanLabel);
    case "logistic":
      return LOGISTIC;
    case "softmax":
      return softmax(loss.numClasses);
  }
}

/** Whether scores are logarithms, so that labels have a true 0 and none lies below it. */
export function hasLogLink(loss: Loss): boolean {
  return objectiveOf(loss).link.name === "log";
}

/** Keeps the logarithm of a rate finite if no row has the class, or every count is 0. */
const LEAST_RATE = 1e-12;

function meanOf(
  values: Float64Array,
  weights: Float64Array,
  term = (value: number): number => value,
): number {
  let total = 0, weight = 0;
  for (let i = 0; i < values.length; i++) {
    total += term(values[i]) * weights[i];
    weight += weights[i];
  }
  return total / weight;
}

function logShare(
  labels: Float64Array,
  weights: Float64Array,
  label: number,
): number {
  return Math.log(
    Math.max(
      meanOf(labels, weights, (other) => +(other === label)),
      LEAST_RATE,
    ),
  );
}

const SQUARED: SecondOrderObjective = {
  link: { name: "identity" },
  numOutputs: 1,
  loss: (label, scores, at) => (label - scores[at]) ** 2,
  baseScores: (
    labels,
    weights,
  ) => [labels[0] + meanOf(labels, weights, (label) => label - labels[0])],
  computeGradients({ labels, scores }, rows, out) {
    for (let i = 0; i < rows.length; i++) {
      out[2 * i] = scores[rows[i]] - labels[rows[i]];
      out[2 * i + 1] = 1;
    }
  },
};

function pinball(quantile: number): SecondOrderObjective {
  return {
    ...SQUARED,
    loss: (label, scores, at) =>
      (label - scores[at]) * (label > scores[at] ? quantile : quantile - 1),
    baseScores: (
      labels,
      weights,
    ) => [weightedQuantile(labels, weights, quantile)],
    computeGradients({ labels, scores }, rows, out) {
      for (let i = 0; i < rows.length; i++) {
        const residual = labels[rows[i]] - scores[rows[i]];
        out[2 * i] = +(residual < 0) * (1 - quantile) -
          +(residual > 0) * quantile;
        out[2 * i + 1] = 1;
      }
    },
    leafValue: (residuals, weights) =>
      weightedQuantile(residuals, weights, quantile),
  };
}

const ABSOLUTE: SecondOrderObjective = {
  ...pinball(0.5),
  loss: (label, scores, at) => Math.abs(label - scores[at]),
};

/** For normal errors, this many median absolute residuals is Huber's 1.345 standard deviations. */
const HUBER_WIDTH = 2;

/**
 * Friedman's M-regression (2001). The width of the squared part follows the residuals from round
 * to round, so rounds are compared by their absolute error.
 */
const HUBER: SecondOrderObjective = {
  ...ABSOLUTE,
  spreadOf: (residuals) =>
    // Where most labels equal the base score, the median of all would be 0.
    HUBER_WIDTH *
      weightedQuantile(
        residuals.map(Math.abs),
        residuals.map((residual) => +(residual !== 0)),
        0.5,
      ) ||
    Infinity,
  computeGradients({ labels, scores }, rows, out, width) {
    for (let i = 0; i < rows.length; i++) {
      out[2 * i] = clip(scores[rows[i]] - labels[rows[i]], width);
      out[2 * i + 1] = 1;
    }
  },
  leafValue(residuals, weights, width) {
    const median = weightedQuantile(residuals, weights, 0.5);
    return median +
      meanOf(residuals, weights, (residual) => clip(residual - median, width));
  },
};

function clip(residual: number, width: number): number {
  return Math.max(-width, Math.min(residual, width));
}

/** Newton's step overshoots where a rate is far too low. As LightGBM does, it is cut by this factor. */
const POISSON_DAMPING = Math.exp(0.7);

function poisson(meanLabel: number): SecondOrderObjective {
  const unit = meanLabel || 1;
  return {
    link: { name: "log" },
    numOutputs: 1,
    // The deviance.
    loss: (label, scores, at) =>
      2 *
      ((label > 0 ? label * (Math.log(label) - scores[at]) : 0) - label +
        Math.exp(scores[at])),
    baseScores: (
      labels,
      weights,
    ) => [Math.log(Math.max(meanOf(labels, weights), LEAST_RATE * unit))],
    computeGradients({ labels, scores }, rows, out) {
      for (let i = 0; i < rows.length; i++) {
        const rate = Math.exp(scores[rows[i]]);
        out[2 * i] = (rate - labels[rows[i]]) / unit;
        out[2 * i + 1] = rate * POISSON_DAMPING / unit;
      }
    },
  };
}

const LOGISTIC: SecondOrderObjective = {
  link: { name: "logit", slope: 1 },
  numOutputs: 1,
  loss: (label, scores, at) => softplus((1 - 2 * label) * scores[at]),
  baseScores: (
    labels,
    weights,
  ) => [logShare(labels, weights, 1) - logShare(labels, weights, 0)],
  computeGradients({ labels, scores }, rows, out) {
    for (let i = 0; i < rows.length; i++) {
      const probability = 1 / (1 + quickExp(-scores[rows[i]]));
      out[2 * i] = probability - labels[rows[i]];
      out[2 * i + 1] = probability * (1 - probability);
    }
  },
};

function softmax(numClasses: number): SecondOrderObjective {
  const link = { name: "softmax" } as const,
    probabilities = new Float64Array(numClasses);
  // Friedman's factor: the scores have one degree of freedom fewer than there are classes.
  const redundancy = numClasses / (numClasses - 1);
  return {
    link,
    numOutputs: numClasses,
    loss(label, scores, at) {
      probabilitiesOf(link, scores, at, probabilities);
      return -Math.log(Math.max(probabilities[label], Number.MIN_VALUE));
    },
    baseScores: (labels, weights) =>
      range(numClasses).map((k) => logShare(labels, weights, k)),
    computeGradients({ labels, scores }, rows, out) {
      for (let i = 0; i < rows.length; i++) {
        const first = rows[i] * numClasses,
          ofLabel = scores[first + labels[rows[i]]];
        let total = 0;
        for (let k = 0; k < numClasses; k++) {
          total += probabilities[k] = quickExp(scores[first + k] - ofLabel);
        }
        for (let k = 0; k < numClasses; k++) {
          const at = 2 * (k * rows.length + i),
            probability = probabilities[k] / total;
          out[at] = probability - +(labels[rows[i]] === k);
          out[at + 1] = redundancy * probability * (1 - probability);
        }
      }
    },
  };
}
