// Classes by name: `probabilityOf` and `thresholds`.

import assert from "node:assert/strict";
import * as dendro from "../../mod.ts";

const { DecisionTreeClassifier, pl } = dendro;
// Of the 20 rows with each x, 2, 6 and 16 are bad.
const BAD = [2, 6, 16];
const rows = Array.from({ length: 60 }, (_, i) => ({
  x: i % 3,
  label: Math.floor(i / 3) < BAD[i % 3] ? "bad" : "good",
}));
const loans = dendro.Dataset.fromRecords(rows);
const tree = new DecisionTreeClassifier({ pruneTree: false });
const byName = tree.copy({ thresholds: { bad: 0.2 } });
const answers = (model) => [0, 1, 2].map((x) => model.predict({ x }));
const AT_A_FIFTH = ["good", "bad", "bad"];

function searchOf(estimator, thresholds) {
  return new dendro.TrainValidationSplit({
    estimator,
    estimatorParamMaps: new dendro.ParamGridBuilder()
      .addGrid(estimator, "thresholds", thresholds).build(),
    evaluator: new dendro.MulticlassClassificationEvaluator({
      metricName: "recallByLabel",
      metricLabel: "bad",
    }),
  });
}

Deno.test("probabilityOf() finds a class by name in a model, a pipeline and a search", async () => {
  const indexed = await new dendro.Pipeline({
    stages: [
      new dendro.StringIndexer({ inputCol: "label", outputCol: "y" }),
      tree.copy({ labelCol: "y", featuresCol: ["x"] }),
    ],
  }).fit(loans);
  const tuned = await searchOf(tree, [{ bad: 0.2 }]).fit(loans);
  for (
    const model of [await tree.fit(loans), indexed, indexed.stages[1], tuned]
  ) {
    assert.equal(model.probabilityOf({ x: 1 }, "bad"), 6 / 20);
    assert.equal(model.probabilityOf({ x: 1 }, "good"), 14 / 20);
    assert.throws(
      () => model.probabilityOf({ x: 1 }, "Bad"),
      /"Bad", which is not a class; did you mean "bad"/,
    );
  }
  assert.equal(indexed.probabilityOf({ x: 1 }, 1), 6 / 20);
  const regression = await new dendro.Pipeline({
    stages: [new dendro.DecisionTreeRegressor({ labelCol: "x" })],
  }).fit(loans);
  assert.throws(
    () => regression.probabilityOf(rows[0], 1),
    /predicts numbers, not classes/,
  );
});

Deno.test("thresholds by name become the model's list, by fit, copy and search", async () => {
  const tuned = await searchOf(tree, [{ bad: 0.9 }, new Map([["bad", 0.2]])])
    .fit(loans);
  assert.deepEqual(tuned.bestParams, { thresholds: { bad: 0.2 } });
  const copied = (await tree.fit(loans)).copy({ thresholds: { bad: 0.2 } });
  for (const model of [await byName.fit(loans), copied, tuned.bestModel]) {
    const list: readonly number[] | undefined = model.params.thresholds;
    assert.deepEqual(list, [0.8, 0.2]);
    assert.deepEqual(answers(model), AT_A_FIFTH);
    assert.deepEqual(answers(model.toPipeline()), AT_A_FIFTH);
  }
});

Deno.test("the classes left out share the rest of 1, if they have rows", async () => {
  const listFor = async (label, thresholds) =>
    (await tree.copy({ thresholds }).fit(pl.DataFrame({ x: [1, 2, 3], label })))
      .params.thresholds;
  assert.deepEqual(await listFor(["a", "b", "c"], { b: 0.7 }), [
    0.15,
    0.7,
    0.15,
  ]);
  assert.deepEqual(await listFor(["a", "b", "c"], { a: 1, b: 2, c: 3 }), [
    1,
    2,
    3,
  ]);
  assert.deepEqual(await listFor([false, true, true], { true: 0.2 }), [
    0.8,
    0.2,
  ]);
  assert.deepEqual((await listFor([1, 2, 2], { 2: 0.2 })).slice(1), [0.8, 0.2]);
  assert.deepEqual((await listFor([1, 2, 2], { 1: 3, 2: 1 })).slice(1), [3, 1]);
});

Deno.test("thresholds by name are refused with the fix", async () => {
  const fit = (thresholds) => tree.copy({ thresholds }).fit(loans);
  await assert.rejects(
    fit({ bda: 0.2 }),
    /thresholds names "bda", which is not a class; did you mean "bad"/,
  );
  await assert.rejects(
    fit({ bad: 1 }),
    /adds up to 1, which leaves nothing for "good"/,
  );
  for (const wrong of [{}, { bad: -1 }, { bad: "0.2" }, { bad: 0, good: 0 }]) {
    assert.throws(() => fit(wrong), /as in \{ bad: 0.2 \}/);
  }
});

Deno.test("thresholds by name are saved, and Spark's metadata has a model's list", async () => {
  const folder = await Deno.makeTempDir();
  const reloaded = async (stage, name) => {
    await stage.save(`${folder}/${name}`);
    const { paramMap } = JSON.parse(
      await Deno.readTextFile(`${folder}/${name}/metadata/part-00000`),
    );
    return [await dendro.load(`${folder}/${name}`), paramMap.thresholds];
  };
  const [model, list] = await reloaded(await byName.fit(loans), "model");
  assert.deepEqual([answers(model), list], [AT_A_FIFTH, [0.8, 0.2]]);
  const [estimator, none] = await reloaded(byName, "estimator");
  assert.deepEqual([answers(await estimator.fit(loans)), none], [
    AT_A_FIFTH,
    undefined,
  ]);
  const [search] = await reloaded(searchOf(tree, [{ bad: 0.2 }]), "search");
  assert.deepEqual(answers(await search.fit(loans)), AT_A_FIFTH);
  await Deno.remove(folder, { recursive: true });
});
