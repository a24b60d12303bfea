/** The figures under trial, and their models. The kernel and the tests both import this. */

import * as dendro from "@dendro/dendro";
import { projectPath } from "../../../scripts/project.ts";
import { AWKWARD } from "../../report/gallery.ts";
import { rowsOf } from "../../report/synthetic.ts";

export const penguins = await dendro.readCsv(
  projectPath("data", "penguins.csv"),
);
export const speciesTree = new dendro.DecisionTreeClassifier({
  labelCol: "species",
  maxDepth: 3,
});
export const tree = await speciesTree.fit(penguins);
export const [train, test] = penguins.randomSplit([0.6, 0.4], 1);

export const forest = await new dendro.RandomForestRegressor({
  labelCol: "body_mass_g",
  featuresCol: ["species", "flipper_length_mm"],
  featureSubsetStrategy: "onethird",
  numTrees: 5,
  maxDepth: 2,
  seed: 1,
}).fit(penguins.dropNulls());

/** The label is noise, so every row gets a leaf. */
export const huge = await new dendro.DecisionTreeRegressor({
  maxDepth: 30,
  maxBins: 256,
}).fit(dendro.Dataset.fromRecords(rowsOf(5100, (uniform) => {
  const [a, b, c] = [uniform(), uniform(), uniform()];
  return { a, b, c, label: 4 * (a + b + c) + uniform() };
})));

export const ODD = {
  number: "</script><img src=x onerror=alert(1)>",
  text: `"><b>$x$ and $y$</b> &amp; <!--`,
  label: "</style><u>it's</u>",
  categories: AWKWARD.slice(0, 6),
  classes: ["<i>no</i>", `</script>"yes" \\`],
};
const oddRows = dendro.Dataset.fromRecords(rowsOf(240, (uniform, i) => {
  const number = uniform();
  return {
    [ODD.number]: number,
    [ODD.text]: ODD.categories[i % 6],
    [ODD.label]: ODD.classes[+(number > 0.3 && i % 6 > 2)],
  };
}));
export const oddTree = await new dendro.DecisionTreeClassifier({
  labelCol: ODD.label,
  maxDepth: 2,
}).fit(oddRows);

export const [sexTrain, sexTest] = penguins.dropNulls().randomSplit(
  [0.6, 0.4],
  1,
);
export const sexModel = await new dendro.GBTClassifier({
  labelCol: "sex",
  featuresCol: ["bill_length_mm", "body_mass_g"],
  maxDepth: 2,
}).fit(sexTrain);

export const GRID = {
  maxDepth: [1, 2, 3, 6],
  impurity: ["gini", "entropy"],
} as const;

export const FIGURES = {
  tree: () => dendro.plotTree(tree),
  forest: () => dendro.plotTree(forest),
  huge: () => dendro.plotTree(huge),
  names: () =>
    dendro.report(oddTree, oddRows, { title: ODD.number, by: ODD.text }),
  slider: () => dendro.report(sexModel, sexTest, { positiveLabel: "female" }),
  playground: () => dendro.playground(speciesTree, { train, test }, GRID),
};
