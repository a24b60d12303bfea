import { type Link, sparkBoostingLink } from "./link.ts";

/** Labelled rows and their scores so far. */
export interface ScoredRows {
  /** Class numbers, or quantities. */
  readonly labels: Float64Array;
  readonly weights: Float64Array | undefined;
  /** Laid out as [row][output]. */
  readonly scores: Float64Array;
}

/** What boosting minimises. */
export interface Objective {
  readonly link: Link;
  /** The loss of the row whose scores start at `at`. */
  loss(label: number, scores: Float64Array, at: number): number;
}

/** One of Spark's. Its trees are regression trees, and a leaf's value is its rows' mean. */
export interface FirstOrderObjective extends Objective {
  /** A label as `loss` and `residual` take it, and as the first tree is fitted to it. */
  target(label: number): number;
  /** What each later tree is fitted to: the negative gradient, or pseudo-residual. */
  residual(target: number, score: number): number;
}

export type SparkLoss = "squared" | "absolute" | "logistic";

const SPARK_LOSSES: Readonly<
  Record<SparkLoss, Pick<FirstOrderObjective, "residual" | "loss">>
> = {
  squared: {
    residual: (y, score) => 2 * (y - score),
    loss: (y, scores, at) => (y - scores[at]) * (y - scores[at]),
  },
  absolute: {
    residual: (y, score) => y - score < 0 ? -1 : 1,
    loss: (y, scores, at) => Math.abs(y - scores[at]),
  },
  logistic: {
    residual: (y, score) => 4 * y / (1 + Math.exp(2 * y * score)),
    loss: (y, scores, at) => 2 * softplus(-2 * y * scores[at]),
  },
};

/** Whatever the loss, Spark takes the classes 0 and 1 as -1 and +1. */
export function sparkObjective(
  loss: SparkLoss,
  classifies: boolean,
): FirstOrderObjective {
  return {
    ...SPARK_LOSSES[loss],
    link: sparkBoostingLink(classifies),
    target: classifies ? (label) => 2 * label - 1 : (label) => label,
  };
}

/** ln(1 + eˣ), arranged so that eˣ cannot overflow. */
export function softplus(x: number): number {
  return Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));
}

/** The weighted mean loss. */
export function meanLoss(
  objective: Pick<Objective, "loss">,
  { labels, weights, scores }: ScoredRows,
): number {
  const numOutputs = scores.length / labels.length;
  let loss = 0, total = 0;
  for (let row = 0; row < labels.length; row++) {
    const weight = weights ? weights[row] : 1;
    loss += objective.loss(labels[row], scores, row * numOutputs) * weight;
    total += weight;
  }
  return loss / total;
}
