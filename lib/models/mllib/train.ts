// The one way in from `mllib`'s functions: a strategy becomes an estimator, and its
// categories become the metadata that the estimator reads.

import { DendroError, quote } from "../../common/error.ts";
import { LIMITS } from "../../common/limits.ts";
import { CHECKED_LATER, checkOptions } from "../../common/options.ts";
import type { Run } from "../../common/run.ts";
import { checkHasRows } from "../../data/checked_columns.ts";
import { Dataset } from "../../data/dataset.ts";
import type { Attribute } from "../../data/field.ts";
import { isFrame } from "../../data/polars_internals.ts";
import type { Job } from "../../data/plan.ts";
import type { Table } from "../../data/table.ts";
import { withProgress } from "../../display/progress.ts";
import * as p from "../../pipeline/param.ts";
import type { SparkLoss } from "../../tree/objective.ts";
import type { GrowthParams } from "../training/fit_context.ts";
import type { TreeEstimator } from "../tree_estimator.ts";
import type { TreeModel } from "../tree_model.ts";
import type { Strategy, TrainingData } from "./strategy.ts";

type Estimator = TreeEstimator<GrowthParams, TreeModel>;
// The options are checked by the estimator itself.
type EstimatorClass = new (options: never) => unknown;

/** What sets one of the three trainers apart. */
export interface Trainer {
  readonly name: string;
  readonly Classifier: EstimatorClass;
  readonly Regressor: EstimatorClass;
  /** Its options beyond {@linkcode Strategy}. */
  readonly extraOptions: readonly string[];
}

const OPTIONS: readonly (keyof Strategy)[] = [
  ...[
    "algo",
    "numClasses",
    "categoricalFeaturesInfo",
    "impurity",
    "maxDepth",
    "maxBins",
  ],
  ...[
    "minInstancesPerNode",
    "minWeightFractionPerNode",
    "minInfoGain",
    "maxMemoryInMB",
  ],
  ...[
    "subsamplingRate",
    "featureSubsetStrategy",
    "pruneTree",
    "categoryOrder",
    "seed",
  ],
  ...["cacheNodeIds", "useNodeIdCache", "checkpointDir", "checkpointInterval"],
  ...["signal", "onProgress", "threads"],
] as (keyof Strategy)[];

export function checkStrategy(
  { name, extraOptions }: Trainer,
  strategy: object,
): void {
  const rules = [...OPTIONS, ...extraOptions].map((
    option,
  ) => [option, CHECKED_LATER]);
  checkOptions(`train ${name}`, strategy, Object.fromEntries(rules));
}

/** `params` are the estimator's own, which the trainer has made of its extra options. */
export function train(
  { name, Classifier, Regressor }: Trainer,
  data: TrainingData,
  strategy: Strategy,
  { params, loss }: { params?: object; loss?: SparkLoss } = {},
): Promise<TreeModel> {
  const act = `train ${name}`;
  const {
    algo,
    numClasses,
    categoricalFeaturesInfo,
    pruneTree,
    signal,
    onProgress,
    threads,
    ...rest
  } = strategy;
  const classifies =
    checkOptions(act, { algo }, { algo: ALGO }).algo === "classification";
  const { numClasses: count = 2 } = classifies
    ? checkOptions(act, { numClasses }, { numClasses: NUM_CLASSES })
    : {};
  const Class = (classifies ? Classifier : Regressor) as new (
    options: object,
  ) => Estimator;
  const estimator = new Class({
    ...rest,
    ...params,
    seed: rest.seed ?? 0,
    featuresCol: "features",
    ...(classifies && !loss && { pruneTree }),
  });
  const label = classifies ? { numCategories: count } : undefined;
  return withProgress(
    `Training ${name}`,
    { signal, onProgress, threads },
    (run) =>
      datasetOf(data).plan.run(
        new TrainJob(
          estimator,
          label,
          categoricalFeaturesInfo ?? {},
          loss,
          run,
          act,
        ),
      ),
  );
}

const ALGO: p.Param<string> = p.required(
  p.choice(undefined, ["classification", "regression"]),
);
const NUM_CLASSES = p.integer(2, 2, LIMITS.classes);

function datasetOf(data: TrainingData): Dataset {
  const isPoints = !isFrame(data) && typeof data === "object" &&
    data !== null && Symbol.iterator in data;
  return isPoints ? Dataset.fromRecords(data) : Dataset.from(data as Dataset);
}

class TrainJob implements Job<TreeModel> {
  constructor(
    private readonly estimator: Estimator,
    private readonly label: Attribute | undefined,
    private readonly arities: NonNullable<Strategy["categoricalFeaturesInfo"]>,
    private readonly loss: SparkLoss | undefined,
    private readonly run: Run,
    private readonly act: string,
  ) {}

  async runLocally(table: Table): Promise<TreeModel> {
    const { estimator, act, loss } = this;
    checkHasRows(table, act);
    const labels = table.numbers("label", act),
      features = table.vectors("features", act);
    const slots = this.#slots(features.size).map((slot, i) => ({
      name: features.slot(i).name,
      ...slot,
    }));
    const marked = table
      .put("label", labels.withMetadata({ attribute: this.label }))
      .put("features", features.withMetadata({ slots }));
    const [model] = await estimator.fitTable(marked, [estimator], this.run, {
      loss,
    });
    return model;
  }

  #slots(numFeatures: number): Attribute[] {
    const { arities, act } = this, slots: Attribute[] = [];
    const entries = arities instanceof Map
      ? [...arities]
      : Object.entries(arities);
    for (const [key, numCategories] of entries) {
      const feature = Number(key);
      const isFeature = Number.isInteger(feature) && feature >= 0 &&
        feature < numFeatures;
      if (!isFeature || !Number.isInteger(numCategories) || numCategories < 1) {
        throw new DendroError(
          `Cannot ${act}: categoricalFeaturesInfo gives ${
            quote(numCategories)
          } for ${quote(key)}; ` +
            `map features from 0 to ${
              numFeatures - 1
            } to their number of categories`,
        );
      }
      slots[feature] = { numCategories };
    }
    return Array.from(slots, (slot) => slot ?? {});
  }
}
