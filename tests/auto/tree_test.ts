import assert from "node:assert/strict";
import * as d from "../../mod.ts";
import { refuses } from "../data/helpers.ts";
import { withNotices } from "../notices.ts";
import { drawsOf, tableOf } from "../synthetic.ts";

const accuracyOf = async (model, data) =>
  (await d.report(model, data)).metrics.accuracy;

Deno.test("on noise it is one leaf, and says so", async () => {
  const { normal, below } = drawsOf(1);
  const data = tableOf(
    2000,
    () => ({ a: normal(), code: `c${below(300)}`, label: below(2) }),
  );
  for (const Estimator of [d.AutoTreeClassifier, d.AutoTreeRegressor]) {
    const [model, said] = await withNotices(() => new Estimator().fit(data));
    assert.equal(model.numNodes, 1);
    assert.match(said, /one leaf, since no split predicted "label"/);
  }
});

Deno.test("an exact XOR is learnt", async () => {
  const data = tableOf(
    200,
    (i) => ({ a: i % 2, b: (i >> 1) % 2, label: i % 2 ^ (i >> 1) % 2 }),
  );
  assert.equal(
    await accuracyOf(await new d.AutoTreeClassifier().fit(data), data),
    1,
  );
});

Deno.test("no tail is hidden, and the threshold is the simplest", async () => {
  const { normal, below } = drawsOf(2);
  const model = await new d.AutoTreeClassifier().fit(tableOf(20_000, () => {
    const amount = Math.round(Math.exp(4 + 1.2 * normal()) * 100) / 100;
    return { amount, hour: below(24), label: +(amount > 1000) };
  }));
  assert.deepEqual([model.numNodes, model.rootNode.split.threshold], [3, 1000]);
});

Deno.test("thirty products of three classes take three leaves", async () => {
  const { below } = drawsOf(3);
  const data = tableOf(3000, () => {
    const product = below(30);
    return {
      product: `P${product}`,
      label: ["food", "toys", "tools"][product % 3],
    };
  });
  const model = await new d.AutoTreeClassifier().fit(data);
  assert.deepEqual([model.numNodes, await accuracyOf(model, data)], [5, 1]);
});

Deno.test("a leaf's value is shrunk as Agarwal and others define it", async () => {
  const data = tableOf(
    40,
    (i) => ({ x: i, label: i < 20 ? 0 : i < 30 ? 8 : 12 }),
  );
  const model = await new d.AutoTreeRegressor({ smoothing: 20, ccpAlpha: 0 })
    .fit(data);
  const expected = 5 + (10 - 5) / (1 + 20 / 40) + (12 - 10) / (1 + 20 / 20);
  assert.ok(Math.abs(model.predict({ x: 35 }) - expected) < 1e-12);
  assert.equal(d.rules(model).at(-1).observed, 12);
});

Deno.test("no probability is 0 or 1 on the word of three rows", async () => {
  const data = tableOf(60, (i) => ({ x: i, label: i < 3 ? "rare" : "usual" }));
  const model = await new d.AutoTreeClassifier({ ccpAlpha: 0 }).fit(data);
  const [rare, usual] = [0, 50].map((x) => model.probabilityOf({ x }, "rare"));
  assert.ok(0 < usual && usual < rare && rare < 0.99);
});

Deno.test("a search fits each size of tree as a fit of its own would", async () => {
  const data = (await d.readCsv("data/cars.csv")).drop("name").dropNulls([
    "mpg",
  ]);
  const estimator = new d.AutoTreeRegressor({ labelCol: "mpg" });
  const tuned = await new d.CrossValidator({
    estimator,
    estimatorParamMaps: new d.ParamGridBuilder().addGrid(
      estimator,
      "maxLeaves",
      [2, 8],
    ).build(),
    evaluator: new d.RegressionEvaluator({ labelCol: "mpg" }),
  }).fit(data);
  const alone = await estimator.copy({ maxLeaves: 8 }).fit(data);
  assert.ok(alone.numNodes <= 15);
  assert.deepEqual(tuned.bestModel.rootNode, alone.rootNode);
});

Deno.test("the pruning chart marks the size that was chosen, and needs an AutoTree", async () => {
  const { normal } = drawsOf(4);
  const data = tableOf(
    600,
    (i) => ({ x: i, label: 5 * Math.floor(i / 200) + normal() }),
  );
  const { data: steps } = await d.plotPruning(
    await new d.AutoTreeRegressor().fit(data),
  );
  const { numLeaves, loss } = steps.find(({ isChosen }) => isChosen);
  assert.ok(numLeaves === 3 && Math.abs(loss - 1) < 0.15);
  const sparks = await new d.DecisionTreeRegressor().fit(data);
  await refuses(() => d.plotPruning(sparks), /fit an AutoTreeClassifier/);
});
