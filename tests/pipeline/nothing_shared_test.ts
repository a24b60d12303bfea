import assert from "node:assert/strict";
import * as d from "../../mod.ts";
import { completionsOf } from "../display/kernel.ts";
import { withNotices } from "../notices.ts";
import { DENDRO_ONLY, LOADABLE, PORTABLE } from "../storage/stages.ts";

/** Empties every list, map and plain object within a value that allows it. */
function damage(value): void {
  if (typeof value !== "object" || !value || value instanceof d.Stage) return;
  if (value instanceof Map) {
    value.forEach(damage);
    return value.clear();
  }
  if (ArrayBuffer.isView(value)) return void value.fill(7);
  Object.values(value).forEach(damage);
  for (const name of Object.keys(value)) Reflect.deleteProperty(value, name);
}

const whole = (value) =>
  Deno.inspect(value, {
    depth: Infinity,
    iterableLimit: Infinity,
    strAbbreviateSize: Infinity,
  });

Deno.test("changing what a stage or a model gives out does not change it", async () => {
  const changed = [];
  const all = { ...PORTABLE, ...DENDRO_ONLY, ...LOADABLE };
  for (const [name, make] of Object.entries(all)) {
    await withNotices(async () => {
      const made = await make();
      for (const stage of made.allStages?.() ?? [made]) {
        const members =
          stage instanceof d.Estimator || stage instanceof d.Evaluator
            ? ["params"]
            : completionsOf(stage);
        const state = () =>
          whole([stage.learned, members.map((member) => stage[member])]);
        const before = state();
        for (const member of members) damage(stage[member]);
        if (state() !== before) changed.push(name);
      }
    });
  }
  assert.deepEqual(changed, []);
});

Deno.test("changing what was given to a stage, a grid or a search does not change it", async () => {
  const splitsArray = [[0, 1, 2], [0, 5, 9]], columns = ["x"];
  const bucketizer = new d.Bucketizer({ splitsArray });
  const tree = new d.DecisionTreeClassifier();
  const builder = new d.ParamGridBuilder().addGrid(tree, "featuresCol", [
    columns,
  ]);
  const byHand = [[{ stage: tree.uid, name: "featuresCol", value: columns }]];
  const search = new d.CrossValidator({
    estimator: tree,
    estimatorParamMaps: byHand,
    evaluator: new d.MulticlassClassificationEvaluator(),
    collectSubModels: true,
  });
  const schema = [{ name: "x", type: "double" }];
  const pipeline = new d.PipelineModel().withSchema(schema);
  damage([splitsArray, byHand, builder.build(), schema]);

  const grid = [[{ stage: tree.uid, name: "featuresCol", value: ["x"] }]];
  assert.deepEqual(bucketizer.params.splitsArray, [[0, 1, 2], [0, 5, 9]]);
  assert.deepEqual(builder.build(), grid);
  assert.deepEqual(search.params.estimatorParamMaps, grid);
  assert.deepEqual(pipeline.inputs, [{ name: "x", type: "double" }]);

  const x = Array.from({ length: 60 }, (_, i) => i);
  const tuned = await search.fit(
    d.pl.DataFrame({ x, label: x.map((i) => +(i > 29)) }),
  );
  damage([tuned.subModels, tuned.bestParams, tuned.candidates]);
  assert.deepEqual(tuned.bestParams, { featuresCol: ["x"] });
  assert.deepEqual(
    tuned.subModels.map((models) => Object.keys(models)),
    Array(3).fill(["0"]),
  );
  assert.throws(() => new d.Pipeline().stages.push(tree), TypeError);
});
