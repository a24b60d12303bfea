import assert from "node:assert/strict";
import { globSync, readFileSync } from "node:fs";
import { mock } from "node:test";
import { toSaved } from "../../lib/pipeline/saving.ts";
import * as d from "../../mod.ts";
import { LOADABLE, PORTABLE } from "../storage/stages.ts";
import { withNotices } from "../notices.ts";
import { completionsOf } from "./kernel.ts";

const data = d.Dataset.from(d.pl.DataFrame({ x: [1, 2, 3], label: [0, 1, 1] }));
const tree = await new d.DecisionTreeClassifier().fit(data);

Deno.test("completion on a dataset and a tree offers what is documented", () => {
  // deno-fmt-ignore
  assert.deepEqual(completionsOf(data), [
    "cache", "collect", "columns", "count", "describe", "drop", "dropNulls", "fillNull", "filter",
    "groupBy", "limit", "orderBy", "pipe", "printSchema", "randomSplit", "sample", "schema",
    "select", "show", "splitInOrder", "toPolars", "union", "withColumn",
  ]);
  // deno-fmt-ignore
  assert.deepEqual(completionsOf(tree), [
    "classes", "copy", "depth", "explainParam", "explainParams", "featureImportances", "featureNames", "notices", "numClasses",
    "numFeatures", "numNodes", "params", "predict", "predictLeaf", "predictProbability",
    "predictRaw", "probabilityOf", "rootNode", "save", "show", "toDebugString", "toPipeline", "toString",
    "transform", "uid",
  ]);
});

Deno.test("completion on any model offers no internal member", async () => {
  const member =
    /(?:@internal\s+\*\/\s+|^ {2}(?=private |protected ))(?:(?:private|protected|abstract|override|readonly|async|get) )*(\w+)[(:<]/gm;
  const internal = globSync("lib/{pipeline,models,feature}/**/*.ts").flatMap((
    file,
  ) =>
    [...readFileSync(file, "utf8").matchAll(member)].map(([, name]) => name)
  );
  assert.ok(internal.includes("learned") && internal.includes("scoresOf"));
  // Internal on an estimator, and documented on its model.
  const hidden = new Set(internal).difference(new Set(["numTrees"]));
  for (const [name, make] of Object.entries({ ...PORTABLE, ...LOADABLE })) {
    const [stage] = await withNotices(async () => await make());
    if (stage instanceof d.Estimator || stage instanceof d.Evaluator) continue;
    assert.deepEqual(
      completionsOf(stage).filter((m) => hidden.has(m)),
      [],
      name,
    );
  }
});

Deno.test("what completion leaves out still works", () => {
  assert.ok(tree instanceof d.DecisionTreeClassificationModel);
  assert.equal(tree.constructor, d.DecisionTreeClassificationModel);
  assert.equal(tree.className, "DecisionTreeClassificationModel");
  assert.ok("plan" in data && toSaved(tree).tables.data.rows.length === 3);
  assert.deepEqual(tree.copy(), tree);
  const { given, uid, learned } = tree;
  assert.notDeepEqual(
    new tree.constructor(given, uid, { ...learned, classes: [5, 7] }),
    tree,
  );
});

Deno.test("a subclass, and a method replaced on the class, take effect", async () => {
  class Renamed extends d.VectorAssembler {
    override transform(data) {
      return super.transform(data).select(this.kept());
    }
    kept() {
      return this.params.outputCol;
    }
  }
  const stage = new Renamed({ inputCols: ["x"], outputCol: "v" });
  assert.ok(completionsOf(stage).includes("kept"));
  assert.deepEqual((await stage.transform(data).collect())[0], { v: [1] });

  mock.method(d.Dataset.prototype, "count", () => -1);
  assert.equal(data.count(), -1);
  mock.restoreAll();
  assert.equal(await data.count(), 3);
});
