/** The MLlib guide's two decision tree examples, on its sample data. */

import {
  DecisionTreeClassifier,
  DecisionTreeRegressor,
  IndexToString,
  MulticlassClassificationEvaluator,
  Pipeline,
  plotTree,
  readLibsvm,
  RegressionEvaluator,
  StringIndexer,
  VectorIndexer,
} from "../mod.ts";
import { projectPath } from "./project.ts";

const data = await readLibsvm(projectPath("data", "sample_libsvm_data.txt"));
const [train, test] = data.randomSplit([0.7, 0.3], 42);

// A feature with at most four values counts as categories.
const featureIndexer = await new VectorIndexer({
  inputCol: "features",
  outputCol: "indexedFeatures",
  maxCategories: 4,
}).fit(data);

async function classify(): Promise<void> {
  const labelIndexer = await new StringIndexer({
    inputCol: "label",
    outputCol: "indexedLabel",
  }).fit(data);
  const tree = new DecisionTreeClassifier({
    labelCol: "indexedLabel",
    featuresCol: "indexedFeatures",
  });
  const labelNamer = new IndexToString({
    inputCol: "prediction",
    outputCol: "predictedLabel",
    labels: labelIndexer.labels,
  });
  const model = await new Pipeline({
    stages: [labelIndexer, featureIndexer, tree, labelNamer],
  }).fit(train);

  const predictions = model.transform(test);
  await predictions.select("predictedLabel", "label", "features").show(5);
  const accuracy = await new MulticlassClassificationEvaluator({
    labelCol: "indexedLabel",
    metricName: "accuracy",
  }).evaluate(predictions);
  console.log(`\nTest error: ${(1 - accuracy).toFixed(4)}\n`);
  await present(model.stages[2], "out/classification_tree.svg");
}

async function regress(): Promise<void> {
  const tree = new DecisionTreeRegressor({ featuresCol: "indexedFeatures" });
  const model = await new Pipeline({ stages: [featureIndexer, tree] })
    .fit(train);

  const predictions = model.transform(test);
  await predictions.select("prediction", "label", "features").show(5);
  const rmse = await new RegressionEvaluator({ metricName: "rmse" })
    .evaluate(predictions);
  console.log(`\nTest error (root mean square): ${rmse.toFixed(4)}\n`);
  await present(model.stages[1], "out/regression_tree.svg");
}

async function present(
  tree: Parameters<typeof plotTree>[0] & { toDebugString(): string },
  path: string,
): Promise<void> {
  console.log(tree.toDebugString());
  await (await plotTree(tree)).save(projectPath(path));
  console.log(`The picture is in ${path}`);
}

console.log("Classification\n");
await classify();
console.log("\nRegression\n");
await regress();
