// Whether a class's residuals still depend on a feature, by the best single split of them.

import { countBelow, range, sum } from "../../common/arrays.ts";
import { usedFeatures } from "../../tree/ensemble.ts";
import type { LearnedTrees } from "../learned.ts";
import type { TrainingSample } from "./sample.ts";

/** What a split must show. */
export interface Evidence {
  /** Its gain, in standard errors. The best of many cuts of noise reaches about 3. */
  readonly z: number;
  /** The share of the rows on its smaller side. */
  readonly sideShare: number;
  /** The share of the class's weight that the model expects on the wrong side of it. */
  readonly misplaced: number;
}

/** Whether some split that the model lacks would tell more about class `k`. */
export function missesSplit(
  sample: TrainingSample,
  { ensemble, inputs }: LearnedTrees,
  k: number,
  least: Evidence,
): boolean {
  const { labels } = sample, rows = range(labels.length);
  const weights = sample.weights ?? new Float64Array(rows.length).fill(1);
  const raw = sample.residuals(ensemble, rows, k), total = sum(weights);
  const mean = sum(weights.map((weight, i) => weight * raw[i])) / total;
  const residuals = weights.map((weight, i) => weight * (raw[i] - mean));
  const leastGain = least.z ** 2 * sum(residuals.map((r) => r * r));
  const leastExcess = least.misplaced *
    sum(weights.filter((_, i) => labels[i] === k));
  // The features that matter most are those of the splits that were kept, if any were.
  const used = new Set(usedFeatures(ensemble));
  return sample.features(ensemble).filter((feature) =>
    used.size === 0 || used.has(feature)
  ).some((feature) => {
    const arity = inputs.slots[feature]?.numCategories;
    const thresholds = sample.edges.get(feature)?.thresholds ?? [];
    const values = sample.column(feature),
      numBins = arity ?? thresholds.length + 1;
    const binSums = new Float64Array(numBins), binWeights = binSums.slice();
    for (let i = 0; i < rows.length; i++) {
      const value = values[i];
      if (Number.isNaN(value)) continue;
      const bin = arity ? value : countBelow(thresholds, value);
      binSums[bin] += residuals[i];
      binWeights[bin] += weights[i];
    }
    // A number is cut at each threshold; a category is set against all others.
    let excess = 0, share = 0;
    return binSums.some((binSum, bin) => {
      excess = (arity ? 0 : excess) + binSum;
      share = (arity ? 0 : share) + binWeights[bin] / total;
      return Math.min(share, 1 - share) > least.sideShare &&
        Math.abs(excess) >= leastExcess &&
        excess ** 2 > leastGain * share * (1 - share);
    });
  });
}
