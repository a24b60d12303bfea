import { paramsSharedWith } from "../pipeline/param.ts";
import type { StageSpec } from "../pipeline/stage.ts";
import { sparkEnsemble } from "../tree/ensemble.ts";
import type { LearnedTrees } from "./learned.ts";

/** An ensemble's trees as models of their own, with those of its parameters that they have. */
export function membersOf<P, M>(
  { given, uid, learned }: {
    given: object;
    uid: string;
    learned: LearnedTrees;
  },
  Member: {
    spec: StageSpec<P>;
    new (options: Partial<P>, uid: string, learned: LearnedTrees): M;
  },
): M[] {
  const options = paramsSharedWith(Member.spec.params, given);
  return learned.ensemble.trees.map((_, i) =>
    new Member(options, `${uid}_${i}`, memberOf(learned, i))
  );
}

/** What one tree of an ensemble has learnt, as a model of its own. */
function memberOf(
  { ensemble, inputs, edges, classes, classNames, mayBeWider }: LearnedTrees,
  index: number,
): LearnedTrees {
  const { criterion, numFeatures } = ensemble,
    hasClasses = criterion.countsClasses;
  const numClasses = hasClasses ? ensemble.numClasses : 0;
  return {
    ensemble: sparkEnsemble({
      kind: "tree",
      criterion,
      numClasses,
      numFeatures,
      trees: [ensemble.trees[index]],
      weights: [1],
    }),
    notices: [],
    inputs,
    edges,
    mayBeWider,
    ...(hasClasses ? { classes, classNames } : { classes: [] }),
  };
}
