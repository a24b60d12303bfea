import { type Ensemble, sparkEnsemble } from "../../tree/ensemble.ts";
import type { Unpacking } from "../../tree/exact/unpack.ts";
import { CRITERIA, type Impurity } from "../../tree/criterion.ts";
import type { TreeNode } from "../../tree/node.ts";
import type { Executor } from "../../tree/threads/executor.ts";
import {
  type LabelScale,
  labelScaleOf,
  SPARK_SCALE,
} from "../../tree/label_scale.ts";
import { ranksClass, rareClasses } from "../../tree/rare_class.ts";
import { lazy } from "../../common/lazy.ts";
import type { Run } from "../../common/run.ts";
import {
  edgesUsedBy,
  prepareTrainingSet,
  type TrainingSet,
  type TreeSettings,
} from "../../tree/training_set.ts";
import type { LearnedTrees } from "../learned.ts";
import type { FeatureSubsetStrategy, TreeParams } from "../params.ts";
import type { Problem } from "./problem.ts";
import { classTotals } from "./target.ts";

/** Any tree estimator's parameters, as far as growing goes. */
export type GrowthParams = TreeParams & {
  readonly impurity: Impurity;
  /** Undefined unless it was given. */
  readonly pruneTree?: boolean;
  readonly thresholds?: readonly number[];
};

/** Up to Spark's default `maxBins`, categories are split as Spark splits them. */
const MANY_CATEGORIES = 32;

/** A problem that is binned and ready, and what turns parameters into the engine's terms. */
export class FitContext {
  readonly #rareClasses = lazy(() => {
    const { classes, training: { labels, weights } } = this.problem;
    return rareClasses(classTotals(labels, weights, classes.length));
  });

  private constructor(
    readonly executor: Executor,
    readonly problem: Problem,
    readonly set: TrainingSet,
    private readonly scale: LabelScale,
  ) {}

  /** Bins the problem's training rows. */
  static async of(
    executor: Executor,
    problem: Problem,
    { maxBins, seed }: Pick<TreeParams, "maxBins" | "seed">,
    run: Run,
  ): Promise<FitContext> {
    const { policy, training, arities, classes } = problem;
    const scale = policy.guardsAgainstRounding && classes.length === 0
      ? labelScaleOf(training.labels)
      : SPARK_SCALE;
    const set = await prepareTrainingSet(executor, training, {
      arities,
      maxBins,
      cutRule: policy.refinesBins ? "refined" : "spark",
      seed,
      checkValue: training.checkValue,
      labelOrigin: scale.origin,
    }, run);
    return new FitContext(executor, problem, set, scale);
  }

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
        maxUnshrunkArity: policy.shrinksCategories ? MANY_CATEGORIES : Infinity,
        pureBelow: this.scale.pureBelow,
        stopsAtEqualLabels: policy.guardsAgainstRounding,
        redrawsFeatures: policy.redrawsFeatures,
        listsAbsentCategories: policy.treatsAbsentAsMissing,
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

  unpackOptions({ maxDepth, impurity, pruneTree }: GrowthParams): Unpacking {
    const { policy } = this.problem;
    const keepsRanking = policy.keepsRankingSplits && pruneTree === undefined &&
      CRITERIA[impurity].countsClasses;
    const rare = keepsRanking ? this.#rareClasses() : [];
    return {
      maxDepth,
      prunes: (node) =>
        pruneTree !== false && !rare.some((k) => ranksClass(node, k)),
      conventions: policy.conventions,
    };
  }

  toLearnedTrees(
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
    return {
      ensemble,
      inputs,
      notices: [],
      classes,
      classNames,
      edges: edgesUsedBy(this.set, trees),
    };
  }
}

export function featuresPerNode(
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
