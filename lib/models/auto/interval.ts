// Conformalised quantile regression (Romano, Patterson and Candès, 2019), on a model's held-out
// errors. Two boosted ensembles learn their low and high quantiles. Both ends are then moved out by
// the one margin that covers the wanted share of the rows that those two did not see.

import { gather, rowsWhere } from "../../common/arrays.ts";
import { DendroError } from "../../common/error.ts";
import { weightedQuantile } from "../../common/quantile.ts";
import type { Run } from "../../common/run.ts";
import type { Seed } from "../../common/spark_random.ts";
import type { Interval } from "../../tree/ensemble.ts";
import { foldsOf } from "../../tree/folds.ts";
import type { AutoContext } from "./learning.ts";
import { candidatesFor, settingsOf } from "./boosting_choices.ts";
import {
  growEnsemble,
  tryCandidate,
  withNormalizedWeights,
} from "./boosting_learning.ts";

/** Enough to hold the coverage to within a point. */
const CALIBRATION_ROWS = 5000;
/** Errors have less to learn from than labels. */
const MAX_LEAVES = 6;

/** @param errors NaN for a row that was never held out. */
export async function learnInterval(
  context: AutoContext,
  errors: Float64Array,
  level: number,
  seed: Seed,
  run: Run,
): Promise<Interval> {
  const { set, problem, foldKeys: { kind, keys }, act } = context;
  const known = rowsWhere(errors.length, (row) => !Number.isNaN(errors[row]));
  const folds = foldsOf(
    { kind: kind === "marked" ? "strata" : kind, keys: gather(keys, known) },
    CALIBRATION_ROWS,
    seed,
  )
    .map(({ train, test }) => ({
      train: train.map((i) => known[i]),
      test: test.map((i) => known[i]),
    }));
  const calibration = Uint32Array.from(folds.flatMap(({ test }) => [...test]));
  const share = level * (1 + 1 / calibration.length);
  if (share > 1) {
    throw new DendroError(
      `Cannot ${act}: an interval of ${level} needs ${
        Math.ceil(level / (1 - level) - 1e-9)
      } rows to be set aside, ` +
        `and there are ${calibration.length}; add rows, or ask for a lower interval`,
    );
  }
  const rows = withNormalizedWeights(context, { ...set, labels: errors }),
    ends = [];
  for (const [i, quantile] of [(1 - level) / 2, (1 + level) / 2].entries()) {
    const loss = { name: "quantile", quantile } as const, part = run.part(i, 2);
    const [candidate] = candidatesFor(
      { maxLeaves: MAX_LEAVES },
      loss,
      known.length,
    );
    const settings = settingsOf(
      candidate,
      loss,
      context.monotone.map(() => 0),
      seed,
    );
    const { bestRounds, heldOutScores } = await tryCandidate(
      context,
      rows,
      folds,
      candidate,
      settings,
      part.between(0, 0.8),
    );
    ends.push({
      heldOutScores,
      ensemble: await growEnsemble(
        context,
        rows,
        known,
        settings,
        bestRounds,
        part.between(0.8, 1),
      ),
    });
  }
  // A range always holds its prediction, so only the end on an error's own side can miss it.
  const [low, high] = ends,
    misses = Float64Array.from(
      calibration,
      (row) =>
        errors[row] < 0
          ? low.heldOutScores[row] - errors[row]
          : errors[row] - high.heldOutScores[row],
    );
  const margin = weightedQuantile(
    misses,
    misses.map((_, i) => set.weights?.[calibration[i]] ?? 1),
    share,
  );
  return {
    level,
    lower: {
      ...low.ensemble,
      baseScores: [low.ensemble.baseScores[0] - margin],
    },
    upper: {
      ...high.ensemble,
      baseScores: [high.ensemble.baseScores[0] + margin],
    },
    isNonNegative: problem.training.labels.every((label) => label >= 0),
  };
}
