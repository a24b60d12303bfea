/** Draws the pictures of the README and the docs into docs/images. */

import * as dendro from "@dendro/dendro";
import { launchBrowser } from "./chromium.ts";
import { projectPath } from "./project.ts";

const penguins = await dendro.readCsv(projectPath("data", "penguins.csv"));
const cars = (await dendro.readCsv(projectPath("data", "cars.csv"))).drop(
  "name",
);
const churn = await dendro.readParquet(projectPath("data", "churn.parquet"));
const [train, test] = churn.randomSplit([0.8, 0.2], 42);
const [oldCars, newCars] = cars.randomSplit([0.7, 0.3], 42);

const tree = await new dendro.DecisionTreeClassifier({
  labelCol: "species",
  maxDepth: 3,
}).fit(penguins);
const forest = await new dendro.RandomForestRegressor({
  labelCol: "mpg",
  maxDepth: 6,
}).fit(oldCars);
const boosted = await new dendro.GBTClassifier({
  labelCol: "churn",
  maxIter: 60,
}).fit(train);
const estimator = new dendro.DecisionTreeClassifier({ labelCol: "churn" });
const small = await estimator.copy({ maxDepth: 3 }).fit(train);
const tuned = await new dendro.CrossValidator({
  estimator,
  estimatorParamMaps: new dendro.ParamGridBuilder()
    .addGrid(estimator, "maxDepth", [2, 4, 6, 8, 10])
    .addGrid(estimator, "minInstancesPerNode", [1, 20, 100])
    .build(),
  evaluator: new dendro.BinaryClassificationEvaluator({
    labelCol: "churn",
    rawPredictionCol: "probability",
  }),
}).fit(train);
const [highlight] = await penguins.collect();

const autoTree = await new dendro.AutoTreeClassifier({ labelCol: "species" })
  .fit(penguins.randomSplit([0.8, 0.2], 42)[0]);

const figures = {
  tree: dendro.plotTree(tree),
  auto_tree: dendro.plotTree(autoTree),
  pruning: dendro.plotPruning(
    await new dendro.AutoTreeClassifier({ labelCol: "churn" }).fit(train),
  ),
  path: dendro.plotTree(tree, { highlight, orientation: "horizontal" }),
  confusion: dendro.confusionMatrix(tree.transform(penguins)),
  roc: dendro.rocCurve(boosted.transform(test)),
  pr: dendro.prCurve(boosted.transform(test)),
  residuals: dendro.residuals(forest.transform(newCars)),
  importances: dendro.plotImportances(forest),
  surface: dendro.plotDecisionSurface(tree, penguins),
  loss: dendro.plotLoss(boosted, { train, test }),
  tuning: dendro.plotTuning(tuned),
  report: dendro.report(small, test, { title: "Who will leave?" }),
  thresholds: dendro.thresholdCurve(boosted.transform(test), {
    costs: { falsePositive: 10, falseNegative: 60 },
  }),
  calibration: dendro.calibrationCurve(boosted.transform(test)),
  compare: dendro.compare({ tree: small, boosted }, test),
  by: dendro.report(boosted, test, { by: "contract" }).then(({ charts }) =>
    charts.by!
  ),
};
for (const [name, figure] of Object.entries(figures)) {
  await (await figure).save(projectPath("docs", "images", `${name}.svg`));
}

// Only a browser can draw the live outputs.
await using browser = await launchBrowser();
const page = await browser.newPage({ viewport: { width: 900, height: 1000 } });
const shoot = (selector: string, name: string) =>
  page.locator(selector).first().screenshot({
    path: projectPath("docs", "images", `${name}.png`),
  });

await page.setContent(await (await figures.tree).toHtml());
await page.getByRole("button", { name: "Try a row" }).click();
await page.getByLabel("bill_length_mm", { exact: true }).fill("48.5");
await page.getByLabel("island", { exact: true }).selectOption("Dream");
await shoot("body", "explore");

await page.setContent(await (await dendro.report(boosted, test)).toHtml());
await page.getByRole("slider", { name: "Threshold" }).press("PageDown");
await page.getByRole("slider", { name: "Threshold" }).blur();
await shoot("[id^=dendro-]", "slider");

const playground = await dendro.playground(
  estimator.copy({ maxDepth: 3 }),
  { train, test },
  { maxDepth: [1, 2, 3, 5, 8], impurity: ["gini", "entropy"] },
);
await page.setContent(await playground.toHtml());
await page.getByRole("radio", { name: "gini" }).waitFor();
await shoot("body", "playground");
