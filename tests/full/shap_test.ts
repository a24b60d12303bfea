import * as dendro from "../../mod.ts";
import { shapPackage } from "../../bench/shap_peer.ts";
import { sum } from "../../lib/common/arrays.ts";
import { assertNear, cars, penguins } from "../explain/helpers.ts";

const churn = await dendro.readParquet("data/churn.parquet");
const step = (tree: number) => tree === 0 ? 1 : 0.1;

const CASES = [
  {
    name: "a deep forest on categories",
    estimator: new dendro.RandomForestClassifier({
      labelCol: "churn",
      numTrees: 10,
      maxDepth: 16,
    }),
    data: churn,
    valueOf: ({ stats }: dendro.TreeNode) => stats[1] / sum(stats) / 10,
  },
  {
    name: "the third class of a forest on gaps",
    estimator: new dendro.RandomForestClassifier({
      labelCol: "species",
      numTrees: 50,
      maxDepth: 8,
    }),
    data: penguins,
    label: "Chinstrap",
    valueOf: ({ stats }: dendro.TreeNode) => stats[2] / sum(stats) / 50,
  },
  {
    name: "boosted regression",
    estimator: new dendro.GBTRegressor({
      labelCol: "mpg",
      maxIter: 50,
      maxDepth: 7,
    }),
    data: cars,
    valueOf: ({ prediction }: dendro.TreeNode, tree: number) =>
      prediction * step(tree),
  },
  {
    name: "boosted classes",
    estimator: new dendro.GBTClassifier({ labelCol: "churn", maxIter: 30 }),
    data: churn,
    valueOf: ({ prediction }: dendro.TreeNode, tree: number) =>
      2 * prediction * step(tree),
  },
];

for (const { name, estimator, data, label, valueOf } of CASES) {
  Deno.test(`SHAP values equal the shap package's for ${name}`, async () => {
    const model = await estimator.fit(data),
      some = data.pipe((frame) => frame.head(400));
    const ours = await dendro.shapValues(model, some, { label });
    const theirs = await shapPackage(model, await some.collect(), valueOf);
    assertNear([ours.baseValue], [theirs.baseValue]);
    theirs.values.forEach((own, row) => assertNear(ours.values[row], own));
  });
}
