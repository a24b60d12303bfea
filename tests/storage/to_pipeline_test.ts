// Real Spark scores these same pipelines in tests/full. Here they go by Spark's part of the save.

import assert from "node:assert/strict";
import * as d from "../../mod.ts";
import { fromSaved, toSaved } from "../../lib/pipeline/saving.ts";
import { capturing, refuses } from "../data/helpers.ts";
import { scoresOf } from "./spark.ts";
import {
  DENDRO_ONLY,
  ON_PLAIN_COLUMNS,
  PORTABLE,
  withoutExtras,
} from "./stages.ts";
import { SCORING_ROWS, TRAINING, TRAINING_ROWS } from "./table.ts";

async function converted(model) {
  const { result, lines } = await capturing(
    "warn",
    async () => await model.toPipeline(),
  );
  return {
    pipeline: result,
    asInSpark: fromSaved(withoutExtras(toSaved(result)), "here"),
    notices: lines.join("\n"),
  };
}

const treeOn = (columns, options = {}) =>
  new d.DecisionTreeClassifier(options).fit(d.pl.DataFrame(columns));

for (const [name, estimator] of Object.entries(ON_PLAIN_COLUMNS)) {
  Deno.test(`the pipeline of ${name} scores gaps and unseen categories as the model does`, async () => {
    const model = await estimator().fit(TRAINING),
      rows = [...TRAINING_ROWS, ...SCORING_ROWS];
    const { pipeline, asInSpark } = await converted(model);
    const expected = await scoresOf(model, rows);
    for (const stand of [pipeline, asInSpark]) {
      const { prediction, probability } = await scoresOf(stand, rows);
      assert.deepEqual(prediction.map(String), expected.prediction.map(String));
      assert.deepEqual(probability, expected.probability);
    }
    assert.deepEqual(
      rows.map((row) => String(pipeline.predict(row))),
      expected.prediction.map(String),
    );
  });
}

Deno.test("a learned side for gaps is told of, with Imputer named", async () => {
  const { notices } = await converted(
    await treeOn({ age: [1, 2, null, null, 8, 9], label: [0, 0, 0, 0, 1, 1] }),
  );
  assert.match(notices, /Imputer.*"age"/);
});

Deno.test("a model of clean columns converts in silence", async () => {
  const { pipeline, notices } = await converted(
    await treeOn({ sky: ["sun", "rain"], label: ["yes", "no"] }),
  );
  assert.equal(notices, "");
  assert.deepEqual(pipeline.stages.map((stage) => stage.className), [
    "StringIndexerModel",
    "VectorAssembler",
    "DecisionTreeClassificationModel",
    "IndexToString",
  ]);
});

Deno.test("a boolean that training saw only as true, or not at all, keeps its sides", async () => {
  const model = await treeOn({
    paid: [true, true, null, null],
    label: [1, 1, 0, 0],
  });
  const rows = [{ paid: true }, { paid: false }, { paid: null }];
  assert.deepEqual(
    (await scoresOf((await converted(model)).asInSpark, rows)).prediction,
    [1, 0, 0],
  );
});

Deno.test("a model of vectors needs no stage before it", async () => {
  const model = await PORTABLE.gbt_classifier(),
    { stages } = model.toPipeline();
  assert.deepEqual(stages.map((stage) => stage.toDebugString()), [
    model.toDebugString(),
  ]);
});

Deno.test("what Spark would do otherwise is told of", async () => {
  const { notices } = await converted(
    await treeOn({ "Petal.Width": [1, 2], v: [[1], [2]], label: [-1, 1] }),
  );
  assert.match(notices, /dot.*"Petal.Width"/);
  assert.match(notices, /vectors in "v".*Imputer/);
  assert.match(notices, /classes as text \("-1", "1"\)/);
});

Deno.test("dates are refused, with the fix", async () => {
  const model = await treeOn({
    day: [new Date(0), new Date(1e12)],
    label: [0, 1],
  });
  await refuses(
    () => model.toPipeline(),
    /no dates.*"day".*turn them into numbers/,
  );
});

Deno.test("what Spark cannot express is refused, with the alternatives", async () => {
  for (
    const [make, message] of [
      [
        DENDRO_ONLY.auto_gbt_three_classes,
        /two classes.*has 3.*cluster.*toSql.*AutoTreeClassifier/,
      ],
      [DENDRO_ONLY.auto_gbt_poisson, /"poisson".*another lossType/],
      [PORTABLE.auto_tree_regressor, /no interval.*fit without interval/],
    ]
  ) {
    const model = await make();
    await refuses(() => model.toPipeline(), message);
  }
});
