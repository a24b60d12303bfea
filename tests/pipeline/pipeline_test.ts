import assert from "node:assert/strict";
import * as dendro from "../../mod.ts";

const { Pipeline, pl, StringIndexer, VectorAssembler } = dendro;
const penguins = (await dendro.readCsv("data/penguins.csv")).dropNulls(["sex"]);

Deno.test("a fitted pipeline predicts a raw record as it transforms a table, in the table's names", async () => {
  const label = await new StringIndexer({
    inputCol: "species",
    outputCol: "label",
  }).fit(penguins);
  const model = await new Pipeline({
    stages: [
      label,
      new StringIndexer({
        inputCols: ["island", "sex"],
        outputCols: ["i", "s"],
        handleInvalid: "keep",
      }),
      new dendro.OneHotEncoder({ inputCol: "i", outputCol: "hot" }),
      new dendro.Imputer({ inputCol: "body_mass_g", outputCol: "mass" }),
      new dendro.Bucketizer({
        inputCol: "bill_length_mm",
        outputCol: "bill",
        splits: [0, 40, 45, Infinity],
      }),
      new VectorAssembler({
        inputCols: ["hot", "s", "mass", "bill"],
        outputCol: "raw",
      }),
      new dendro.VectorIndexer({
        inputCol: "raw",
        outputCol: "features",
        handleInvalid: "keep",
      }),
      new dendro.DecisionTreeClassifier({ maxDepth: 6 }),
      new dendro.IndexToString({
        inputCol: "prediction",
        outputCol: "guess",
        labels: label.labels,
      }),
    ],
  }).fit(penguins);
  const rows = (await penguins.drop("species").collect()).map((row, i) => ({
    ...row,
    island: i % 4 ? row.island : "Atlantis",
    body_mass_g: i % 3 ? row.body_mass_g : null,
  }));
  const scored = await model.transform(dendro.Dataset.fromRecords(rows))
    .collect();
  assert.deepEqual(
    rows.map((row) => model.predict(row)),
    scored.map(({ guess }) => guess),
  );
  assert.match(
    Deno.inspect(model),
    /bill_length_mm is .*(under 40|45 or more)/,
  );
  assert.match(Deno.inspect(model), /Gentoo/);
});

Deno.test("feature stages name the row, the column and the fix", async () => {
  const train = pl.DataFrame({ pet: ["cat", "dog"], age: [1, null] });
  const indexer = await new StringIndexer({
    inputCol: "pet",
    outputCol: "index",
  }).fit(train);
  const assemble = (...inputCols) =>
    new VectorAssembler({ inputCols }).transform(train).count();
  await assert.rejects(
    indexer.transform(pl.DataFrame({ pet: ["cat", "emu"] })).count(),
    /row 2 of column "pet" holds "emu".*handleInvalid/,
  );
  await assert.rejects(
    indexer.transform(pl.DataFrame({ Pet: ["cat"] })).select("index").count(),
    /no column "index"/,
  );
  await assert.rejects(
    assemble("age"),
    /row 2 of column "age" holds null; fill the gaps with Imputer/,
  );
  await assert.rejects(
    assemble("pet"),
    /"pet" holds text; number its categories with StringIndexer/,
  );
  await assert.rejects(
    new StringIndexer({ inputCols: ["pet"] }).fit(train),
    /as many outputCols/,
  );
  assert.throws(() => new VectorAssembler(), /inputCols is not set/);
  assert.throws(
    () => new Pipeline({ stages: [Promise.resolve(indexer)] }),
    /each awaited/,
  );
});

Deno.test("an evaluator refuses to compare names with numbers", async () => {
  const scored = pl.DataFrame({ label: ["a", "b"], prediction: [0, 1] });
  await assert.rejects(
    new dendro.MulticlassClassificationEvaluator().evaluate(scored),
    /"label" holds text but "prediction" holds numbers/,
  );
});
