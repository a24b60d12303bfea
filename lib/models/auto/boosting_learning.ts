// How an AutoGBT is learnt: each candidate is tried on rows set aside, and the best is fitted on all.

import { argMax, sum } from "../../common/arrays.ts";
import { DendroError, quote } from "../../common/error.ts";
import { Notices } from "../../common/notice.ts";
import type { Run } from "../../common/run.ts";
import { CRITERIA } from "../../tree/criterion.ts";
import { additiveEnsemble, type Ensemble } from "../../tree/ensemble.ts";
import { allRows, type Fold, foldsOf } from "../../tree/folds.ts";
import type { BoosterSettings } from "../../tree/gradient/booster.ts";
import {
  hasLogLink,
  type Loss,
  objectiveOf,
} from "../../tree/gradient/objectives.ts";
import type { Checkpoint } from "../../tree/learners/checkpoint.ts";
import {
  type BoostingSet,
  growGradientBoosted,
  type Trial,
  tryBoosting,
} from "../../tree/learners/gradient_boosting.ts";
import { edgesUsedBy } from "../../tree/training_set.ts";
import { withCheckpoint } from "../training/checkpoints.ts";
import type { AutoContext, AutoFit } from "./learning.ts";
import {
  type Candidate,
  candidatesFor,
  patienceFor,
  settingsOf,
  VALIDATION_ROWS,
} from "./boosting_choices.ts";
import type { AutoGBTParams, AutoGBTRegressorParams } from "./params.ts";

type Params = AutoGBTParams & Partial<AutoGBTRegressorParams>;

/** Only for the progress bar, which cannot know when a trial will end. */
const USUAL_ROUNDS = 300;
/** The fit on all rows gets this many times the rounds that were best on fewer. */
const REFIT_FACTOR = 1.1;

export function learnAutoBoosted(
  context: AutoContext,
  params: Params,
  run: Run,
): Promise<AutoFit> {
  const { problem, set, monotone, maxBins } = context,
    { numRows } = set.table,
    { earlyStopping, interval, seed } = params;
  const loss = checkedLoss(context, params),
    rows = withNormalizedWeights(context, set);
  const all = candidatesFor(params, loss, numRows),
    candidates = earlyStopping ? all : all.slice(0, 1);
  const folds = earlyStopping || interval
    ? foldsOf(context.foldKeys, VALIDATION_ROWS, seed)
    : [];
  const trialsProgress = folds.length > 0
    ? 1 - 1 / (1 + folds.length * candidates.length)
    : 0;

  /** The best candidate's index, its rounds and, for an interval, its held-out scores: one array, as a checkpoint holds. */
  const choose = async (): Promise<Float64Array> => {
    if (folds.length === 0) return Float64Array.of(0, candidates[0].maxIter);
    const trials = [];
    for (const [i, candidate] of candidates.entries()) {
      const part = run.between(0, trialsProgress).part(i, candidates.length);
      trials.push(
        await tryCandidate(
          context,
          rows,
          folds,
          candidate,
          settingsOf(candidate, loss, monotone, seed),
          part,
          earlyStopping,
        ),
      );
    }
    const best = argMax(
      trials.map(({ losses, bestRounds }) => -losses[bestRounds - 1]),
    );
    const { bestRounds, heldOutScores } = trials[best],
      { maxIter } = candidates[best];
    const choice = new Float64Array(2 + (interval ? numRows : 0));
    choice.set([
      best,
      earlyStopping
        ? Math.min(Math.round(REFIT_FACTOR * bestRounds), maxIter)
        : maxIter,
    ]);
    if (interval) choice.set(heldOutScores, 2);
    return choice;
  };

  // The choice has a checkpoint of its own, which stays until the trees are done.
  const trialKey = {
    candidates,
    loss,
    monotone,
    seed,
    earlyStopping,
    interval,
    folds: folds.map(({ test }) => [test.length, sum(test)]),
  };
  return withCheckpoint(
    params,
    set,
    trialKey,
    run.withNotices(Notices.muted()),
    async (choiceCheckpoint) => {
      const choice = choiceCheckpoint?.saved[0] ?? await choose();
      await choiceCheckpoint?.save([choice]);
      const chosen = { ...candidates[choice[0]], maxIter: choice[1], maxBins };
      const settings = settingsOf(chosen, loss, monotone, seed);
      const ensemble = await withCheckpoint(
        params,
        set,
        { ...settings, rounds: chosen.maxIter },
        run,
        (checkpoint) =>
          growEnsemble(
            context,
            rows,
            allRows(numRows),
            settings,
            chosen.maxIter,
            run.between(trialsProgress, 1),
            checkpoint,
          ),
      );
      const heldOutErrors = interval ? set.labels.map(() => NaN) : undefined;
      for (
        const row of heldOutErrors ? folds.flatMap(({ test }) => [...test]) : []
      ) {
        heldOutErrors![row] = set.labels[row] -
          (hasLogLink(loss) ? Math.exp(choice[2 + row]) : choice[2 + row]);
      }
      return {
        ensemble: {
          ...ensemble,
          numClasses: problem.classes.length,
          baseScores: ensemble.baseScores.map((score) =>
            score + set.labelOrigin
          ),
        },
        edges: edgesUsedBy(set, ensemble.trees),
        chosen,
        heldOutErrors,
      };
    },
  );
}

/** Boosts on the folds until that stops helping, or else for all of the candidate's rounds. */
export function tryCandidate(
  { executor }: AutoContext,
  rows: BoostingSet,
  folds: readonly Fold[],
  candidate: Candidate,
  settings: BoosterSettings,
  run: Run,
  stopsEarly = true,
): Promise<Trial> {
  executor.track(run, folds.length * Math.min(candidate.maxIter, USUAL_ROUNDS));
  const patience = stopsEarly ? patienceFor(candidate) : Infinity;
  return tryBoosting(executor, rows, folds, settings, {
    maxRounds: candidate.maxIter,
    patience,
  });
}

export async function growEnsemble(
  { executor, problem }: AutoContext,
  rows: BoostingSet,
  train: Uint32Array,
  settings: BoosterSettings,
  numRounds: number,
  run: Run,
  checkpoint?: Checkpoint,
): Promise<Ensemble> {
  executor.track(run, numRounds);
  const { trees, baseScores } = await growGradientBoosted(
    executor,
    rows,
    train,
    settings,
    numRounds,
    checkpoint,
  );
  return additiveEnsemble({
    kind: "boosted",
    criterion: CRITERIA.variance,
    numClasses: 0,
    numFeatures: problem.arities.length,
    trees,
    weights: trees.map(() => settings.stepSize),
  }, { link: objectiveOf(settings.loss).link, baseScores });
}

/** Weights that average 1, so that their unit does not change the strength of L2. */
export function withNormalizedWeights(
  { executor, set }: AutoContext,
  rows: BoostingSet,
): BoostingSet {
  if (!rows.weights) return rows;
  const mean = set.totalWeight / set.table.numRows;
  return {
    ...rows,
    weights: executor.workspace.copy(
      Float64Array,
      rows.weights.map((weight) => weight / mean),
    ),
  };
}

/** @param meanLabel Scales the derivatives of the loss `"poisson"`, and changes no loss. */
export function lossOf(
  { lossType, quantile = 0.5 }: Partial<AutoGBTRegressorParams>,
  numClasses: number,
  meanLabel = 1,
): Loss {
  if (!lossType) {
    return numClasses === 2
      ? { name: "logistic" }
      : { name: "softmax", numClasses };
  }
  if (lossType === "quantile") return { name: lossType, quantile };
  return lossType === "poisson"
    ? { name: lossType, meanLabel }
    : { name: lossType };
}

function checkedLoss(
  { problem: { classes, training: { labels, rows } }, act }: AutoContext,
  params: Params,
): Loss {
  const { labelCol, lossType, quantile } = params;
  const refusal = (why: string) => new DendroError(`Cannot ${act}: ${why}`);
  if (classes.length === 1) {
    throw refusal(
      `column ${quote(labelCol)} has only the class ${
        quote(classes[0])
      }; add rows of another`,
    );
  }
  if (quantile !== undefined && lossType !== "quantile") {
    throw refusal(
      `quantile is ${quantile}, but lossType is ${
        quote(lossType)
      }; set lossType to "quantile", or leave quantile out`,
    );
  }
  const loss = lossOf(params, classes.length, sum(labels) / labels.length);
  const negative = hasLogLink(loss)
    ? labels.findIndex((label) => label < 0)
    : -1;
  if (negative < 0) return loss;
  throw refusal(
    `row ${(rows?.[negative] ?? negative) + 1} of column ${
      quote(labelCol)
    } holds ${labels[negative]}, ` +
      `and the loss ${
        quote(lossType)
      } takes labels from 0 up; correct the label, or use another loss`,
  );
}
