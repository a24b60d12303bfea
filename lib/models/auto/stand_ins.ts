// The Auto estimators and their models as the nearest of Spark's own.

import { DendroError } from "../../common/error.ts";
import { paramsSharedWith } from "../../pipeline/param.ts";
import type { PipelineModel } from "../../pipeline/pipeline.ts";
import type { StageSpec } from "../../pipeline/stage.ts";
import { type Ensemble, sparkEnsemble } from "../../tree/ensemble.ts";
import type { LeafNode } from "../../tree/node.ts";
import {
  DecisionTreeClassificationModel,
  DecisionTreeRegressionModel,
} from "../decision_tree.ts";
import { GBTClassificationModel, GBTRegressionModel } from "../gbt.ts";
import type { LearnedTrees } from "../learned.ts";
import type { TreeModel } from "../tree_model.ts";

interface AutoStage {
  readonly uid: string;
  readonly given: object;
}

interface AutoModel extends AutoStage {
  readonly learned: LearnedTrees;
}

/** A stage of another class, with the same uid and those of the parameters that it has. */
export function recast<P, S, Rest extends unknown[]>(
  { uid, given }: AutoStage,
  Class: {
    spec: StageSpec<P>;
    new (options: Partial<P>, uid: string, ...rest: Rest): S;
  },
  ...rest: Rest
): S {
  return new Class(paramsSharedWith(Class.spec.params, given), uid, ...rest);
}

/** Spark's tree that predicts what an AutoTree does. */
export function sparkTreeOf({ uid, given, learned }: AutoModel): TreeModel {
  const { criterion } = learned.ensemble;
  const stage = {
    uid,
    given: { ...learned.chosen, ...given, impurity: criterion.name },
  };
  return criterion.countsClasses
    ? recast(stage, DecisionTreeClassificationModel, withoutAuto(learned))
    : recast(stage, DecisionTreeRegressionModel, withoutAuto(learned));
}

/** `toPipeline` for all four models. */
export function sparkPipelineOf(model: AutoModel): PipelineModel {
  const { ensemble, interval } = model.learned, { link, numClasses } = ensemble;
  const refusal = (lack: string, refit: string) =>
    new DendroError(
      `Cannot make a pipeline: Spark's ${lack}; score with transform() on a cluster, ` +
        `export with toSql(), or fit ${refit}`,
    );
  if (link.name === "softmax") {
    throw refusal(
      `boosting tells two classes apart, and this model has ${numClasses}`,
      "AutoTreeClassifier or RandomForestClassifier",
    );
  }
  if (link.name === "log") {
    throw refusal('boosting has no loss "poisson"', "with another lossType");
  }
  if (interval) throw refusal("models give no interval", "without interval");
  return (ensemble.kind === "tree"
    ? sparkTreeOf(model)
    : sparkBoostingOf(model)).toPipeline();
}

function sparkBoostingOf(model: AutoModel): TreeModel {
  const { learned } = model, { link } = learned.ensemble;
  // Spark's score for two classes is half the log-odds.
  const ensemble = withBaseTree(
    learned.ensemble,
    link.name === "logit" ? link.slope / 2 : 1,
  );
  const plain = { ...withoutAuto(learned), ensemble };
  return link.name === "logit"
    ? recast(model, GBTClassificationModel, plain)
    : recast(model, GBTRegressionModel, plain);
}

/** Spark's boosting starts from 0, so the base score becomes a first tree of one leaf. */
function withBaseTree(ensemble: Ensemble, scale: number): Ensemble {
  const { trees, weights, baseScores: [base] } = ensemble, { count } = trees[0];
  const leaf: LeafNode = {
    prediction: base,
    impurity: 0,
    stats: [count, count * base, count * base * base],
    count,
  };
  return sparkEnsemble({
    ...ensemble,
    trees: [leaf, ...trees],
    weights: [1, ...weights].map((weight) => weight * scale),
  });
}

function withoutAuto(learned: LearnedTrees): LearnedTrees {
  return {
    ...learned,
    chosen: undefined,
    pruningPath: undefined,
    interval: undefined,
  };
}
