import assert from "node:assert/strict";
import * as d from "../../mod.ts";
import { load } from "../../lib/load.ts";
import { findPredictor } from "../../lib/pipeline/lineage.ts";
import { fromSaved, toSaved } from "../../lib/pipeline/saving.ts";
import { modelFigure } from "../../lib/display/tree/figure.ts";
import { capturing, inFolder, refuses } from "../data/helpers.ts";
import { scoresOf } from "./spark.ts";
import { DENDRO_ONLY, LOADABLE, PORTABLE, withoutExtras } from "./stages.ts";
import { SCORING_ROWS, TRAINING } from "./table.ts";

function reloaded(stage) {
  return inFolder(async (folder) => {
    await stage.save(folder);
    return await load(folder);
  });
}

/** Every class, field and number, but no key whose value is undefined. */
function anatomyOf(value) {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(anatomyOf);
  const entries = (value instanceof Map ? [...value] : Object.entries(value))
    .filter(([, item]) => item !== undefined)
    .map(([key, item]) => [key, anatomyOf(item)]);
  return [value.constructor, new Map(entries)];
}

for (
  const [name, make] of Object.entries({
    ...PORTABLE,
    ...LOADABLE,
    ...DENDRO_ONLY,
  })
) {
  Deno.test(`${name} loads back whole`, async () => {
    const stage = await make(), loaded = await reloaded(stage);
    assert.deepEqual(anatomyOf(loaded), anatomyOf(stage));
    const predictor = findPredictor(stage);
    if (!predictor) return;
    assert.deepEqual(
      await scoresOf(loaded, SCORING_ROWS),
      await scoresOf(stage, SCORING_ROWS),
    );
    assert.equal(
      await modelFigure(findPredictor(loaded).description).toSvg(),
      await modelFigure(predictor.description).toSvg(),
    );
  });
}

Deno.test("what Spark would refuse stays out of the metadata", () => {
  const { metadata } = toSaved(
    new d.DecisionTreeClassifier({
      featuresCol: ["a", "b"],
      pruneTree: false,
      classWeight: "balanced",
      subsamplingRate: 0.5,
      minInfoGain: 1,
      thresholds: [1, 2],
      seed: 2n ** 62n + 1n,
    }),
  );
  assert.ok(
    metadata.includes(
      '"paramMap":{"minInfoGain":1.0,"seed":4611686018427387905,"thresholds":[1.0,2.0]}',
    ),
  );
  assert.doesNotMatch(metadata, /pruneTree|classWeight|subsamplingRate|\n/);
});

Deno.test("parameters that Spark has come back without the extras", () => {
  const options = {
    inputCols: ["a"],
    outputCols: ["b"],
    splitsArray: [[-Infinity, 1e-9, 1e21, Infinity]],
  };
  const saved = withoutExtras(toSaved(new d.Bucketizer(options)));
  assert.deepEqual(fromSaved(saved, "here").given, options);
});

Deno.test("a parameter from some other Spark is left out with a notice", async () => {
  const saved = withoutExtras(toSaved(new d.GBTRegressor({ maxDepth: 2 })));
  const metadata = saved.metadata.replace(
    '"paramMap":{',
    '"paramMap":{"novelty":1,',
  );
  const { result, lines } = await capturing(
    "warn",
    async () => await fromSaved({ ...saved, metadata }, "here"),
  );
  assert.deepEqual(result.given, { maxDepth: 2 });
  assert.match(lines[0], /unknown parameter "novelty"/);
});

Deno.test("a grid over a pipeline's stages comes back, and can be fitted", async () => {
  const stages = [1, 3].map((
    maxDepth,
  ) => [new d.DecisionTreeClassifier({ maxDepth })]);
  const estimator = new d.Pipeline({ stages: stages[0] });
  const search = new d.TrainValidationSplit({
    estimator,
    estimatorParamMaps: new d.ParamGridBuilder().addGrid(
      estimator,
      "stages",
      stages,
    ).build(),
    evaluator: new d.MulticlassClassificationEvaluator(),
  });
  const loaded = await reloaded(search);
  assert.deepEqual(anatomyOf(loaded), anatomyOf(search));
  assert.deepEqual(
    (await loaded.fit(TRAINING)).validationMetrics,
    (await search.fit(TRAINING)).validationMetrics,
  );
});

Deno.test("awkward names survive", async () => {
  const names = ["$", "__proto__", "a\nb\u2028", "", "🌳", "NaN"];
  const data = d.pl.DataFrame({
    $: [...names, ...names],
    label: [...names, ...names],
  });
  const model = await new d.DecisionTreeClassifier({ classWeight: { $: 2 } })
    .fit(data);
  assert.deepEqual(anatomyOf(await reloaded(model)), anatomyOf(model));
  const indexer = await new d.StringIndexer({ inputCol: "$", outputCol: "NaN" })
    .fit(data);
  assert.deepEqual(anatomyOf(await reloaded(indexer)), anatomyOf(indexer));
});

Deno.test("a class's load() gives that class, and refuses any other", () =>
  inFolder(async (folder) => {
    await (await PORTABLE.gbt_regressor()).save(`${folder}/gbt`);
    await (await PORTABLE.mllib_tree_regressor()).save(`${folder}/mllib`);
    assert.equal(
      (await d.GBTRegressionModel.load(`${folder}/gbt`)).numTrees,
      3,
    );
    assert.equal((await d.TreeModel.load(`${folder}/gbt`)).numFeatures, 5);
    assert.equal(
      (await d.mllib.DecisionTreeModel.load(`${folder}/mllib`)).depth,
      3,
    );
    await refuses(
      () => d.GBTRegressor.load(`${folder}/gbt`),
      /holds GBTRegressionModel, not GBTRegressor; use GBTRegressionModel.load\(\)/,
    );
    await refuses(
      () => d.PipelineModel.load(`${folder}/mllib`),
      /use mllib.DecisionTreeModel.load\(\)/,
    );
    await refuses(
      () => d.mllib.RandomForestModel.load(`${folder}/gbt`),
      /not RandomForestModel/,
    );
  }));

Deno.test("a class that could not be loaded is not saved", () =>
  inFolder(async (folder) => {
    class MyTree extends d.DecisionTreeClassifier {}
    await refuses(
      () => new d.Pipeline({ stages: [new MyTree()] }).save(folder),
      /MyTree/,
    );
  }));

Deno.test("an AutoTree is Spark's tree to Spark, and itself to Dendro", () =>
  inFolder(async (folder) => {
    const model = await PORTABLE.auto_tree_classifier();
    await model.save(folder);
    assert.deepEqual(
      (await d.AutoTreeClassificationModel.load(folder)).chosen,
      model.chosen,
    );
    await refuses(
      () => d.DecisionTreeClassificationModel.load(folder),
      /use AutoTreeClassificationModel.load/,
    );
    await Deno.remove(`${folder}/dendro.json`);
    assert.deepEqual(
      await scoresOf(
        await d.DecisionTreeClassificationModel.load(folder),
        SCORING_ROWS,
      ),
      await scoresOf(model, SCORING_ROWS),
    );
  }));

Deno.test("what Spark would fit or score otherwise takes no name of Spark's", () =>
  inFolder(async (folder) => {
    const model = await DENDRO_ONLY.auto_gbt_three_classes();
    assert.deepEqual(
      [model, new d.AutoTreeRegressor()].map((stage) =>
        JSON.parse(toSaved(stage).metadata).class
      ),
      [
        "dendro.ml.classification.AutoGBTClassificationModel",
        "dendro.ml.regression.AutoTreeRegressor",
      ],
    );
    await model.save(folder);
    await model.save(folder, { overwrite: true });
    await Deno.remove(`${folder}/dendro.json`);
    await refuses(() => load(folder), /dendro.json is missing/);
  }));
