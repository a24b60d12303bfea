// Second-order boosting: trial runs on folds, which say how many rounds to grow, and the run that is kept.

import { gather, range, sum } from "../../common/arrays.ts";
import { spreadRows } from "../../common/sampling.ts";
import type { Fold } from "../folds.ts";
import {
  Booster,
  type BoosterBuffers,
  type BoosterSettings,
  type BoosterState,
  stripesOf,
} from "../gradient/booster.ts";
import { allocateGradientHistogram } from "../gradient/gradient_histogram.ts";
import { objectiveOf } from "../gradient/objectives.ts";
import {
  allocateRowBuffers,
  allocateRowSet,
  STRIPE_ROWS,
} from "../gradient/row_passes.ts";
import { unpackGradientTree } from "../gradient/unpack.ts";
import type { PackedTree } from "../growth/packed_tree.ts";
import type { TreeNode } from "../node.ts";
import { treeSeed } from "../random.ts";
import { type Span, type ThreadContext, workerTask } from "../threads/batch.ts";
import type { Executor } from "../threads/executor.ts";
import { openBoard } from "../threads/stripes.ts";
import type { TrainingSet } from "../training_set.ts";
import type { Checkpoint } from "./checkpoint.ts";

/** The rows to boost on. */
export type BoostingSet = Pick<TrainingSet, "table" | "labels" | "weights">;

export interface Stopping {
  readonly maxRounds: number;
  /** How many rounds without a new best end the trial. */
  readonly patience: number;
}

/** What boosting on folds has shown. */
export interface Trial {
  /** The mean held-out loss after each round. */
  readonly losses: readonly number[];
  readonly bestRounds: number;
  /** Each held-out row's scores at the end of the batch that has the best round (with no patience, the last batch), laid out as [row][output]. */
  readonly heldOutScores: Float64Array;
}

/** Rounds between looks at the losses. Fixed, so that threads cannot change where a trial ends. */
const ROUNDS_PER_BATCH = 10;
/** A loss that falls by less than this share of the first has not improved. */
const TOLERANCE = 1e-5;

/** Boosts on all folds in step, until their pooled held-out loss stops falling. */
export function tryBoosting(
  executor: Executor,
  set: BoostingSet,
  folds: readonly Fold[],
  settings: BoosterSettings,
  { maxRounds, patience }: Stopping,
): Promise<Trial> {
  return executor.workspace.scope(async () => {
    const { context } = prepare(executor, set, folds, settings);
    const testWeight = sum(
      folds.map(({ test }) =>
        set.weights ? sum(gather(set.weights, test)) : test.length
      ),
    );
    const losses: number[] = [];
    const { numOutputs } = objectiveOf(settings.loss);
    const heldOutScores = new Float64Array(set.labels.length * numOutputs);
    let best = 0;
    while (losses.length < maxRounds && losses.length - best <= patience) {
      const start = losses.length,
        end = Math.min(start + ROUNDS_PER_BATCH, maxRounds);
      const results = await boostFolds(executor, {
        ...context,
        start,
        end,
        keepsTrees: false,
      });
      for (let round = start; round < end; round++) {
        losses.push(
          sum(results.map((result) => result.losses[round - start])) /
            testWeight,
        );
        if (losses[round] < losses[best] - TOLERANCE * losses[0]) best = round;
      }
      if (best < start && patience < Infinity) continue;
      for (const { test, scores } of context.states) {
        for (const row of test) {
          for (let at = row * numOutputs; at < (row + 1) * numOutputs; at++) {
            heldOutScores[at] = scores[at];
          }
        }
      }
    }
    return { losses, bestRounds: best + 1, heldOutScores };
  });
}

/** Grows `numRounds` rounds on the rows `train`. The trees take the outputs in turn. */
export function growGradientBoosted(
  executor: Executor,
  set: BoostingSet,
  train: Uint32Array,
  settings: BoosterSettings,
  numRounds: number,
  checkpoint?: Checkpoint,
): Promise<{ trees: TreeNode[]; baseScores: number[] }> {
  return executor.workspace.scope(async () => {
    const { context, baseScores: [baseScores] } = prepare(executor, set, [{
      train,
      test: new Uint32Array(),
    }], settings);
    const numOutputs = baseScores.length, saved = checkpoint?.saved ?? [];
    const packedTrees = saved.slice(
      0,
      saved.length - saved.length % numOutputs,
    );
    const booster = new Booster(
      context.states[0],
      context.workBuffers[0],
      executor.thread.kernels,
    );
    for (const [i, tree] of packedTrees.entries()) {
      booster.replay(tree, i % numOutputs);
      await executor.yieldToEventLoop();
    }
    for (let start = packedTrees.length / numOutputs; start < numRounds;) {
      const end = Math.min(
        start + (checkpoint?.interval ?? Infinity),
        numRounds,
      );
      const [{ trees }] = await boostFolds(executor, {
        ...context,
        start,
        end,
        keepsTrees: true,
      });
      for (const tree of trees) packedTrees.push(tree);
      if ((start = end) < numRounds) await checkpoint?.save(packedTrees);
    }
    return {
      trees: packedTrees.map((packed) =>
        unpackGradientTree(packed, set.table.binning)
      ),
      baseScores,
    };
  });
}

interface Context {
  readonly states: readonly BoosterState[];
  /** One for each thread that has a fold to work on. With one fold, all threads share one. */
  readonly workBuffers: readonly BoosterBuffers[];
}

type Rounds = Context & Span & { readonly keepsTrees: boolean };
type Outcome = { trees: PackedTree[]; losses: number[] };

/** With fewer histograms than leaves, more nodes are summed from their rows. */
const HISTOGRAM_BYTES = 64 << 20;
const SAMPLE_ROWS = 2000;

function prepare(
  { workspace, size }: Executor,
  { table, labels, weights }: BoostingSet,
  folds: readonly Fold[],
  settings: BoosterSettings,
): { context: Context; baseScores: number[][] } {
  const objective = objectiveOf(settings.loss), { numOutputs } = objective;
  const baseScores = folds.map(({ train }) =>
    objective.baseScores(
      gather(labels, train),
      weights ? gather(weights, train) : new Float64Array(train.length).fill(1),
    )
  );
  const shared = {
    table,
    weights,
    labels: workspace.copy(Float64Array, labels),
  };
  const states = folds.map(({ train, test }, fold) => {
    const scores = workspace.allocate(Float64Array, labels.length * numOutputs);
    for (let at = 0; at < scores.length; at++) {
      scores[at] = baseScores[fold][at % numOutputs];
    }
    return {
      ...shared,
      settings: { ...settings, seed: treeSeed(settings.seed, fold) },
      train: allocateRowSet(workspace, table.numRows, train),
      sample: spreadRows(train.length, SAMPLE_ROWS).map((i) => train[i]),
      test: workspace.copy(Uint32Array, test),
      scores,
    };
  });
  const numThreads = folds.length > 1
    ? 1
    : Math.max(1, Math.min(size, Math.floor(table.numRows / STRIPE_ROWS)));
  const workBuffers = range(Math.min(size, folds.length)).map(
    (): BoosterBuffers => {
      const allocate = () =>
          allocateGradientHistogram(workspace, table.binning),
        first = allocate();
      const numMore = Math.min(
        settings.maxLeaves,
        Math.floor(HISTOGRAM_BYTES / first.byteLength),
      );
      return {
        histograms: [first, ...range(numMore).map(allocate)],
        ...allocateRowBuffers(
          workspace,
          table,
          numOutputs,
          settings.maxLeaves,
          numThreads,
        ),
      };
    },
  );
  return { context: { states, workBuffers }, baseScores };
}

/** Takes each fold through a span of rounds. */
async function boostFolds(
  executor: Executor,
  rounds: Rounds,
): Promise<Outcome[]> {
  const { states, workBuffers } = rounds,
    numThreads = workBuffers[0].scratches.length;
  workBuffers.forEach(({ board }) => openBoard(board));
  const parts = states.flatMap((_, fold) =>
    range(numThreads).map((rank) => ({ fold, rank }))
  );
  return (await executor.map(BOOST_ROUNDS, rounds, parts)).filter((outcome) =>
    outcome !== undefined
  );
}

export const BOOST_ROUNDS = workerTask("boostRounds", boostRounds);

/** Leads one fold, or with a `rank` above 0 helps with it. */
function* boostRounds(
  { states, workBuffers, start, end, keepsTrees }: Rounds,
  { fold, rank }: { fold: number; rank: number },
  { index, kernels }: ThreadContext,
): Generator<number, Outcome | void> {
  const buffers = workBuffers[states.length > 1 ? index : 0];
  if (rank > 0) {
    return yield* stripesOf(states[fold], buffers, kernels, rank).help();
  }
  const booster = new Booster(states[fold], buffers, kernels),
    trees = [],
    losses = [];
  for (let round = start; round < end; round++) {
    const grown = yield* booster.grow(round);
    if (keepsTrees) trees.push(...grown);
    losses.push(booster.testLoss());
    yield 1;
  }
  booster.stripes.finish();
  return { trees, losses };
}
