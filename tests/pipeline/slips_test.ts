import assert from "node:assert/strict";
import * as d from "../../mod.ts";

const days = d.Dataset.fromRecords([
  { sky: "sun", wind: 5, label: 1 },
  { sky: "sun", wind: 40, label: 0 },
  { sky: "rain", wind: 5, label: 0 },
]);
const indexer = new d.StringIndexer({ inputCol: "sky", outputCol: "index" });
const tree = new d.DecisionTreeClassifier();
const forest = new d.RandomForestClassifier({ numTrees: 2 });
const [model, forestModel] = [await tree.fit(days), await forest.fit(days)];

const SLIPS: [() => unknown, RegExp][] = [
  [() => indexer.fit(days).transform(days), /\.transform .*await it first/],
  [() => tree.fit(days).featureImportances, /await it first/],
  [() => tree.maxDepth = 1, /copy\(\{ maxDepth: 1 \}\)/],
  [() => tree.max_depth = 1, /copy\(\{ maxDepth: 1 \}\)/],
  [() => Object.assign(tree, { impurity: "entropy" }), /impurity: "entropy"/],
  [() => model.thresholds = [1, 2], /copy\(\{ thresholds: \[ 1, 2 \] \}\)/],
  [() => forest.numTrees = 9, /copy\(\{ numTrees: 9 \}\)/],
  [() => forestModel.numTrees = 9, /copy\(\{ numTrees: 9 \}\)/],
  [() => new d.Pipeline().stages = [], /copy\(\{ stages: \[\] \}\)/],
  [() => indexer.setInputCol("x"), /copy\(\{ inputCol: "x" \}\)/],
  [() => model.setPredictionCol("p"), /copy\(\{ predictionCol: "p" \}\)/],
  [() => new d.RegressionEvaluator().setMetricName("r2"), /metricName: "r2"/],
  [() => tree.setParams({ maxDepth: 1 }), /copy\(\{ … \}\)/],
  [
    () => new d.VectorAssembler().setInputCols(["x"]),
    /no setters; .* use copy/,
  ],
  [() => tree.getMaxDepth(), /read params\.maxDepth/],
  [() => tree.fit(days, { maxDepth: 1 }), /fit\(\).*copy\(\{ maxDepth: 1 \}\)/],
];
for (const [slip, message] of SLIPS) {
  Deno.test(`a slip is answered: ${slip}`, async () => {
    await assert.rejects(Promise.try(slip), { name: "DendroError", message });
  });
}

Deno.test("a stage still takes members of the user's own, and can be probed", async () => {
  const noted = await tree.fit(days);
  noted.note = "first try";
  assert.equal(noted.note, "first try");
  assert.deepEqual(
    [noted.fit, noted.then, noted.getTime, tree.transform, tree.toJSON],
    Array(5).fill(undefined),
  );
  assert.equal(forestModel.numTrees, 2);
});

Deno.test("what fit() gives is still a promise to other code", async () => {
  const fitting = tree.fit(days);
  assert.ok(fitting instanceof Promise && Promise.resolve(fitting) === fitting);
  assert.equal(JSON.stringify({ fitting }), '{"fitting":{}}');
  assert.equal(await fitting.then(({ numClasses }) => numClasses), 2);
});

Deno.test("a step that runs again replaces its own columns", async () => {
  let data = days;
  for (const stringOrderType of ["alphabetAsc", "alphabetDesc"]) {
    const fitted = await indexer.copy({ stringOrderType }).fit(data);
    data = fitted.transform(data).dropNulls().randomSplit([1])[0];
  }
  assert.deepEqual(await data.select("sky", "index").collect(), [
    { sky: "rain", index: 1 },
    { sky: "sun", index: 0 },
    { sky: "sun", index: 0 },
  ]);
  assert.equal(await data.drop("index").count(), 3);
});

Deno.test("a whole pipeline can run again on its own output", async () => {
  const pipelineOf = () =>
    new d.Pipeline({
      stages: [
        new d.StringIndexer({ inputCol: "sky", outputCol: "index" }),
        new d.VectorAssembler({
          inputCols: ["index", "wind"],
          outputCol: "features",
        }),
        new d.DecisionTreeClassifier(),
      ],
    });
  const once = (await pipelineOf().fit(days)).transform(days);
  const again = await pipelineOf().fit(once);
  assert.deepEqual(await again.transform(once).collect(), await once.collect());
  assert.deepEqual(await again.transform(once).schema(), await once.schema());
  assert.equal(again.predict({ sky: "sun", wind: 5 }), 1);
});

Deno.test("a column from the source or from another step is never replaced", async () => {
  const indexed = (await indexer.fit(days)).transform(days);
  for (const clash of [{ outputCol: "wind" }, { inputCol: "wind" }]) {
    const other = await indexer.copy(clash).fit(indexed);
    await assert.rejects(other.transform(indexed).count(), /already exists/);
  }
  const unnamed = () => new d.VectorAssembler({ inputCols: ["wind"] });
  const twice = unnamed().transform(unnamed().transform(days));
  assert.equal((await twice.schema()).length, 5);
});
