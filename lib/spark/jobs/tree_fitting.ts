import { DendroError, quote } from "../../common/error.ts";
import type { Run } from "../../common/run.ts";
import {
  DecisionTreeClassificationModel,
  DecisionTreeRegressionModel,
} from "../../models/decision_tree.ts";
import { diagnose } from "../../models/diagnostics/mod.ts";
import {
  GBTClassificationModel,
  GBTRegressionModel,
} from "../../models/gbt.ts";
import type { BoostingParams } from "../../models/params.ts";
import {
  RandomForestClassificationModel,
  RandomForestRegressionModel,
} from "../../models/random_forest.ts";
import { thresholdList } from "../../models/thresholds.ts";
import type { GrowthParams } from "../../models/training/fit_context.ts";
import type { TreeEstimator } from "../../models/tree_estimator.ts";
import type { TreeModel } from "../../models/tree_model.ts";
import { mapByGroup } from "../../pipeline/sharing.ts";
import type { Transformer } from "../../pipeline/transformer.ts";
import type { Ensemble } from "../../tree/ensemble.ts";
import { CRITERIA } from "../../tree/criterion.ts";
import { mapNodes, type TreeNode } from "../../tree/node.ts";
import { fetchModel, rememberRef } from "../models.ts";
import type { Cluster } from "../cluster.ts";
import type { RemoteTable } from "../remote_table.ts";
import type { Action } from "../wire/channel.ts";
import { operatorOf, paramsOf, specsOf } from "../wire/ml.ts";
import type { Relation } from "../wire/relations.ts";
import { type RemoteProblem, remoteProblem } from "./tree_problem.ts";

const TREE_MODELS = [
  DecisionTreeClassificationModel,
  DecisionTreeRegressionModel,
  RandomForestClassificationModel,
  RandomForestRegressionModel,
  GBTClassificationModel,
  GBTRegressionModel,
];

/** Parameters of Dendro's alone that are emulated on a cluster. */
const EMULATED = ["classWeight", "useNodeIdCache", "categoryOrder"];

const ONE_TREE_FOREST =
  "use a random forest with numTrees: 1 and bootstrap: false";
const FIXES: Readonly<Record<string, string>> = {
  subsamplingRate: ONE_TREE_FOREST,
  featureSubsetStrategy: ONE_TREE_FOREST,
  oobScore: "score the forest on a part held out with randomSplit()",
  checkpointDir: "leave it out, and start the server with spark.checkpoint.dir",
};

/** The share of the progress that goes to looking at the data. */
export const PREPARATION_SHARE = 0.1;

export function fitTrees(
  table: RemoteTable,
  variants: readonly TreeEstimator[],
  run: Run,
): Promise<Transformer[]> {
  const act = `fit ${variants[0].className}`;
  for (const variant of variants) checkSparkCanDo(variant, act);
  const keyOf = (variant: TreeEstimator) => variant.dataParams;
  return mapByGroup(variants, keyOf, run, async (group, whole) => {
    const run = whole.withNotices(whole.notices.part());
    const problem = await remoteProblem(
      table,
      group[0],
      group[0].params.maxBins,
      {
        act,
        run: run.between(0, PREPARATION_SHARE),
      },
    );
    const models = [], growing = run.between(PREPARATION_SHARE, 1);
    for (const [i, variant] of group.entries()) {
      // What is said of one variant is not said of the next.
      const notices = whole.notices.part();
      for (const message of run.notices.list()) notices.add(message);
      const action = {
        act,
        run: growing.part(i, group.length).withNotices(notices),
      };
      const settled = asSparkWillFit(variant, problem, action);
      models.push(await grow(table, problem, settled, action));
    }
    return models;
  });
}

function checkSparkCanDo(estimator: TreeEstimator, act: string): void {
  const specs = specsOf(estimator);
  for (const [name, value] of Object.entries(estimator.given)) {
    const { isDendroOnly, default: usual } = specs[name];
    if (!isDendroOnly || value === usual || EMULATED.includes(name)) {
      continue;
    }
    throw new DendroError(
      `Cannot ${act}: ${name} is ${
        quote(value)
      }, and Spark's ${estimator.className} ` +
        `has no such parameter; ${
          FIXES[name] ?? "leave it out"
        }, or fit locally`,
    );
  }
}

/** The estimator with the defaults for plain columns replaced by what Spark can do, and said so. */
function asSparkWillFit(
  estimator: TreeEstimator,
  { target, inputs, arities }: RemoteProblem,
  { act, run }: Action,
): TreeEstimator {
  const { categoryOrder, impurity, maxBins, thresholds } = estimator.params;
  thresholdList(thresholds, target, act);
  const changes: Partial<GrowthParams> = {};
  const mostCategories = arities.reduce((a, b) => Math.max(a, b));
  const orderMatters = target.classes.length === 2 &&
    CRITERIA[impurity].countsClasses &&
    mostCategories > 0;
  if (orderMatters && categoryOrder === "share") {
    throw new DendroError(
      `Cannot ${act}: Spark cannot order categories by their share; ` +
        'set categoryOrder to "count", or fit locally',
    );
  }
  if (orderMatters && inputs.columns && !categoryOrder) {
    changes.categoryOrder = "count";
    run.notices.add(
      "Spark orders categories by their count of a class, not by their share, so its " +
        'tree may differ from a local one; categoryOrder: "count" gives the same in both',
    );
  }
  if (mostCategories > maxBins) {
    changes.maxBins = mostCategories;
    run.notices.add(
      `raised maxBins to ${mostCategories} to hold a column's categories; ` +
        "in Spark, that gives the columns of numbers as many bins too",
    );
  }
  return estimator.copy(changes);
}

/** Has Spark fit an estimator. The server keeps its model under `ref`. */
export async function growOnSpark(
  cluster: Cluster,
  examples: Relation,
  estimator: TreeEstimator,
  action: Action,
): Promise<{ ref: string; model: TreeModel }> {
  const { maxDepth, maxIter = 1 } = estimator.params as
    & GrowthParams
    & Partial<BoostingParams>;
  const fit = {
    operator: operatorOf(estimator, "ESTIMATOR"),
    params: paramsOf(estimator, growthParams(estimator)),
    input: examples,
  };
  // A few stages find the bins, and then each level of each round takes two.
  const numStages = 4 + 2 * maxDepth * maxIter;
  const ref = (await cluster.ml({ fit }, action, numStages)).model!.ref!.id;
  return {
    ref,
    model: await fetchModel<unknown>(
      cluster,
      ref,
      TREE_MODELS,
      action,
    ) as TreeModel,
  };
}

async function grow(
  table: RemoteTable,
  { examplesOf, target, inputs, policy }: RemoteProblem,
  estimator: TreeEstimator,
  action: Action,
): Promise<Transformer> {
  const { cluster } = table;
  const { ref, model: { learned: { ensemble } } } = await growOnSpark(
    cluster,
    examplesOf(table),
    estimator,
    action,
  );
  const trees = inputs.columns
    ? ensemble.trees.map((root) => withMissingOnHeavierSide(root, ensemble))
    : ensemble.trees;
  const learned = {
    ensemble: { ...ensemble, trees },
    inputs,
    classes: target.classes,
    classNames: target.classNames,
    edges: new Map(),
    notices: [],
  };
  const { notices } = action.run;
  diagnose(estimator, { learned, policy }, notices);
  const model = estimator.modelOf({ ...learned, notices: notices.list() });
  // Spark's copy of a model on plain columns would send missing values its own way.
  if (inputs.columns) {
    await cluster.ml({ delete: { refs: [{ id: ref }] } }, action);
  } else rememberRef(cluster, model as TreeModel, ref);
  return model;
}

/** What decides the trees. Outputs and thresholds are set at each transform instead. */
function growthParams({ given }: TreeEstimator): object {
  const { useNodeIdCache, cacheNodeIds, validationIndicatorCol } =
    given as Partial<GrowthParams & BoostingParams>;
  const rest = Object.entries(given)
    .filter(([name]) => !name.endsWith("Col") && name !== "thresholds");
  return {
    ...Object.fromEntries(rest),
    cacheNodeIds: useNodeIdCache ?? cacheNodeIds,
    featuresCol: "_features",
    labelCol: "_label",
    weightCol: "_weight",
    validationIndicatorCol: validationIndicatorCol ? "_held" : undefined,
  };
}

export function withMissingOnHeavierSide(
  root: TreeNode,
  { criterion }: Ensemble,
): TreeNode {
  return mapNodes(root, (node) => {
    if (!node.split) return node;
    const [left, right] = [node.leftChild, node.rightChild]
      .map(({ stats }) => criterion.weight(stats));
    return {
      ...node,
      split: { ...node.split, missing: left > right ? "left" : "right" },
    };
  });
}
