// With many categories, lining them up by their mean label finds a large gain in pure noise. So the
// means are shrunk toward the node's by empirical Bayes (a random-effects model, fitted by the
// method of moments), and a cut is credited only with the share of its gain that is left.

import { range } from "../../common/arrays.ts";

/** A node's rows by category. Labels are taken less the node's mean; classes are one-hot. */
export interface CategorySums {
  readonly counts: readonly number[];
  readonly weights: readonly number[];
  /** For each output, the weighted sum of labels in each category. */
  readonly sums: readonly (readonly number[])[];
  /** Σw²y² / Σw, over all outputs: what a category's sum² / weight would be by chance. */
  readonly noise: number;
  /** Σw² / Σw, which is 1 for unweighted rows. */
  readonly rowWeight: number;
}

/** An order in which to cut categories, and the share of its gain that each cut is credited with. */
export interface CategoryRanking {
  readonly order: readonly number[];
  readonly credits?: readonly number[];
}

/** By this many standard errors the categories must differ more than chance would have them. */
const MARGIN = 3;
/** With fewer rows, one outlier would make a category stand out. */
const LEAST_ROWS_TO_STAND_OUT = 10;

/** How much of each category's mean to believe, from 0 to 1. */
export function reliabilitiesOf(
  { counts, weights, sums, noise, rowWeight }: CategorySums,
): number[] {
  const explained = weights.map((weight, c) =>
    weight > 0
      ? sums.reduce((total, sum) => total + sum[c] ** 2, 0) / weight
      : 0
  );
  let between = 0, total = 0, squares = 0, freedom = -1;
  weights.forEach((weight, c) => {
    between += explained[c];
    total += weight;
    squares += weight * weight;
    freedom += +(weight > 0);
  });
  // The weight that is left for telling a category's mean from its rows' own noise.
  const repeats = total - squares / total - freedom * rowWeight;
  const error = noise * Math.sqrt(2 * freedom * repeats / total);
  const excess = between - freedom * noise;
  // The non-negative garrote: nothing up to the margin, and nearly all of a clear excess.
  const signal = repeats > rowWeight && excess > MARGIN * error
    ? (excess - (MARGIN * error) ** 2 / excess) / repeats
    : 0;
  const within = Math.max(0, noise - rowWeight * signal);
  // One category may stand out among many that do not: beyond the largest that chance would give.
  const byChance = 2 * Math.log(freedom + 2) * noise;
  return weights.map((weight, c) =>
    Math.max(
      signal > 0 && weight > 0
        ? weight * signal / (weight * signal + within)
        : 0,
      counts[c] >= LEAST_ROWS_TO_STAND_OUT && explained[c] > byChance
        ? 1 - byChance / explained[c]
        : 0,
    )
  );
}

/** The categories by their shrunk means of one output, with the empty ones last. */
export function shrunkRanking(
  { weights, sums }: CategorySums,
  reliabilities: readonly number[],
  output: number,
): CategoryRanking {
  const all = range(weights.length),
    present = all.filter((c) => weights[c] > 0);
  const means = sums[output].map((sum, c) =>
    reliabilities[c] * sum / weights[c]
  );
  present.sort((a, b) => means[a] - means[b]);
  const total = present.reduce((weight, c) => weight + weights[c], 0);
  const products = present.map(() => 0),
    squares = present.map(() => 0);
  for (const sum of sums) {
    const shrunkMean = present.reduce((s, c) =>
      s + reliabilities[c] * sum[c], 0) / total;
    let raw = 0, shrunk = 0;
    present.forEach((c, i) => {
      raw += sum[c];
      shrunk += reliabilities[c] * sum[c] - shrunkMean * weights[c];
      products[i] += raw * shrunk;
      squares[i] += raw * raw;
    });
  }
  return {
    order: present.concat(all.filter((c) => !(weights[c] > 0))),
    credits: products.map((product, i) =>
      Math.min(Math.max(product / squares[i] || 0, 0), 1)
    ),
  };
}
