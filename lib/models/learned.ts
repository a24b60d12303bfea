import type { BinEdges } from "../tree/description.ts";
import type { Ensemble, Interval } from "../tree/ensemble.ts";
import type { TreeNode } from "../tree/node.ts";
import type { PruningPoint } from "../tree/pruning/cross_validation.ts";
import type { Chosen } from "./auto/params.ts";
import type { Inputs } from "./inputs.ts";
import type { Classes } from "./training/target.ts";

/**
 * All that a tree model has learnt, as plain data.
 * @internal
 */
export interface LearnedTrees extends Classes {
  readonly ensemble: Ensemble;
  readonly inputs: Inputs;
  /** For pictures: the bins of the continuous features that the trees split on. */
  readonly edges: ReadonlyMap<number, BinEdges>;
  /** What the fit told the user. */
  readonly notices: readonly string[];
  readonly oobScore?: number;
  /** The settings that an Auto estimator's fit came to. No other model has any. */
  readonly chosen?: Chosen;
  /** An AutoTree's held-out loss at each size that pruning could give. */
  readonly pruningPath?: readonly PruningPoint[];
  readonly interval?: Interval;
  /** The share of the held-out loss that the tree which stopped boosting took off. It is not saved. */
  readonly declinedGain?: number;
  /** Known for a model that was fitted locally. */
  readonly trainingScore?: TrainingScore;
  /** The model's file does not say how many features there are, only which ones are split on. */
  readonly mayBeWider?: boolean;
}

/**
 * How well a model predicts its own training rows, with no weights and no thresholds.
 * @internal
 */
export interface TrainingScore {
  readonly accuracy?: number;
  readonly rmse?: number;
}

/** Every tree that scoring may need. */
export function treesOf(
  { ensemble, interval }: LearnedTrees,
): readonly TreeNode[] {
  return interval
    ? [ensemble, interval.lower, interval.upper].flatMap(({ trees }) => trees)
    : ensemble.trees;
}
