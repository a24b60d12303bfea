// A reader finds each file's types anew. A model scores the file by the types that it was fitted on.

import assert from "node:assert/strict";
import * as dendro from "../../mod.ts";
import { inFolder } from "../data/helpers.ts";
import { inSqlite, moduleOf } from "../export/run.ts";
import { withNotices } from "../notices.ts";

async function read(lines: string[], options = {}) {
  const [data] = await withNotices(() =>
    inFolder(async (folder) => {
      await Deno.writeTextFile(`${folder}/rows.csv`, lines.join("\n"));
      return await dendro.readCsv(`${folder}/rows.csv`, options);
    })
  );
  return data;
}

/** Each text is a category, whose label is ten times its position. */
function modelsOf(texts: string[]) {
  const data = dendro.Dataset.fromRecords(
    Array.from({ length: 12 * texts.length }, (_, i) => ({
      x: texts[i % texts.length],
      label: 10 * (i % texts.length),
    })),
  );
  const stages = [
    new dendro.StringIndexer({ inputCol: "x", outputCol: "index" }),
    new dendro.DecisionTreeRegressor({ featuresCol: ["index"] }),
  ];
  return Promise.all([
    new dendro.DecisionTreeRegressor().fit(data),
    new dendro.Pipeline({ stages }).fit(data),
  ]);
}

const predictionsOf = async (model, data) =>
  (await model.transform(data).collect()).map((row) => row.prediction);

for (
  const [type, texts] of [
    ["integer", ["2", "4", "many"]],
    ["double", ["1.50", "2", "4+"]],
    ["integer", ["$5", "$12", "free"]],
    ["integer", ["'1'", "'-1'", "'0'"]],
    ["string", ["'dark'", "'pale'", "'grey'"]],
    ["boolean", ["TRUE", "False", "unknown"]],
    ["date", ["2021-01", "2021-02", "2021-03"]],
    ["timestamp", ["13:08", "9:30", "17:45"]],
  ] as [string, string[]][]
) {
  Deno.test(`the categories ${texts} match a file in which they are ${type}`, async () => {
    const file = await read([
      "x,other",
      `${texts[1]},'a'`,
      `${texts[0]},'b'`,
    ]);
    assert.equal((await file.schema())[0].type, type);
    for (const model of await modelsOf(texts)) {
      assert.deepEqual(await predictionsOf(model, file), [10, 0]);
      const rows = await file.collect();
      assert.deepEqual(rows.map((row) => model.predict(row)), [10, 0]);
    }
  });
}

Deno.test("the exports match a category that has lost its quotes", async () => {
  const rows = [{ x: "pale" }, { x: "dark" }, { x: "'pale'" }];
  for (const model of await modelsOf(["'dark'", "'pale'", "'grey'"])) {
    assert.deepEqual(rows.map((await moduleOf(model)).default), [10, 0, 10]);
    const table = { columns: [{ name: "x", type: "string" }], rows };
    assert.deepEqual(inSqlite(table, [dendro.toSql(model)]), [[10], [0], [10]]);
  }
});

Deno.test("a word that is missing among numbers is still the category that it was", async () => {
  const file = await read(["x,other", "2,a", "None,b", "1,c"]);
  for (const model of await modelsOf(["1", "2", "None", "many"])) {
    assert.deepEqual(await predictionsOf(model, file), [10, 20, 0]);
  }
});

Deno.test("numbers are refused where they cannot tell the categories apart", async () => {
  const file = await read(["x,other", "1.10,a", "1.2,b"]);
  for (const texts of [["1.1", "1.10", "1.2", "beta"], ["oak", "elm"]]) {
    const [model] = await modelsOf(texts);
    await assert.rejects(
      predictionsOf(model, file),
      /holds numbers.*types: \{ "x": "string" \}/,
    );
    assert.throws(() => model.predict({ x: 1.1 }), /fitted on text/);
  }
});

Deno.test("a column of numbers that one cell made text is read as numbers, or the cell is named", async () => {
  const model = await new dendro.DecisionTreeRegressor().fit(
    dendro.pl.DataFrame({ x: [1, 2, 30, 40], label: [5, 5, 9, 9] }),
  );
  const padded = await read(["x,other", "01,a", "35,b"]);
  assert.deepEqual(await predictionsOf(model, padded), [5, 9]);
  await assert.rejects(
    predictionsOf(model, await read(["x,other", "1,a", "2,a", "40+,b"])),
    /"x" has "40\+" in row 3.*nullValue/,
  );
});

Deno.test("classes of text are judged on a file in which they are numbers", async () => {
  const rows = Array.from({ length: 60 }, (_, i) => ({
    x: i % 3,
    rooms: ["1", "2", "3+"][i % 3],
  }));
  const model = await new dendro.DecisionTreeClassifier({ labelCol: "rooms" })
    .fit(dendro.Dataset.fromRecords(rows));
  const test = await read(["x,rooms", "0,1", "1,2", "1,2", "2,2"]);
  const { metrics } = await dendro.report(model, test, { by: "x" });
  assert.equal(metrics.accuracy, 0.75);
});
