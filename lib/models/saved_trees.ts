// What the six tree models save, and how it is read back.

import { range } from "../common/arrays.ts";
import type { Attribute } from "../data/field.ts";
import {
  type Contents,
  metadataOf,
  type Restoring,
  type Savable,
} from "../pipeline/saving.ts";
import { Fault } from "../storage/fault.ts";
import { notesOf, type TreeNotes, withNotes } from "../storage/tree_notes.ts";
import { readTrees, treeTables } from "../storage/tree_rows.ts";
import type { Ensemble } from "../tree/ensemble.ts";
import { nodesOf } from "../tree/node.ts";
import type { LearnedTrees } from "./learned.ts";

/** All that a model has learnt and Spark's rows leave out. */
export type TreeExtras = Omit<LearnedTrees, "ensemble"> & {
  readonly shape: Omit<Ensemble, "trees" | "weights">;
  readonly notes: readonly TreeNotes[];
};

export function extrasOf({ ensemble, ...rest }: LearnedTrees): TreeExtras {
  const { trees, weights: _, ...shape } = ensemble;
  return { ...rest, shape, notes: trees.map(notesOf) };
}

export function withExtras(
  { trees, weights }: Pick<Ensemble, "trees" | "weights">,
  { shape, notes, ...rest }: TreeExtras,
): LearnedTrees {
  const noted = trees.map((root, i) => withNotes(root, notes[i]));
  return { ...rest, ensemble: { ...shape, trees: noted, weights } };
}

/** What is known of trees that Spark saved: no names, but which features are categories. */
export function withoutExtras(ensemble: Ensemble): LearnedTrees {
  const slots: Attribute[] = [];
  for (const { split } of ensemble.trees.flatMap(nodesOf)) {
    if (split?.kind !== "categorical") continue;
    slots[split.feature] = { numCategories: split.numCategories };
  }
  return {
    ensemble,
    inputs: { slots: Array.from(slots, (slot) => slot ?? {}) },
    classes: range(ensemble.numClasses),
    edges: new Map(),
  };
}

/** `members` are an ensemble's trees, as models. */
export function treeContents(
  learned: LearnedTrees,
  members: readonly Savable[],
): Contents {
  const { ensemble } = learned, { kind, numFeatures, numClasses } = ensemble;
  const numTrees = kind === "tree" ? undefined : ensemble.trees.length;
  return {
    facts: {
      numFeatures,
      numClasses: ensemble.impurity === "variance" ? undefined : numClasses,
      numTrees,
    },
    // Spark's forest regressor divides by this, whatever a `copy` has made of it.
    paramMap: kind === "forest" ? { numTrees } : {},
    tables: treeTables(ensemble, members.map((tree) => metadataOf(tree))),
    extras: { learned: extrasOf(learned) },
  };
}

export function restoreTrees(
  { saved, options }: Restoring,
  kind: Ensemble["kind"],
  isClassifier: boolean,
): LearnedTrees {
  const extras = saved.extras?.learned as TreeExtras | undefined;
  if (extras) return withExtras(readTrees(saved, extras.shape), extras);
  const countsClasses = isClassifier && kind !== "boosted";
  const numClasses = countsClasses
    ? saved.size("numClasses", "classes")
    : isClassifier
    ? 2
    : 0;
  const isEntropy = String(options.impurity).toLowerCase() === "entropy";
  const numFeatures = saved.size("numFeatures", "features");
  if (numFeatures === 0) throw new Fault("numFeatures is 0");
  return withoutExtras(readTrees(saved, {
    kind,
    impurity: !countsClasses ? "variance" : isEntropy ? "entropy" : "gini",
    numClasses,
    numFeatures,
  }));
}
