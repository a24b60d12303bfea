// What a tree model keeps in `dendro.json`, beside Spark's rows, and the one way there and back.
// These types are the file format. They name nothing of the model in memory, so that changing
// that cannot change a file.

import type { OpenedStage } from "../storage/opened_stage.ts";
import { notesOf, type TreeNotes, withNotes } from "../storage/tree_notes.ts";
import { readMembers, readTrees } from "../storage/tree_rows.ts";
import { CRITERIA } from "../tree/criterion.ts";
import {
  additiveEnsemble,
  type Ensemble,
  type GrownTrees,
  type Interval,
  sparkEnsemble,
} from "../tree/ensemble.ts";
import type { Chosen } from "./auto/params.ts";
import type { LearnedTrees } from "./learned.ts";

export interface SavedLearned {
  readonly shape: SavedShape;
  readonly inputs: {
    readonly columns?: readonly SavedColumn[];
    readonly slots: readonly SavedSlot[];
  };
  readonly classes: readonly (number | string | boolean)[];
  readonly classNames?: readonly string[];
  /** By feature. */
  readonly edges: ReadonlyMap<number, SavedEdges>;
  /** By tree. */
  readonly notes: readonly TreeNotes[];
  readonly notices?: readonly string[];
  readonly oobScore?: number;
  readonly trainingScore?: {
    readonly accuracy?: number;
    readonly rmse?: number;
  };
  readonly mayBeWider?: boolean;
  // The rest came with format 2, for the Auto estimators.
  readonly sum?: SavedSum;
  /** By parameter. */
  readonly chosen?: Readonly<Record<string, number | string>>;
  readonly pruningPath?: readonly {
    readonly numLeaves: number;
    readonly alpha: number;
    readonly loss: number;
  }[];
  readonly interval?: SavedInterval;
}

/** How AutoGBT's trees add up. */
interface SavedSum {
  readonly link:
    | { readonly name: "identity" | "log" | "shares" | "softmax" }
    | { readonly name: "logit"; readonly slope: number };
  /** By output. */
  readonly baseScores: readonly number[];
  /** By tree: the output that it adds to. */
  readonly outputs: readonly number[];
}

/** The table `intervalData` has the trees of the lower end, and then those of the upper. */
interface SavedInterval {
  readonly level: number;
  readonly isNonNegative: boolean;
  readonly lower: SavedEnd;
  readonly upper: SavedEnd;
}

interface SavedEnd {
  readonly sum: SavedSum;
  /** These two are by tree. */
  readonly weights: readonly number[];
  readonly notes: readonly TreeNotes[];
}

/** The link, base score and leaf values of Spark's models follow from this, and are not saved. */
interface SavedShape {
  readonly kind: "tree" | "forest" | "boosted";
  readonly impurity: "gini" | "entropy" | "variance";
  readonly numClasses: number;
  readonly numFeatures: number;
  readonly isVoting?: boolean;
}

interface SavedColumn {
  readonly name: string;
  readonly type:
    | "double"
    | "float"
    | "integer"
    | "decimal"
    | "boolean"
    | "string"
    | "date"
    | "timestamp"
    | "vector"
    | "other";
  readonly labels?: readonly string[];
  readonly size?: number;
  /** From format 2 on. */
  readonly part?: "weekday" | "month" | "day" | "hour";
}

interface SavedSlot {
  readonly name?: string;
  readonly numCategories?: number;
  readonly categories?: readonly string[];
}

interface SavedEdges {
  readonly thresholds: readonly number[];
  readonly min: number;
  readonly max: number;
  readonly whole: boolean;
  readonly gaps?: ReadonlyMap<number, readonly [number, number]>;
}

export function toSavedLearned(learned: LearnedTrees): SavedLearned {
  const { ensemble, notices, chosen, interval } = learned;
  const { kind, criterion, numClasses, numFeatures, isVoting } = ensemble;
  return {
    ...sharedFields(learned),
    shape: present({
      kind,
      impurity: criterion.name,
      numClasses,
      numFeatures,
      isVoting,
    }),
    notes: ensemble.trees.map(notesOf),
    ...notices.length > 0 && { notices },
    ...chosen && { chosen },
    ...chosen && kind === "boosted" && { sum: toSavedSum(ensemble) },
    ...interval && { interval: toSavedInterval(interval) },
  };
}

/** `rows` are the trees, if `stage` does not hold them in the layout of Spark's DataFrame API. */
export function fromSavedLearned(
  saved: SavedLearned,
  stage: OpenedStage,
  rows?: Pick<GrownTrees, "trees" | "weights">,
): LearnedTrees {
  const { kind, impurity, numClasses, numFeatures, isVoting } = saved.shape;
  const shape = present({
    kind,
    criterion: CRITERIA[impurity],
    numClasses,
    numFeatures,
    isVoting,
  });
  const { chosen, interval } = saved;
  return {
    ...sharedFields(saved),
    ensemble: ensembleOf(
      rows ? { ...shape, ...rows } : readTrees(stage, shape),
      saved,
    ),
    notices: saved.notices ?? [],
    ...chosen && { chosen: chosen as Chosen },
    ...interval &&
      { interval: fromSavedInterval(interval, stage, numFeatures) },
  };
}

function toSavedSum({ link, baseScores, firstOutputs }: Ensemble): SavedSum {
  return { link, baseScores, outputs: firstOutputs };
}

function ensembleOf(
  bare: GrownTrees,
  { notes, sum }: Pick<SavedLearned, "notes" | "sum">,
): Ensemble {
  const grown = {
    ...bare,
    trees: bare.trees.map((root, i) => withNotes(root, notes[i])),
  };
  return sum
    ? { ...additiveEnsemble(grown, sum), firstOutputs: sum.outputs }
    : sparkEnsemble(grown);
}

function toSavedInterval(
  { level, isNonNegative, lower, upper }: Interval,
): SavedInterval {
  const endOf = (end: Ensemble): SavedEnd => ({
    sum: toSavedSum(end),
    weights: end.weights,
    notes: end.trees.map(notesOf),
  });
  return { level, isNonNegative, lower: endOf(lower), upper: endOf(upper) };
}

function fromSavedInterval(
  { level, isNonNegative, lower, upper }: SavedInterval,
  stage: OpenedStage,
  numFeatures: number,
): Interval {
  const shape = {
    kind: "boosted",
    criterion: CRITERIA.variance,
    numClasses: 0,
    numFeatures,
  } as const;
  const numLower = lower.weights.length;
  const trees = readMembers(
    stage,
    "intervalData",
    numLower + upper.weights.length,
    shape,
  );
  const endOf = (end: SavedEnd, own: GrownTrees["trees"]): Ensemble =>
    ensembleOf({ ...shape, trees: own, weights: end.weights }, end);
  return {
    level,
    isNonNegative,
    lower: endOf(lower, trees.slice(0, numLower)),
    upper: endOf(upper, trees.slice(numLower)),
  };
}

type SharedFields = Omit<
  SavedLearned,
  "shape" | "notes" | "notices" | "sum" | "chosen" | "interval"
>;

/** Copies, field by field, what has the same form in a file and in memory. */
function sharedFields(from: SharedFields): SharedFields {
  const {
    inputs: { columns, slots },
    edges,
    classes,
    classNames,
    oobScore,
    trainingScore: score,
    mayBeWider,
    pruningPath,
  } = from;
  return present({
    inputs: present({
      columns: columns?.map(({ name, type, labels, size, part }) =>
        present({ name, type, labels, size, part })
      ),
      slots: slots.map(({ name, numCategories, categories }) =>
        present({ name, numCategories, categories })
      ),
    }),
    edges: new Map(
      [...edges].map((
        [feature, { thresholds, min, max, whole, gaps }],
      ) => [feature, present({ thresholds, min, max, whole, gaps })]),
    ),
    classes,
    classNames,
    oobScore,
    trainingScore: score &&
      present({
        accuracy: score.accuracy,
        rmse: score.rmse,
      }),
    mayBeWider,
    pruningPath: pruningPath?.map(({ numLeaves, alpha, loss }) => ({
      numLeaves,
      alpha,
      loss,
    })),
  });
}

/** Without the fields that are undefined. */
function present<T extends object>(fields: T): T {
  return Object.fromEntries(
    Object.entries(fields).filter(([, value]) => value !== undefined),
  ) as T;
}
