import type { BinEdges } from "../tree/description.ts";
import type { Ensemble } from "../tree/ensemble.ts";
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
