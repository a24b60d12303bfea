// What a tree model keeps in `dendro.json`, beside Spark's rows, and the one way there and back.
// These types are the file format. They name nothing of the model in memory, so that changing
// that cannot change a file.

import { notesOf, type TreeNotes, withNotes } from "../storage/tree_notes.ts";
import type { TreesShape } from "../storage/tree_rows.ts";
import { CRITERIA } from "../tree/criterion.ts";
import { type GrownTrees, sparkEnsemble } from "../tree/ensemble.ts";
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
  const { ensemble, notices } = learned;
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
  };
}

/** `rows` are the trees as Spark's rows give them. */
export function fromSavedLearned(
  saved: SavedLearned,
  rows: Pick<GrownTrees, "trees" | "weights">,
): LearnedTrees {
  const trees = rows.trees.map((root, i) => withNotes(root, saved.notes[i]));
  return {
    ...sharedFields(saved),
    ensemble: sparkEnsemble({
      ...shapeOf(saved),
      trees,
      weights: rows.weights,
    }),
    notices: saved.notices ?? [],
  };
}

export function shapeOf({ shape }: SavedLearned): TreesShape {
  const { kind, impurity, numClasses, numFeatures, isVoting } = shape;
  return present({
    kind,
    criterion: CRITERIA[impurity],
    numClasses,
    numFeatures,
    isVoting,
  });
}

type SharedFields = Omit<SavedLearned, "shape" | "notes" | "notices">;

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
  } = from;
  return present({
    inputs: present({
      columns: columns?.map(({ name, type, labels, size }) =>
        present({ name, type, labels, size })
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
  });
}

/** Without the fields that are undefined. */
function present<T extends object>(fields: T): T {
  return Object.fromEntries(
    Object.entries(fields).filter(([, value]) => value !== undefined),
  ) as T;
}
