import assert from "node:assert/strict";
import * as d from "../../mod.ts";

Deno.test("explainParams() has PySpark's layout: sorted lines that end with the values", () => {
  const tree = new d.DecisionTreeClassifier({
    maxDepth: 3,
    thresholds: [1, 2],
  });
  const lines = tree.explainParams().split("\n");
  assert.deepEqual(
    lines.map((line) => line.split(":")[0]),
    Object.keys(tree.spec.params).sort(),
  );
  assert.ok(lines.includes(tree.explainParam("maxDepth")));
  const ENDS = {
    maxDepth: /^maxDepth: Most splits .* 0 to 30\. \(default: 5, current: 3\)$/,
    impurity: /"gini", "entropy"\. \(default: gini\)$/,
    thresholds: /\(current: \[1, 2\]\)$/,
    weightCol: /\(undefined\)$/,
  };
  for (const [name, end] of Object.entries(ENDS)) {
    assert.match(tree.explainParam(name), end);
  }
  assert.throws(
    () => tree.explainParam("max_depth"),
    /did you mean "maxDepth"/,
  );
});

Deno.test("a model, a pipeline and a user's own class explain their parameters", async () => {
  class Mine extends d.GBTRegressor {}
  const data = d.pl.DataFrame({ x: [1, 2], label: [1, 2] });
  const mine = new Mine({ maxIter: 1 });
  for (const stage of [mine, await mine.fit(data)]) {
    assert.equal(
      stage.explainParam("maxIter"),
      new d.GBTRegressor({ maxIter: 1 }).explainParam("maxIter"),
    );
  }
  assert.match(
    new d.Pipeline({ stages: [mine] }).explainParams(),
    new RegExp(`^stages: The stages.*current: \\[${mine.uid}\\]\\)$`),
  );
});

Deno.test("baseOn() gives every candidate its values, and the later of two settings wins", () => {
  const tree = new d.DecisionTreeClassifier();
  const grid = new d.ParamGridBuilder()
    .addGrid(tree, "maxBins", [4, 8])
    .baseOn(tree, { maxBins: 64, impurity: "entropy", maxDepth: 9 })
    .addGrid(tree, "maxDepth", [1, 2])
    .build();
  assert.deepEqual(
    grid.map((settings) => tree.withSettings(settings).given),
    [1, 2].map((maxDepth) => ({ maxBins: 64, impurity: "entropy", maxDepth })),
  );
  const builder = new d.ParamGridBuilder();
  assert.throws(() => builder.baseOn(tree, { maxBin: 4 }), /"maxBins"/);
  assert.throws(() => builder.baseOn({ maxBins: 4 }), /as in baseOn\(tree, /);
});
