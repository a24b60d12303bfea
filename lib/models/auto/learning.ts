// What the Auto estimators' learners are given, and what they give.

import type { FoldKeys } from "../../tree/folds.ts";
import type { Directions } from "../../tree/monotone.ts";
import type { Executor } from "../../tree/threads/executor.ts";
import type { TrainingSet } from "../../tree/training_set.ts";
import type { LearnedTrees } from "../learned.ts";
import type { Problem } from "../training/problem.ts";

/** A problem that is binned and ready for an Auto learner. */
export interface AutoContext {
  readonly executor: Executor;
  readonly problem: Problem;
  readonly set: TrainingSet;
  /** A node of less impurity counts as pure. */
  readonly pureBelow: number;
  readonly maxBins: number;
  readonly foldKeys: FoldKeys;
  readonly monotone: Directions;
  readonly act: string;
}

/** What an Auto learner gives. */
export interface AutoFit
  extends Pick<LearnedTrees, "ensemble" | "edges" | "chosen" | "pruningPath"> {
  /** If an interval was asked for: each row's label less its prediction by a model that did not see it; else NaN. */
  readonly heldOutErrors?: Float64Array;
}
