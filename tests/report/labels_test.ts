import assert from "node:assert/strict";
import * as dendro from "@dendro/dendro";
import { sum } from "../../lib/common/arrays.ts";
import { assertNear } from "../explain/helpers.ts";
import { rowsOf } from "./synthetic.ts";

async function textsOf(chart: dendro.Chart): Promise<string[]> {
  return (await chart.toSvg()).match(/(?<=<text[^>]*>)[^<]+/g);
}

Deno.test("long names keep the words that tell them apart, in every chart", async () => {
  const sides = ["north", "south", "east"];
  const names = sides.map((side) =>
    `Mean daily rainfall recorded at the ${side} station during the last growing season (mm)`
  );
  const rows = rowsOf(200, (uniform) => {
    const rain = names.map(uniform);
    return {
      ...Object.fromEntries(names.map((name, i) => [name, rain[i]])),
      label: sum(rain),
    };
  });
  const data = dendro.Dataset.fromRecords(rows);
  const model = await new dendro.DecisionTreeRegressor().fit(data);
  for (
    const chart of [
      await dendro.plotImportances(model),
      await dendro.plotDecisionSurface(model, data),
      dendro.explain(model, rows[0]).figure,
      (await dendro.shapValues(model, data)).figure,
      (await dendro.permutationImportance(model, data)).figure,
    ]
  ) {
    const svg = (await chart.toSvg()).replace(/<[^>]*>/g, " ");
    for (const side of sides) {
      assert.ok(svg.includes(side), `${chart.title}: ${side}`);
    }
  }
});

Deno.test("SHAP charts sum a one-hot column's slots, and name its categories", async () => {
  const prices = { red: 0, green: 10, blue: 50 },
    colors = ["red", "red", "red", "green", "green", "blue"];
  const rows = rowsOf(
    60,
    (_, i) => ({
      color: colors[i % 6],
      size: +(i < 30),
      label: prices[colors[i % 6]] + 2 * +(i < 30),
    }),
  );
  const data = dendro.Dataset.fromRecords(rows);
  const model = await new dendro.Pipeline({
    stages: [
      new dendro.StringIndexer({ inputCol: "color", outputCol: "index" }),
      new dendro.OneHotEncoder({ inputCol: "index", outputCol: "slots" }),
      new dendro.VectorAssembler({
        inputCols: ["size", "slots"],
        outputCol: "features",
      }),
      new dendro.DecisionTreeRegressor(),
    ],
  }).fit(data);
  // The label is a sum, so a column adds its own term less that term's mean.
  const mean = 70 / 6;

  // Blue is the category that the encoder drops.
  const why = dendro.explain(model, { color: "blue", size: 1 });
  assert.deepEqual(
    why.figure.data.map(({ feature, value }) => [feature, value]),
    [["color", "blue"], ["size", "1"]],
  );
  assertNear(why.figure.data.map(({ amount }) => amount), [50 - mean, 1]);
  assert.ok((await textsOf(why.figure)).includes("color: blue"));
  assert.equal(why.contributions.length, 3);

  const { figure } = await dendro.shapValues(model, data);
  assertNear(figure.data.map(({ size }) => size), [
    sum(colors.map((color) => Math.abs(prices[color] - mean))) / 6,
    1,
  ]);
  const texts = await textsOf(figure);
  assert.deepEqual(texts.filter((text) => text in prices), [
    "blue",
    "green",
    "red",
  ]);
});
