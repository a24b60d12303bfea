// Behind scalers, imputers and indexers, what is shown is in the terms of the raw columns.

import assert from "node:assert/strict";
import { fromSaved, toSaved } from "../../lib/pipeline/saving.ts";
import * as d from "../../mod.ts";
import { capturing } from "../data/helpers.ts";
import { withoutExtras } from "../storage/stages.ts";

const TOWNS = ["Metz", "Metz", "Metz", "Lyon", "Lyon", "Nice"];
const ROWS = Array.from({ length: 240 }, (_, i) => {
  const age = 18 + i * 7 % 20 * 2, town = TOWNS[i % 6];
  const debt = (i * 11 % 13 - 2) / 10;
  const label = 8 * +(age > 41) + 4 * +(town === "Nice") + 2 * +(debt > 0);
  return { age, town, debt, label };
});
const DATA = d.Dataset.fromRecords(ROWS);

const io = { inputCol: "raw", outputCol: "features" };
const SCALERS = {
  StandardScaler: [new d.StandardScaler(io)],
  "StandardScaler with the mean": [
    new d.StandardScaler({ ...io, withMean: true }),
  ],
  MinMaxScaler: [new d.MinMaxScaler({ ...io, min: -3, max: 7 })],
  "two scalers": [
    new d.MinMaxScaler({ ...io, outputCol: "half" }),
    new d.StandardScaler({ ...io, inputCol: "half", withMean: true }),
  ],
};

async function fit(stages, data = DATA) {
  const tree = new d.DecisionTreeRegressor({ maxDepth: 3 });
  const pipeline = new d.Pipeline({ stages: [...stages, tree] });
  return (await capturing("warn", () => pipeline.fit(data))).result;
}

const indexer = new d.StringIndexer({
  inputCol: "town",
  outputCol: "index",
  handleInvalid: "keep",
});
const assembler = (inputCols: string[], outputCol = "features") =>
  new d.VectorAssembler({ inputCols, outputCol });
const scaled = (scalers) =>
  fit([indexer, assembler(["age", "index", "debt"], "raw"), ...scalers]);

const conditionsOf = (model) =>
  [...new Set(d.rules(model).flatMap((rule) => rule.conditions))].sort();

for (const [name, scalers] of Object.entries(SCALERS)) {
  Deno.test(`rules and pictures behind ${name} have raw units and categories`, async () => {
    const model = await scaled(scalers);
    assert.deepEqual(conditionsOf(model), [
      "age > 41",
      "age ≤ 41",
      "debt > 0",
      "debt ≤ 0",
      "town is Metz or Lyon",
      "town is Nice",
    ]);
    const highlight = { age: 52, town: "Lyon", debt: 0.3 };
    const svg = await (await d.plotTree(model, { highlight })).toSvg();
    // The youngest and the oldest end the axis.
    for (const text of ["age ≤ 41?", "no: 52", "no: 0.3", "18", "56"]) {
      assert.ok(svg.includes(`>${text}<`), text);
    }
  });

  Deno.test(`explanations behind ${name} have raw values, and add up`, async () => {
    const model = await scaled(scalers), row = ROWS[5];
    const why = d.explain(model, row);
    assert.deepEqual(
      why.contributions.map(({ feature, value }) => [feature, value]).sort(),
      [["age", "48"], ["debt", "0.1"], ["town", "Nice"]],
    );
    const { baseValue, values } = await d.shapValues(model, DATA);
    values.forEach((own, i) => {
      const total = own.reduce((a, b) => a + b, baseValue);
      assert.ok(Math.abs(total - ROWS[i].label) < 1e-9, `row ${i}`);
    });
    const { data } = await d.plotDecisionSurface(model, DATA, {
      x: "age",
      y: "town",
    });
    assert.ok(Math.abs(data.x.edges[1] - 41) < 1e-9);
    assert.deepEqual(data.y.categories, ["Metz", "Lyon", "Nice"]);
    assert.deepEqual(data.predictions, [[2, 10], [2, 10], [6, 14]]);
  });

  Deno.test(`thresholds from Spark's files show none of the rounding of ${name}`, async () => {
    const model = fromSaved(withoutExtras(toSaved(await scaled(scalers))), "");
    assert.deepEqual(
      conditionsOf(model).filter((text) => text.includes("≤")),
      ["age ≤ 41", "debt ≤ 0.05"],
    );
  });
}

Deno.test("a model that is fitted on a scaler's output says that its features are scaled", async () => {
  const raw = assembler(["age"], "raw").transform(DATA);
  const data = (await new d.MinMaxScaler(io).fit(raw)).transform(raw);
  const model = await new d.DecisionTreeRegressor({ maxDepth: 1 }).fit(data);
  assert.deepEqual(d.rules(model)[0].conditions, ["scaled age ≤ 0.6"]);
});

Deno.test("categories that are found behind a scaler have their raw values", async () => {
  const model = await fit([
    assembler(["debt"], "raw"),
    new d.StandardScaler({ ...io, outputCol: "scaled", withMean: true }),
    new d.VectorIndexer({ ...io, inputCol: "scaled" }),
  ]);
  assert.equal(d.explain(model, { debt: 0.7 }).contributions[0].value, "0.7");
});

const tableOf = (labels: [unknown, number][]) =>
  d.Dataset.fromRecords(
    labels.flatMap(([town, label]) => Array(5).fill({ town, label })),
  );

async function everythingShown(model, row) {
  const why = d.explain(model, row);
  return JSON.stringify([
    d.rules(model),
    why,
    await why.figure.toSvg(),
    await why.pathFigure.toSvg(),
    await (await d.plotTree(model)).toSvg(),
  ]);
}

Deno.test('the category that "keep" adds is a gap, or is left out if no row had it', async () => {
  const stages = [indexer, assembler(["index"])];
  const whole = await fit(stages, tableOf([["a", 0], ["b", 9]]));
  assert.deepEqual(conditionsOf(whole), ["town is a", "town is b"]);
  assert.deepEqual(d.explain(whole, { town: "c" }).path, ["town is not a"]);

  const gappy = await fit(
    stages,
    tableOf([["a", 0], [null, 0], ["b", 9], ["c", 9]]),
  );
  assert.deepEqual(conditionsOf(gappy), [
    "town is a or is missing",
    "town is b or c",
  ]);
  const why = d.explain(gappy, { town: null });
  assert.deepEqual(why.path, ["town is a or is missing"]);
  assert.equal(why.contributions[0].value, "missing");
});

Deno.test("__unknown is shown nowhere", async () => {
  const data = tableOf([["a", 0], [null, 4], ["b", 9]]);
  const encoder = new d.OneHotEncoder({
    inputCol: "index",
    outputCol: "hot",
    dropLast: false,
  });
  const chains = [
    [indexer, assembler(["index"])],
    [indexer, encoder, assembler(["hot"])],
    [indexer, assembler(["index"], "raw"), new d.MinMaxScaler(io)],
    [
      indexer,
      assembler(["index"], "raw"),
      new d.VectorIndexer({ ...io, handleInvalid: "keep" }),
    ],
  ];
  for (const stages of chains) {
    const model = await fit(stages, data);
    const { features } = (await model.transform(data).collect())[5];
    for (const town of [null, "c"]) {
      assert.doesNotMatch(await everythingShown(model, { town }), /unknown/);
    }
    const alone = model.stages.at(-1);
    assert.doesNotMatch(await everythingShown(alone, features), /unknown/);
  }
});

Deno.test('"keep" on a label names no class __unknown', async () => {
  const tree = new d.DecisionTreeClassifier({
    labelCol: "index",
    featuresCol: ["label"],
  });
  const model = await new d.Pipeline({ stages: [indexer, tree] })
    .fit(tableOf([["a", 0], [null, 4]]));
  assert.deepEqual(d.rules(model).map((rule) => rule.prediction), [
    "a",
    "missing or unseen",
  ]);
});

Deno.test("a filled gap is shown as missing, whatever follows the imputer", async () => {
  const data = d.Dataset.fromRecords(
    [[10, 0], [20, 0], [null, 0], [-999, 0], [30, 0], [80, 9]]
      .map(([age, label]) => ({ age, label })),
  );
  const imputer = new d.Imputer({
    inputCol: "age",
    outputCol: "filled",
    missingValue: -999,
  });
  const bucketizer = new d.Bucketizer({
    inputCol: "filled",
    outputCol: "band",
    splits: [0, 50, Infinity],
  });
  const cases = [
    [[assembler(["filled"])], "age ≤ 57 or is missing"],
    [
      [assembler(["filled"], "raw"), new d.StandardScaler(io)],
      "age ≤ 57 or is missing",
    ],
    [[bucketizer, assembler(["band"])], "age is 0 to 50 or is missing"],
  ];
  for (const [stages, condition] of cases) {
    const model = await fit([imputer, ...stages], data);
    assert.deepEqual(d.rules(model)[0].conditions, [condition]);
    assert.match(await (await d.plotTree(model)).toSvg(), />yes or missing</);
    for (const age of [null, -999]) {
      const why = d.explain(model, { age });
      assert.deepEqual(why.path, [condition]);
      assert.equal(why.contributions[0].value, "missing");
      assert.match(await why.pathFigure.toSvg(), />yes: missing</);
    }
  }
});
