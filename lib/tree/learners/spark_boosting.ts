import type { Run } from "../../common/run.ts";
import { binMatrix } from "../bins/bin_table.ts";
import type { ValueCheck } from "../bins/binning.ts";
import type { Checkpoint } from "./checkpoint.ts";
import { type Unpacking, unpackTree } from "../exact/unpack.ts";
import type { PackedTree } from "../growth/packed_tree.ts";
import { meanLoss, type SparkLoss, sparkObjective } from "../objective.ts";
import { withOrigin } from "../label_scale.ts";
import type { LeafNode, TreeNode } from "../node.ts";
import {
  flattenTrees,
  SCORE_ROWS,
  type Scoring,
} from "../scoring/flat_ensemble.ts";
import { Scorer } from "../scoring/scorer.ts";
import { treeGrower } from "./single_tree.ts";
import {
  type Span,
  spansOf,
  type ThreadContext,
  workerTask,
} from "../threads/batch.ts";
import type { Executor } from "../threads/executor.ts";
import {
  boundOf,
  type Examples,
  PICTURE_DEPTH,
  rulesFor,
  type TrainingSet,
  type TreeSettings,
} from "../training_set.ts";

export interface BoostingSettings extends TreeSettings {
  readonly loss: SparkLoss;
  readonly classifies: boolean;
  readonly maxIter: number;
  readonly stepSize: number;
  /** Rows that decide when to stop: once the error on them falls by less than `tolerance`. */
  readonly validation?: Examples & {
    readonly tolerance: number;
    /** Is given the share by which the tree that stopped boosting lowered that error. */
    readonly onStop?: (gain: number) => void;
    readonly checkValue: ValueCheck;
  };
}

interface ScoreUpdate extends Scoring {
  readonly loss: SparkLoss;
  readonly classifies: boolean;
  readonly targets: Float64Array;
  readonly residuals: Float64Array;
}

const SPAN_ROWS = 1 << 14;

/** The first tree fits the labels themselves, and counts in full. */
export function boostingWeight(index: number, stepSize: number): number {
  return index === 0 ? 1 : stepSize;
}

/** Grows boosted trees, as Spark does. */
export function growBoosted(
  executor: Executor,
  set: TrainingSet,
  settings: BoostingSettings,
  unpacking: Unpacking,
  run: Run,
  checkpoint?: Checkpoint,
): Promise<TreeNode[]> {
  const { workspace } = executor,
    { table } = set,
    { loss, classifies, maxIter, stepSize } = settings;
  const targets = set.labels.map(sparkObjective(loss, classifies).target);
  const rules = rulesFor(set, settings, PICTURE_DEPTH.ensemble);
  return workspace.scope(async () => {
    const grow = treeGrower(executor, set, rules, settings);
    const earlyStopping = await earlyStoppingOf(executor, set, settings);
    const state = {
      table,
      loss,
      classifies,
      targets: workspace.copy(Float64Array, targets),
      residuals: workspace.copy(Float64Array, targets),
      scores: workspace.allocate(Float64Array, table.numRows).fill(0),
    };
    const spans = spansOf(0, table.numRows, SPAN_ROWS);
    const levels = settings.subsamplingRate * rules.maxDepth + 1;
    const packedTrees: PackedTree[] = [], trees: TreeNode[] = [];
    let bound = boundOf(targets), numKept = 0;
    for (let index = 0; index < maxIter; index++) {
      executor.track(run.part(index, maxIter), table.numRows * levels);
      const saved = checkpoint?.saved[index];
      const packed = saved ?? await grow(index, state.residuals, bound);
      const tree = unpackTree(packed, table.binning, rules, unpacking);
      const valuesOf = (
        leaf: LeafNode,
      ) => [leaf.prediction * boostingWeight(index, stepSize)];
      trees.push(tree);
      packedTrees.push(packed);

      const outcome = await earlyStopping(tree, valuesOf);
      if (outcome === "better") numKept = trees.length;
      if (outcome === "stop" || trees.length === maxIter) break;
      if (checkpoint && !saved && trees.length % checkpoint.interval === 0) {
        await checkpoint.save(packedTrees);
      }
      const bounds = await workspace.scope(() => {
        const flat = flattenTrees(executor, table, [tree], 1, valuesOf);
        return executor.map(UPDATE_SCORES, { ...state, flat }, spans);
      });
      bound = boundOf(Float64Array.from(bounds));
    }
    return [withOrigin(trees[0], set.labelOrigin), ...trees.slice(1, numKept)];
  });
}

export const UPDATE_SCORES = workerTask("updateScores", updateScores);

/** Adds a new tree to a span of scores. Returns the bound of their new residuals. */
function* updateScores(
  context: ScoreUpdate,
  span: Span,
  thread: ThreadContext,
): Generator<number, number> {
  yield* SCORE_ROWS.run(context, span, thread);
  return updateResiduals(context, span);
}

function updateResiduals(
  { loss, classifies, targets, scores, residuals }: ScoreUpdate,
  { start, end }: Span,
): number {
  const { residual } = sparkObjective(loss, classifies);
  for (let row = start; row < end; row++) {
    residuals[row] = residual(targets[row], scores[row]);
  }
  return boundOf(residuals.subarray(start, end));
}

/** Is given each tree in turn, and says whether the ensemble is now at its best so far. */
type EarlyStopping = (
  tree: TreeNode,
  valuesOf: (leaf: LeafNode) => number[],
) => Promise<"better" | "no better" | "stop">;

async function earlyStoppingOf(
  executor: Executor,
  { table: { binning }, labelOrigin }: TrainingSet,
  { validation, loss, classifies }: BoostingSettings,
): Promise<EarlyStopping> {
  if (!validation) return () => Promise.resolve("better");
  const { matrix, weights, tolerance, checkValue } = validation;
  const objective = sparkObjective(loss, classifies);
  const labels = validation.labels.map((label) =>
    objective.target(label - labelOrigin)
  );
  const scorer = new Scorer(
    executor,
    await binMatrix(executor, matrix, binning, { checkValue }),
  );
  const scores = new Float64Array(matrix.numRows);
  let least: number | undefined;
  return async (tree, valuesOf) => {
    const added = await scorer.sum([tree], 1, valuesOf);
    for (let row = 0; row < scores.length; row++) scores[row] += added[row];
    const error = meanLoss(objective, { labels, weights, scores });
    if (least !== undefined) {
      if (least - error < tolerance * Math.max(error, 0.01)) {
        validation.onStop?.(1 - error / least);
        return "stop";
      }
      if (!(error < least)) return "no better";
    }
    least = error;
    return "better";
  };
}
