// The right answer where the paths once differed. `one_answer_test.ts` checks only that they agree.

import assert from "node:assert/strict";
import * as dendro from "../../mod.ts";
import { inFolder, refuses } from "../data/helpers.ts";
import { inSqlite, moduleOf } from "../export/run.ts";
import { withNotices } from "../notices.ts";

const { Dataset, Imputer, pl, StringIndexer } = dendro;

const doubles = (...values: number[]) =>
  pl.Series("x", Float64Array.from(values));
const tableOf = (x) => pl.DataFrame([x]);
const outputs = async (model, data) =>
  (await model.transform(data).collect()).map(({ y }) => y);
const IO = { inputCol: "x", outputCol: "y" };

Deno.test("an Imputer with a missingValue leaves NaN alone, as Spark does", async () => {
  const data = Dataset.fromRecords([0, null, NaN, 2, 4].map((x) => ({ x })));
  const model = await new Imputer({ ...IO, missingValue: 0 }).fit(data);
  assert.deepEqual(await outputs(model, data), [3, 3, NaN, 2, 4]);
});

Deno.test("an Imputer fills a gap as the fitted column would hold it", async () => {
  const gap = Dataset.fromRecords([{ x: null }]);
  const CASES = [
    [doubles(4, 5, 5, 5).cast(pl.Int32), 4.75, 4],
    [doubles(0, 0.25).cast(pl.Decimal(5, 2)), 0.125, 0.13],
  ] as const;
  for (const [column, mean, fill] of CASES) {
    const model = await new Imputer(IO).fit(tableOf(column));
    assert.deepEqual(model.surrogates, { x: mean });
    assert.deepEqual(await outputs(model, gap), [fill]);
  }
});

Deno.test("0 and -0 are one category, in any order", async () => {
  const model = await new StringIndexer(IO).fit(tableOf(doubles(-0, 0, 1)));
  assert.deepEqual(model.labels, ["0.0", "1.0"]);
  assert.deepEqual(await outputs(model, tableOf(doubles(-0, 1, 0))), [0, 1, 0]);
});

Deno.test("times within one millisecond are one category", async () => {
  const times = doubles(1001, 1002, 2000).cast(pl.Int64).cast(
    pl.Datetime("us"),
  );
  const { labels } = await new StringIndexer(IO).fit(tableOf(times));
  assert.deepEqual(labels, [
    "1970-01-01 00:00:00.001",
    "1970-01-01 00:00:00.002",
  ]);
});

Deno.test("a StringIndexer that keeps a column of unseen values says so", async () => {
  const model = await new StringIndexer({ ...IO, handleInvalid: "keep" }).fit(
    pl.DataFrame({ x: [true, false] }),
  );
  const [, said] = await withNotices(() =>
    outputs(model, tableOf(doubles(...Array(10).fill(1))))
  );
  assert.match(
    said,
    /most values of column "x" were not seen.*"1.0".*"false", "true"/,
  );
});

Deno.test("the training file's own text gets the trained answer", async () => {
  const far = ["Ni\u0302mes", "Le\u00a0Mans", "Metz "];
  const rows = [...far, "Lyon", "Lyon", "Lyon", "Pau", "Pau"]
    .map((town) => ({ town, label: far.includes(town) ? 90 : 10 }));
  const data = await inFolder(async (folder) => {
    const lines = [
      "town,label",
      ...rows.map(({ town, label }) => `${town},${label}`),
    ];
    await Deno.writeTextFile(`${folder}/towns.csv`, lines.join("\n"));
    return await dendro.readCsv(`${folder}/towns.csv`);
  });
  const tree = await new dendro.DecisionTreeRegressor().fit(data);
  const pipeline = await new dendro.Pipeline({
    stages: [
      new StringIndexer({ inputCol: "town", outputCol: "index" }),
      new dendro.VectorAssembler({
        inputCols: ["index"],
        outputCol: "features",
      }),
      new dendro.DecisionTreeRegressor(),
    ],
  }).fit(data);
  const expected = rows.map(({ label }) => label),
    columns = [{ name: "town", type: "text" }];
  for (const model of [tree, tree.toPipeline(), pipeline]) {
    const scored = await model.transform(Dataset.fromRecords(rows)).collect();
    assert.deepEqual(scored.map(({ prediction }) => prediction), expected);
    assert.deepEqual(rows.map((row) => model.predict(row)), expected);
    assert.deepEqual(rows.map((await moduleOf(model)).default), expected);
    assert.deepEqual(
      inSqlite({ columns, rows }, [dendro.toSql(model)]).flat(),
      expected,
    );
  }
});

Deno.test("categories that differ only in their padding stay apart", async () => {
  const x = ["a", "a ", " a"], label = [1, 2, 3];
  const model = await new dendro.DecisionTreeRegressor().fit(
    pl.DataFrame({ x, label }),
  );
  const rows = x.map((x) => ({ x }));
  assert.deepEqual(rows.map((row) => model.predict(row)), label);
  assert.deepEqual(rows.map((await moduleOf(model)).default), label);
});

Deno.test("a StringIndexer takes text that no reader cleaned as it is, as Spark does", async () => {
  const model = await new StringIndexer(IO).fit(pl.DataFrame({ x: ["a"] }));
  await refuses(
    () => outputs(model, pl.DataFrame({ x: ["a "] })),
    /"a ", which is not among/,
  );
});

Deno.test("the exports refuse a value that a stage refuses, though no tree tests it", async () => {
  const model = await new dendro.Pipeline({
    stages: [
      new dendro.VectorAssembler({
        inputCols: ["x", "constant"],
        outputCol: "features",
      }),
      new dendro.DecisionTreeRegressor(),
    ],
  }).fit(pl.DataFrame({ x: [1, 2], constant: [0, 0], label: [1, 2] }));
  const row = { x: 1, constant: null },
    { default: predict } = await moduleOf(model);
  assert.throws(() => predict(row), /"constant" is null/);
  const columns = Object.keys(row).map((name) => ({ name, type: "double" }));
  assert.deepEqual(inSqlite({ columns, rows: [row] }, [dendro.toSql(model)]), [[
    null,
  ]]);
});

Deno.test("VectorIndexer passes over an unseen 0 only in a sparse vector, and says so", async () => {
  const vectors = (...rows) => Dataset.fromRecords(rows.map((x) => ({ x })));
  const model = await new dendro.VectorIndexer({ ...IO, handleInvalid: "keep" })
    .fit(vectors([5], [7]));
  const sparse = { size: 1, indices: [], values: [] };
  const [found, said] = await withNotices(() =>
    outputs(model, vectors([0], sparse, [7]))
  );
  assert.deepEqual(found, [[2], sparse, [1]]);
  assert.match(said, /"x" has 0 in slot 0/);
});
