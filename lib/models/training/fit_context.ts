import {
  type Ensemble,
  sparkEnsemble,
  usedFeatures,
} from "../../tree/ensemble.ts";
import type { Unpacking } from "../../tree/exact/unpack.ts";
import { CRITERIA, type Impurity } from "../../tree/criterion.ts";
import type { TreeNode } from "../../tree/node.ts";
import type { Executor } from "../../tree/threads/executor.ts";
import type { TrainingSet, TreeSettings } from "../../tree/training_set.ts";
import type { LearnedTrees } from "../learned.ts";
import type { FeatureSubsetStrategy, TreeParams } from "../params.ts";
import type { Problem } from "./problem.ts";

/** Any tree estimator's parameters, as far as growing goes. */
export type GrowthParams = TreeParams & {
  readonly impurity: Impurity;
  readonly pruneTree?: boolean;
  readonly thresholds?: readonly number[];
};

/** A problem that is binned and ready, and what turns parameters into the engine's terms. */
export class FitContext {
  constructor(
    readonly executor: Executor,
    readonly problem: Problem,
    readonly set: TrainingSet,
  ) {}

  /** `numTrees` is how many are grown side by side, which decides what `"auto"` means. */
  settings(params: GrowthParams, numTrees = 1): TreeSettings {
    const { policy, arities, classes } = this.problem, { impurity } = params;
    const numClasses = CRITERIA[impurity].countsClasses ? classes.length : 0;
    const auto = numTrees === 1 ? "all" : numClasses > 0 ? "sqrt" : "onethird";
    const strategy = params.featureSubsetStrategy;
    return {
      impurity,
      numClasses,
      maxDepth: params.maxDepth,
      minInstancesPerNode: params.minInstancesPerNode,
      minWeightFractionPerNode: params.minWeightFractionPerNode,
      minInfoGain: params.minInfoGain,
      search: {
        categoryOrder: policy.categoryOrder,
        maxUnshrunkArity: Infinity,
        pureBelow: Number.EPSILON,
        stopsAtEqualLabels: false,
        redrawsFeatures: false,
        listsAbsentCategories: false,
      },
      featuresPerNode: featuresPerNode(
        strategy === "auto" ? auto : strategy,
        arities.length,
      ),
      subsamplingRate: params.subsamplingRate,
      maxMemoryInMB: params.maxMemoryInMB,
      seed: params.seed,
    };
  }

  unpacking({ maxDepth, pruneTree = true }: GrowthParams): Unpacking {
    return {
      maxDepth,
      prunes: () => pruneTree,
      conventions: this.problem.policy.conventions,
    };
  }

  learned(
    kind: Ensemble["kind"],
    { impurity }: GrowthParams,
    trees: readonly TreeNode[],
    weights: readonly number[] = trees.map(() => 1),
  ): LearnedTrees {
    const { inputs, arities, classes, classNames } = this.problem;
    const ensemble = sparkEnsemble({
      kind,
      criterion: CRITERIA[impurity],
      numClasses: classes.length,
      numFeatures: arities.length,
      trees,
      weights,
    });
    const used = new Set(usedFeatures(ensemble));
    return {
      ensemble,
      inputs,
      notices: [],
      classes,
      classNames,
      edges: new Map(
        [...this.set.edges].filter(([feature]) => used.has(feature)),
      ),
    };
  }
}

function featuresPerNode(
  strategy: FeatureSubsetStrategy,
  total: number,
): number {
  if (strategy === "all") return total;
  if (strategy === "sqrt") return Math.ceil(Math.sqrt(total));
  if (strategy === "log2") return Math.max(1, Math.ceil(Math.log2(total)));
  if (strategy === "onethird") return Math.ceil(total / 3);
  const isCount = /^\d+$/.test(String(strategy)), value = Number(strategy);
  return isCount ? Math.min(value, total) : Math.ceil(value * total);
}
