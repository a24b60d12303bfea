// What tree models save, and how it is read back.

import { range } from "../common/arrays.ts";
import type { Attribute } from "../data/field.ts";
import {
  type Contents,
  metadataOf,
  type Restoring,
  type Savable,
} from "../pipeline/saving.ts";
import { Fault } from "../storage/fault.ts";
import { membersTable, readTrees, treeTables } from "../storage/tree_rows.ts";
import { CRITERIA } from "../tree/criterion.ts";
import { type Ensemble, sparkEnsemble } from "../tree/ensemble.ts";
import { nodesOf } from "../tree/node.ts";
import type { LearnedTrees } from "./learned.ts";
import {
  fromSavedLearned,
  type SavedLearned,
  toSavedLearned,
} from "./saved_form.ts";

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
    notices: [],
  };
}

/** `members` are an ensemble's trees, as models. */
export function treeContents(
  learned: LearnedTrees,
  members: readonly Savable[],
): Contents {
  const { ensemble, interval } = learned,
    { kind, numFeatures, numClasses } = ensemble;
  const numTrees = kind === "tree" ? undefined : ensemble.trees.length;
  return {
    facts: {
      numFeatures,
      numClasses: ensemble.criterion.countsClasses ? numClasses : undefined,
      numTrees,
    },
    // Spark's forest regressor divides by this, whatever a `copy` has made of it.
    paramMap: kind === "forest" ? { numTrees } : {},
    tables: {
      ...treeTables(ensemble, members.map((tree) => metadataOf(tree))),
      ...interval &&
        {
          intervalData: membersTable([
            ...interval.lower.trees,
            ...interval.upper.trees,
          ]),
        },
    },
    extras: { learned: toSavedLearned(learned) },
  };
}

export function restoreTrees(
  { saved, options }: Restoring,
  kind: Ensemble["kind"],
  isClassifier: boolean,
): LearnedTrees {
  const extras = saved.extras?.learned as SavedLearned | undefined;
  if (extras) return fromSavedLearned(extras, saved);
  const countsClasses = isClassifier && kind !== "boosted";
  const numClasses = countsClasses
    ? saved.size("numClasses", "classes")
    : isClassifier
    ? 2
    : 0;
  const isEntropy = String(options.impurity).toLowerCase() === "entropy";
  const numFeatures = saved.size("numFeatures", "features");
  if (numFeatures === 0) throw new Fault("numFeatures is 0");
  return withoutExtras(sparkEnsemble(readTrees(saved, {
    kind,
    criterion: !countsClasses
      ? CRITERIA.variance
      : isEntropy
      ? CRITERIA.entropy
      : CRITERIA.gini,
    numClasses,
    numFeatures,
  })));
}
