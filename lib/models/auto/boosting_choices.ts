// The settings that AutoGBT tries. They suit a kind of table, by its size; docs/auto.md has the method.

import type { BoosterSettings } from "../../tree/gradient/booster.ts";
import type { Loss } from "../../tree/gradient/objectives.ts";
import type { Directions } from "../../tree/monotone.ts";
import { shortSeed } from "../../tree/training_set.ts";
import { featuresPerNode } from "../training/fit_context.ts";
import type { AutoGBTChosen, AutoGBTParams } from "./params.ts";

export type Candidate = Omit<AutoGBTChosen, "maxBins">;

/** Enough held-out rows to choose by. */
export const VALIDATION_ROWS = 3000;

/** Deep trees find interactions. Where effects mostly add up, shallow ones fit less noise. */
const DEEP_TREES = { maxLeaves: 31, stepSize: 0.06 },
  SHALLOW_TREES = { maxLeaves: 5, stepSize: 0.08 };
/** From this many rows on, shallow trees seldom win, and a second trial would cost minutes. */
const LARGE_TABLE = 100_000, LARGE_TREES = { maxLeaves: 63, stepSize: 0.12 };

/** What is given is the same in every candidate. Without early stopping, the first is used. */
export function candidatesFor(
  given: Partial<AutoGBTParams>,
  loss: Loss,
  numRows: number,
): Candidate[] {
  const maxIter = given.maxIter ?? (given.earlyStopping === false ? 200 : 1500);
  // A leaf's quantile needs a few rows on its far side.
  const tail = loss.name === "quantile"
    ? Math.min(loss.quantile, 1 - loss.quantile)
    : 0.5;
  const shared = {
    maxIter,
    maxDepth: given.maxDepth ?? 30,
    minInstancesPerNode: given.minInstancesPerNode ??
      Math.max(1, Math.round(Math.min(numRows / 15, Math.max(10, 2 / tail)))),
    regParam: given.regParam ?? 2,
    subsamplingRate: given.subsamplingRate ?? 0.8,
    featureSubsetStrategy: given.featureSubsetStrategy ?? "auto",
  };
  const shapes = numRows > LARGE_TABLE
    ? [LARGE_TREES]
    : given.maxLeaves
    ? [DEEP_TREES]
    : [DEEP_TREES, SHALLOW_TREES];
  return shapes.map(({ maxLeaves, stepSize }) => ({
    ...shared,
    maxLeaves: given.maxLeaves ?? maxLeaves,
    // Few rounds need long steps to get anywhere.
    stepSize: given.stepSize ?? Math.min(Math.max(stepSize, 5 / maxIter), 1),
  }));
}

/** A candidate in the engine's terms. */
export function settingsOf(
  candidate: Candidate,
  loss: Loss,
  monotone: Directions,
  seed: AutoGBTParams["seed"],
): BoosterSettings {
  const {
    maxLeaves,
    maxDepth,
    stepSize,
    subsamplingRate,
    featureSubsetStrategy: strategy,
  } = candidate;
  return {
    loss,
    maxLeaves,
    maxDepth,
    stepSize,
    subsamplingRate,
    monotone,
    minInstances: candidate.minInstancesPerNode,
    l2: candidate.regParam,
    featuresPerNode: featuresPerNode(
      strategy === "auto" ? 0.4 : strategy,
      monotone.length,
    ),
    seed: shortSeed(seed),
  };
}

/** The patience of early stopping, in rounds. A smaller step needs more of them to show a gain. */
export function patienceFor({ stepSize }: Candidate): number {
  return Math.min(Math.max(Math.round(2.4 / stepSize), 20), 200);
}
