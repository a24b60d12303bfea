// Mistakes that would give a wrong model or score without a word.

import assert from "node:assert/strict";
import * as dendro from "../../mod.ts";
import { withNotices } from "../notices.ts";

const { DecisionTreeClassifier, pl } = dendro;
const rows = Array.from({ length: 40 }, (_, i) => i);
// Of the 20 who left, 15 are old; of the 20 who stayed, 5.
const people = pl.DataFrame({
  age: rows.map((i) => (i % 4 === 0) === i < 20 ? "old" : "young"),
  left: rows.map((i) => i < 20 ? "no" : "yes"),
});
const tree = new DecisionTreeClassifier({ labelCol: "left" });

Deno.test("the column that the label was made from is no feature", async () => {
  const [model, said] = await withNotices(() =>
    new dendro.Pipeline({
      stages: [
        new dendro.StringIndexer({ inputCol: "left", outputCol: "label" }),
        new DecisionTreeClassifier(),
      ],
    }).fit(people)
  );
  assert.deepEqual(model.stages[1].featureNames, ["age"]);
  assert.match(said, /left out column "left", since "label" is made from it/);
  assert.equal(
    (await dendro.confusionMatrix(model.transform(people))).title,
    "Confusion matrix for left",
  );
});

Deno.test("saved row numbers are no feature, unless they are listed", async () => {
  const path = await Deno.makeTempFile();
  const lines = people.toRecords().map(({ age, left }, i) =>
    `${i},${age},${left}`
  );
  await Deno.writeTextFile(path, [",age,left", ...lines].join("\n"));
  const data = await dendro.readCsv(path);
  await Deno.remove(path);
  const [model, said] = await withNotices(() => tree.fit(data));
  assert.deepEqual(model.featureNames, ["age"]);
  assert.match(said, /"_c0", since it seems to number the rows/);
  assert.deepEqual(
    (await tree.copy({ featuresCol: ["_c0"] }).fit(data)).featureNames,
    ["_c0"],
  );
});

Deno.test("a column of unseen categories gets a notice", async () => {
  const model = await tree.fit(people);
  const shouted = people.withColumn(pl.col("age").str.toUpperCase());
  const [, said] = await withNotices(() => model.transform(shouted).count());
  assert.match(
    said,
    /most values of column "age" were not seen in training.*"OLD"/,
  );
});

Deno.test("labels of 1 and 2 are reported and explained as two classes", async () => {
  const coded = people.withColumn(
    pl.Series("left", rows.map((i) => i < 20 ? 1 : 2)),
  );
  const model = await tree.fit(coded);
  assert.equal((await dendro.report(model, coded)).metrics.areaUnderROC, 0.75);
  assert.equal((await dendro.shapValues(model, coded)).label, 2);

  const evaluator = new dendro.BinaryClassificationEvaluator({
    rawPredictionCol: "probability",
  });
  const [, said] = await withNotices(() =>
    evaluator.evaluate(model.transform(coded))
  );
  assert.match(said, /count as positive: 1, 2; set positiveLabel/);
  assert.equal(
    await evaluator.evaluate(model.transform(coded), { positiveLabel: 2 }),
    0.75,
  );
});

Deno.test("habits from elsewhere are met with the fix", async () => {
  const model = await tree.fit(people), builder = new dendro.ParamGridBuilder();
  builder.addGrid(tree, "maxDepth", [1, 2]);
  assert.match(
    (await withNotices(() => builder.build()))[1],
    /chain the calls/,
  );
  const cases = [
    [
      () => new dendro.GBTClassifier({ n_estimators: 5 }),
      /did you mean "maxIter"/,
    ],
    [
      () => new dendro.RandomForestClassifier({ nEstimators: 5 }),
      /did you mean "numTrees"/,
    ],
    [() => model.predict(people), /not a table.*transform\(\)/],
    [() => model.predict(people.toRecords()), /not a list.*transform\(\)/],
    [
      () => dendro.confusionMatrix(model, people),
      /pass model.transform\(data\)/,
    ],
    [() => dendro.rocCurve(model, people), /pass model.transform\(data\)/],
  ];
  for (const [mistake, message] of cases) {
    await assert.rejects(Promise.try(mistake), message);
  }
});
