/** How a row's scores become a number, or the probability of each class. */
export type Link =
  /** The one score is the number. */
  | { readonly name: "identity" }
  /** The one score is the number's logarithm. */
  | { readonly name: "log" }
  /** Each class has a score, and its probability is its share of them all. */
  | { readonly name: "shares" }
  /** The one score, times `slope`, is the log-odds of the second of two classes. */
  | { readonly name: "logit"; readonly slope: number }
  /** Each class has a score, and its probability is in proportion to e to that power. */
  | { readonly name: "softmax" };

/** Writes to `out` each class's probability for the row whose scores start at `at`. */
export function probabilitiesOf(
  link: Link,
  scores: Float64Array,
  at: number,
  out: Float64Array,
): void {
  if (link.name === "logit") {
    out[0] = 1 / (1 + Math.exp(link.slope * scores[at]));
    out[1] = 1 - out[0];
    return;
  }
  for (let k = 0; k < out.length; k++) out[k] = scores[at + k];
  if (link.name === "softmax") {
    // Less the largest, so that no power overflows.
    let largest = -Infinity;
    for (let k = 0; k < out.length; k++) largest = Math.max(largest, out[k]);
    for (let k = 0; k < out.length; k++) out[k] = Math.exp(out[k] - largest);
  }
  let total = 0;
  for (let k = 0; k < out.length; k++) total += out[k];
  // A leaf whose rows all weigh 0 favours no class.
  for (let k = 0; k < out.length; k++) {
    out[k] = total > 0 ? out[k] / total : 1 / out.length;
  }
}

/** The link of Spark's boosting, whose score for two classes is half the log-odds. */
export function sparkBoostingLink(classifies: boolean): Link {
  return classifies ? { name: "logit", slope: 2 } : { name: "identity" };
}
