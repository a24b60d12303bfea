import type { Run } from "../common/run.ts";
import { binMatrix } from "./bins/bin_table.ts";
import type { Inspector } from "./bins/binning.ts";
import type { Checkpoint } from "./checkpoint.ts";
import { type Ledger, readTree, type Shaping } from "./growth/ledger.ts";
import { type Loss, meanError, residualOf } from "./loss.ts";
import type { LeafNode, TreeNode } from "./node.ts";
import { layOutRoutes, scoreRows, type Scoring } from "./scoring/routes.ts";
import { Scorer } from "./scoring/scorer.ts";
import { treeGrower } from "./single_tree.ts";
import { type Seat, type Span, spansOf } from "./threads/batch.ts";
import type { Team } from "./threads/team.ts";
import {
  boundOf,
  type Examples,
  PICTURE_DEPTH,
  rulesFor,
  type TrainingSet,
  type TreeSettings,
} from "./training_set.ts";

export interface BoostingSettings extends TreeSettings {
  readonly loss: Loss;
  readonly maxIter: number;
  readonly stepSize: number;
  /** Rows that decide when to stop: once the error on them falls by less than `tolerance`. */
  readonly validation?: Examples & {
    readonly tolerance: number;
    readonly inspect: Inspector;
  };
}

interface Advance extends Scoring {
  readonly loss: Loss;
  /** The labels as the loss takes them. */
  readonly labels: Float64Array;
  readonly residuals: Float64Array;
}

const SPAN_ROWS = 1 << 14;

/** The first tree fits the labels themselves, and counts in full. */
export function boostingWeight(index: number, stepSize: number): number {
  return index === 0 ? 1 : stepSize;
}

/** Grows boosted trees. `labels` stand in for the set's own, as the loss takes them. */
export function growBoosted(
  team: Team,
  set: TrainingSet,
  labels: Float64Array,
  settings: BoostingSettings,
  shaping: Shaping,
  run: Run,
  checkpoint?: Checkpoint,
): Promise<TreeNode[]> {
  const { workspace } = team,
    { table } = set,
    { loss, maxIter, stepSize } = settings;
  const rules = rulesFor(set, settings, PICTURE_DEPTH.ensemble);
  return workspace.scope(async () => {
    const grow = treeGrower(team, set, rules, settings);
    const judge = await validationJudge(team, set, settings);
    const state = {
      table,
      loss,
      labels: workspace.copy(Float64Array, labels),
      residuals: workspace.copy(Float64Array, labels),
      scores: workspace.allocate(Float64Array, table.numRows).fill(0),
    };
    const spans = spansOf(0, table.numRows, SPAN_ROWS);
    const levels = settings.subsamplingRate * rules.maxDepth + 1;
    const ledgers: Ledger[] = [], trees: TreeNode[] = [];
    let bound = boundOf(labels), numKept = 0;
    for (let index = 0; index < maxIter; index++) {
      team.track(run.part(index, maxIter), table.numRows * levels);
      const saved = checkpoint?.saved[index];
      const ledger = saved ?? await grow(index, state.residuals, bound);
      const tree = readTree(ledger, table.binning, rules, shaping);
      const valuesOf = (
        leaf: LeafNode,
      ) => [leaf.prediction * boostingWeight(index, stepSize)];
      trees.push(tree);
      ledgers.push(ledger);

      const verdict = await judge(tree, valuesOf);
      if (verdict === "better") numKept = trees.length;
      if (verdict === "stop" || trees.length === maxIter) break;
      if (checkpoint && !saved && trees.length % checkpoint.interval === 0) {
        await checkpoint.save(ledgers);
      }
      const bounds = await workspace.scope(() => {
        const routes = layOutRoutes(team, table, [tree], 1, valuesOf);
        return team.map(advanceRows, { ...state, routes }, spans);
      });
      bound = boundOf(Float64Array.from(bounds));
    }
    return trees.slice(0, numKept);
  });
}

/** Task: adds a new tree to a span of scores. Returns the bound of their new residuals. */
export function* advanceRows(
  context: Advance,
  span: Span,
  seat: Seat,
): Generator<number, number> {
  yield* scoreRows(context, span, seat);
  return updateResiduals(context, span);
}

function updateResiduals(
  { loss, labels, scores, residuals }: Advance,
  { start, end }: Span,
): number {
  for (let row = start; row < end; row++) {
    residuals[row] = residualOf(loss, labels[row], scores[row]);
  }
  return boundOf(residuals.subarray(start, end));
}

/** Hears of each tree in turn, and says whether the ensemble is now at its best so far. */
type Judge = (
  tree: TreeNode,
  valuesOf: (leaf: LeafNode) => number[],
) => Promise<"better" | "no better" | "stop">;

async function validationJudge(
  team: Team,
  { table: { binning } }: TrainingSet,
  { validation, loss }: BoostingSettings,
): Promise<Judge> {
  if (!validation) return () => Promise.resolve("better");
  const { matrix, labels, weights, tolerance, inspect } = validation;
  const scorer = new Scorer(
    team,
    await binMatrix(team, matrix, binning, { inspect }),
  );
  const scores = new Float64Array(matrix.numRows);
  let least: number | undefined;
  return async (tree, valuesOf) => {
    const added = await scorer.sum([tree], 1, valuesOf);
    for (let row = 0; row < scores.length; row++) scores[row] += added[row];
    const error = meanError(loss, labels, weights, scores);
    if (least !== undefined) {
      if (least - error < tolerance * Math.max(error, 0.01)) return "stop";
      if (!(error < least)) return "no better";
    }
    least = error;
    return "better";
  };
}
