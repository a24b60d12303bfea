import { DendroError, quote } from "../../common/error.ts";
import { checkOptions } from "../../common/options.ts";
import * as p from "../../pipeline/param.ts";
import { sparkEnsemble } from "../../tree/ensemble.ts";
import {
  DecisionTreeClassifier,
  DecisionTreeRegressor,
} from "../decision_tree.ts";
import { GBTClassifier, GBTRegressor } from "../gbt.ts";
import {
  RandomForestClassificationModel,
  RandomForestClassifier,
  RandomForestRegressor,
} from "../random_forest.ts";
import {
  DecisionTreeModel,
  GradientBoostedTreesModel,
  RandomForestModel,
} from "./models.ts";
import type {
  BoostingStrategy,
  ForestStrategy,
  Strategy,
  TrainingData,
} from "./strategy.ts";
import { checkStrategy, train, type Trainer } from "./train.ts";

/** The three functions that each of `mllib`'s trainers has. */
export interface TrainFunctions<Options, M> {
  /** Learns to predict classes, numbered from 0. */
  trainClassifier(data: TrainingData, options?: Options): Promise<M>;
  /** Learns to predict numbers. */
  trainRegressor(data: TrainingData, options?: Options): Promise<M>;
  /** Learns whichever the strategy's `algo` says. */
  train(data: TrainingData, strategy: Options): Promise<M>;
}

function functionsFor<Options extends Strategy, M>(
  trainer: Trainer,
  run: (trainer: Trainer, data: TrainingData, strategy: Options) => Promise<M>,
): TrainFunctions<Options, M> {
  const fixedTo =
    (algo?: string) =>
    async (data: TrainingData, options = {} as Options): Promise<M> => {
      checkStrategy(trainer, options);
      if (algo && options.algo && options.algo.toLowerCase() !== algo) {
        throw new DendroError(
          `Cannot train ${trainer.name} for ${algo}: algo is ${
            quote(options.algo)
          }; leave it out, or call train()`,
        );
      }
      return await run(trainer, data, algo ? { ...options, algo } : options);
    };
  return {
    trainClassifier: fixedTo("classification"),
    trainRegressor: fixedTo("regression"),
    train: fixedTo(),
  };
}

/**
 * Learns one tree.
 *
 * @example From labeled points
 * ```ts
 * import assert from "node:assert/strict";
 * import { mllib } from "@dendro/dendro";
 *
 * const points = [0, 1, 2, 3].map((x) => ({ label: +(x > 1), features: [x] }));
 * const model = await mllib.DecisionTree.trainClassifier(points, { numClasses: 2 });
 * assert.deepEqual(model.predict([[0], [3]]), [0, 1]);
 * ```
 */
export const DecisionTree: TrainFunctions<Strategy, DecisionTreeModel> =
  functionsFor(
    {
      name: "DecisionTree",
      Classifier: DecisionTreeClassifier,
      Regressor: DecisionTreeRegressor,
      extraOptions: [],
    },
    async (trainer, data, strategy: Strategy) =>
      new DecisionTreeModel(await train(trainer, data, strategy)),
  );

/** Learns a forest. Rows are drawn with replacement if there is more than one tree. */
export const RandomForest: TrainFunctions<ForestStrategy, RandomForestModel> =
  functionsFor(
    {
      name: "RandomForest",
      Classifier: RandomForestClassifier,
      Regressor: RandomForestRegressor,
      extraOptions: ["numTrees"],
    },
    async (trainer, data, strategy: ForestStrategy) => {
      const params = {
        maxDepth: strategy.maxDepth ?? 4,
        bootstrap: strategy.numTrees !== 1,
      };
      const forest = await train(trainer, data, strategy, { params });
      if (!(forest instanceof RandomForestClassificationModel)) {
        return new RandomForestModel(forest);
      }
      const { given, uid, learned } = forest;
      const ensemble = sparkEnsemble({ ...learned.ensemble, isVoting: true });
      return new RandomForestModel(
        new RandomForestClassificationModel(given, uid, {
          ...learned,
          ensemble,
        }),
      );
    },
  );

const LOSSES = {
  logLoss: "logistic",
  leastSquaresError: "squared",
  leastAbsoluteError: "absolute",
} as const;

const BOOSTING = {
  loss: p.choice(undefined, [
    "logLoss",
    "leastSquaresError",
    "leastAbsoluteError",
  ]),
  numIterations: p.integer(100, 1),
  learningRate: p.share(0.1),
};

/** Learns boosted trees. To classify, there must be two classes. */
export const GradientBoostedTrees: TrainFunctions<
  BoostingStrategy,
  GradientBoostedTreesModel
> = functionsFor(
  {
    name: "GradientBoostedTrees",
    Classifier: GBTClassifier,
    Regressor: GBTRegressor,
    extraOptions: [...Object.keys(BOOSTING), "treeStrategy"],
  },
  async (trainer, data, options: BoostingStrategy) => {
    const { loss, numIterations, learningRate, treeStrategy = {}, ...rest } =
      options;
    checkStrategy(trainer, treeStrategy);
    const strategy = { ...treeStrategy, ...rest };
    const given = checkOptions(`train ${trainer.name}`, {
      loss,
      numIterations,
      learningRate,
    }, BOOSTING);
    const classifies = strategy.algo?.toLowerCase() === "classification";
    const model = await train(trainer, data, strategy, {
      params: {
        maxDepth: strategy.maxDepth ?? 3,
        maxIter: given.numIterations ?? BOOSTING.numIterations.default,
        stepSize: given.learningRate,
        // The model keeps its loss, for whatever measures it later.
        ...!classifies && given.loss === "leastAbsoluteError" &&
          { lossType: "absolute" },
      },
      loss:
        LOSSES[given.loss ?? (classifies ? "logLoss" : "leastSquaresError")],
    });
    return new GradientBoostedTreesModel(model);
  },
);
