/** What boosting makes smaller. */
export type Loss = "squared" | "absolute" | "logistic";

/** The logistic loss takes the classes 0 and 1 as -1 and +1. */
export function signedLabel(label: number): number {
  return 2 * label - 1;
}

/** What the next tree is fitted to: the loss's slope at `score`, negated. */
export function residualOf(loss: Loss, label: number, score: number): number {
  if (loss === "squared") return 2 * (label - score);
  if (loss === "absolute") return label - score < 0 ? -1 : 1;
  return 4 * label / (1 + Math.exp(2 * label * score));
}

function errorOf(loss: Loss, label: number, score: number): number {
  if (loss === "squared") return (label - score) * (label - score);
  if (loss === "absolute") return Math.abs(label - score);
  const margin = -2 * label * score;
  // ln(1 + eˣ), arranged so that eˣ cannot overflow.
  return 2 * (Math.max(margin, 0) + Math.log1p(Math.exp(-Math.abs(margin))));
}

export function meanError(
  loss: Loss,
  labels: Float64Array,
  weights: Float64Array | undefined,
  scores: Float64Array,
): number {
  let error = 0, total = 0;
  for (let row = 0; row < labels.length; row++) {
    const weight = weights ? weights[row] : 1;
    error += errorOf(loss, labels[row], scores[row]) * weight;
    total += weight;
  }
  return error / total;
}
