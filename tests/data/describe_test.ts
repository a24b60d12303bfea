import assert from "node:assert/strict";
import {
  Dataset,
  DecisionTreeClassifier,
  pl,
  readCsv,
  StringIndexer,
} from "../../mod.ts";
import { projectPath } from "../../scripts/project.ts";
import { bundleOf } from "../display/kernel.ts";
import { withNotices } from "../notices.ts";
import { TABLE } from "./expressions.ts";
import { capturing } from "./helpers.ts";

const penguins = await readCsv(projectPath("data", "penguins.csv"));
const summaryOf = async (data: Dataset, name: string) =>
  (await data.select(name).describe()).columns[0];

Deno.test("describe() gives the figures that pandas and NumPy give", async () => {
  const { mean, ...bill } = await summaryOf(penguins, "bill_length_mm");
  assert.ok(Math.abs(mean - 43.9219298245614) < 1e-9);
  assert.deepEqual(bill, {
    name: "bill_length_mm",
    type: "double",
    numMissing: 2,
    numInfinite: 0,
    min: 32.1,
    max: 59.6,
    histogram: [5, 31, 43, 48, 38, 38, 47, 48, 34, 5, 3, 2],
  });
  assert.deepEqual(await summaryOf(penguins, "sex"), {
    name: "sex",
    type: "string",
    numMissing: 11,
    numDistinct: 2,
    commonest: [{ value: "male", count: 168 }, { value: "female", count: 165 }],
  });
  assert.deepEqual((await summaryOf(penguins, "year")).histogram, [
    110,
    114,
    120,
  ]);
});

Deno.test("describe() takes times, infinities, category numbers and columns without values", async () => {
  const { min, max } = await summaryOf(TABLE, "date");
  assert.deepEqual([min, max], [
    new Date("1969-12-28"),
    new Date("2024-02-29"),
  ]);
  const far = await summaryOf(TABLE.withColumn("far", "7 / i"), "far");
  assert.deepEqual([
    far.numMissing,
    far.numInfinite,
    far.min,
    far.max,
    far.mean,
  ], [1, 1, -1, 1, 0]);
  const indexer = await new StringIndexer({
    inputCol: "island",
    outputCol: "place",
  }).fit(penguins);
  assert.deepEqual(
    (await summaryOf(indexer.transform(penguins), "place")).commonest[0],
    { value: "Biscoe", count: 168 },
  );
  const none = await summaryOf(TABLE.withColumn("none", "NULL"), "none");
  assert.deepEqual([none.numMissing, none.min, none.histogram], [
    4,
    undefined,
    [],
  ]);
  assert.match(
    Deno.inspect(await TABLE.limit(0).describe()),
    /\n0 rows, 16 columns$/,
  );
});

Deno.test("describe() marks the columns that a fit leaves out, for the fit's reasons", async () => {
  const ids = [...Array(40).keys()];
  const data = Dataset.from(pl.DataFrame({
    user_id: ids,
    name: ids.map((id) => `n${id}`),
    tags: ids.map(() => ["a"]),
    age: ids,
    label: ids.map((id) => id < 20),
  }));
  const marked = (await data.describe()).columns.filter(({ leftOut }) =>
    leftOut
  );
  assert.deepEqual(marked.map(({ name }) => name), ["user_id", "name", "tags"]);
  const [model, said] = await withNotices(() =>
    new DecisionTreeClassifier().fit(data)
  );
  assert.deepEqual(model.featureNames, ["age"]);
  for (const { name, leftOut } of marked) {
    assert.ok(said.includes(`"${name}", since ${leftOut}`));
  }
  assert.match(
    Deno.inspect(await data.describe()),
    /\|name \* .*\n\* A fit leaves out "name"/s,
  );
});

Deno.test("a description prints and draws, with the user's text as text", async () => {
  const description = await Dataset.fromRecords([{ "<b>": "<i>", n: 1 }, {
    "<b>": "<i>",
    n: 3,
  }, { n: 3 }]).describe();
  assert.deepEqual(Deno.inspect(description).split("\n").slice(3, 5), [
    "|<b>   |string|1 (33%)|█           |<i> (67%)         |",
    "|n     |double|0      |▄          █|1 to 3, mean 2.333|",
  ]);
  const html = (await bundleOf(description))["text/html"];
  assert.doesNotMatch(html, /<[bi]>/);
  assert.match(html, /&lt;b&gt;.*title="2 rows"/);
});

Deno.test("columns() and printSchema() list the columns", async () => {
  const data = TABLE.select("v", "date");
  assert.deepEqual(await data.columns(), ["v", "date"]);
  const { lines } = await capturing("log", () => data.printSchema());
  assert.deepEqual(lines, [
    "root\n |-- v: vector (2 entries)\n |-- date: date",
  ]);
});

Deno.test("schema() gives a copy, which cannot change a model", async () => {
  const model = await new DecisionTreeClassifier({ labelCol: "species" }).fit(
    penguins,
  );
  const { classes } = model,
    predictions = model.transform(penguins).select("prediction");
  (await predictions.schema())[0].classes.reverse();
  assert.deepEqual(model.classes, classes);
  assert.deepEqual((await predictions.schema())[0].classes, classes);
});

Deno.test("show() and a notebook round alike, and the notebook counts the rows", async () => {
  const data = Dataset.fromRecords([{
    x: 2 / 3,
    tiny: -1e-5 / 3,
    sum: 12345.67,
    v: [1 / 3, 2 / 3],
  }]);
  const { lines } = await capturing("log", async () => {
    await data.show();
    await data.show(1, { truncate: false });
  });
  assert.match(
    lines[0],
    /\|0\.6667\|-3\.333E-6\|12345\.67\|\[0\.333,0\.667\]\|/,
  );
  assert.match(lines[1], /\|0\.6666666666666666\|/);
  const bundle = await bundleOf(data);
  assert.equal(bundle["text/plain"], `${lines[0]}\n1 row`);
  assert.match(bundle["text/html"], /title="0\.6666666666666666"/);
  assert.match((await bundleOf(penguins))["text/plain"], /top 10 rows of 344$/);
});
