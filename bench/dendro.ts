/** Times Dendro on one job, given as JSON. Its table is a Polars frame, text and all. */

import * as dendro from "../mod.ts";
import type { Order, Outcome } from "./jobs.ts";
import { measure } from "./measure.ts";

const order: Order = JSON.parse(Deno.args[0]);
const { settings, task, work, threads } = order;
const labelCol = order.table === "sparse" ? "label" : task;
const evaluator = task === "classify"
  ? new dendro.MulticlassClassificationEvaluator({
    labelCol,
    metricName: "accuracy",
  })
  : new dendro.RegressionEvaluator({ labelCol, metricName: "r2" });

async function load(part: string): Promise<dendro.Data> {
  const path = `${order.folder}/${order.table}.${part}`;
  if (order.table === "sparse") {
    return await dendro.readLibsvm(path, { numFeatures: 20_000 });
  }
  const frame = await (await dendro.readParquet(path)).toPolars();
  return frame.drop(
    frame.columns.filter((name) =>
      name === (task === "classify" ? "regress" : "classify")
    ),
  );
}

function estimator(): dendro.Estimator {
  const options = { labelCol, maxDepth: order.depth };
  if (work === "auto" || work === "auto score") {
    const Auto = task === "classify"
      ? dendro.AutoGBTClassifier
      : dendro.AutoGBTRegressor;
    return new Auto({
      labelCol,
      maxLeaves: order.depth,
      maxIter: settings.numTrees,
      stepSize: settings.learningRate,
      maxBins: settings.auto.bins,
      minInstancesPerNode: settings.auto.leafSize,
      regParam: settings.auto.l2,
      subsamplingRate: 1,
      featureSubsetStrategy: "all",
      earlyStopping: false,
    });
  }
  if (work === "forest") {
    return new dendro.RandomForestClassifier({
      ...options,
      numTrees: settings.numTrees,
    });
  }
  if (work === "boost" || work === "score") {
    return new dendro.GBTClassifier({
      ...options,
      maxIter: settings.numTrees,
      stepSize: settings.learningRate,
    });
  }
  if (task === "regress") return new dendro.DecisionTreeRegressor(options);
  const tree = new dendro.DecisionTreeClassifier(options);
  if (work === "tree") return tree;
  const estimatorParamMaps = new dendro.ParamGridBuilder()
    .addGrid(tree, "maxDepth", settings.search.depths)
    .addGrid(tree, "minInstancesPerNode", settings.search.leafSizes)
    .build();
  return new dendro.CrossValidator({
    estimator: tree,
    estimatorParamMaps,
    evaluator,
    numFolds: settings.search.folds,
  });
}

const [train, test] = [await load("train"), await load("test")];
const fit = () => estimator().fit(train, { threads });
const fitted = work.endsWith("score") ? await fit() : undefined;
const { result: model, ...measured } = await measure(order.runs, async () => {
  await fitted?.transform(train, { threads }).count();
  return fitted ?? await fit();
});
const outcome: Outcome = {
  ...measured,
  score: await evaluator.evaluate(model.transform(test)),
};
console.log(JSON.stringify(outcome));
