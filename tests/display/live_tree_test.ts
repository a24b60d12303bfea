// What the live tree's script is given, and what it makes of that. tests/full has it in a browser.

import assert from "node:assert/strict";
import * as dendro from "@dendro/dendro";
import { range } from "../../lib/common/arrays.ts";
import {
  pathText,
  predictionOf,
} from "../../lib/display/browser/tree/words.ts";
import { unpacked } from "../../lib/display/packing.ts";
import { numberText } from "../../lib/display/rounding.ts";
import { modelFigure } from "../../lib/display/tree/figure.ts";
import { descriptionOf } from "../../lib/display/tree/page_model.ts";
import { TreeView } from "../../lib/display/tree/view.ts";
import { predictorOf } from "../../lib/pipeline/lineage.ts";
import { featureValuesOf } from "../../lib/pipeline/row_field.ts";
import { withNotices } from "../notices.ts";
import { bundleOf } from "./kernel.ts";

/** Spread evenly from 0 to 1, and the same on every run. */
const uniform = (i: number, salt: number) =>
  Math.abs(Math.sin(i * 12.9898 + salt * 78.233) * 43758.5453) % 1;

const SHOPS = ["north", "</script>", "south & east", "west"];
const ROWS = range(900).map((i) => {
  const size = 100 * uniform(i, 1), shop = Math.floor(4 * uniform(i, 2));
  const at = new Date(
    Date.UTC(2023, 0, Math.floor(700 * uniform(i, 3)), i % 24),
  );
  const isOpen = uniform(i, 4) < 0.5, floor = i % 3;
  const sales = size + 30 * (shop % 2) + (at.getUTCDay() % 6 ? 0 : 60) +
    20 * +isOpen + 15 * floor + 10 * uniform(i, 5);
  return {
    size: i % 11 ? size : null,
    shop: i % 13 ? SHOPS[shop] : null,
    at,
    isOpen,
    floor,
    sales,
    grade: sales < 90 ? "low" : sales < 140 ? "middle" : "high",
    isHigh: sales > 110 ? "yes" : "no",
  };
});
const DATA = dendro.Dataset.fromRecords(ROWS);
const featuresCol = ["size", "shop", "at", "isOpen", "floor"];
const SALES = { featuresCol, labelCol: "sales" };
const GRADE = { featuresCol, labelCol: "grade" };
const IS_HIGH = { featuresCol, labelCol: "isHigh" };

const indexer = new dendro.StringIndexer({
  inputCol: "shop",
  outputCol: "shopIndex",
  handleInvalid: "keep",
});
const imputer = new dendro.Imputer({
  inputCols: ["size"],
  outputCols: ["filled"],
});
const assembler = (...inputCols: string[]) =>
  new dendro.VectorAssembler({ inputCols, outputCol: "assembled" });
const pipeline = (featuresCol: string, ...stages) =>
  new dendro.Pipeline({
    stages: [
      ...stages,
      new dendro.DecisionTreeRegressor({
        featuresCol,
        labelCol: "sales",
        maxDepth: 7,
      }),
    ],
  });

const ESTIMATORS = {
  "a tree with thresholds": new dendro.DecisionTreeClassifier({
    ...GRADE,
    thresholds: { low: 0.05 },
  }),
  "a weighted tree": new dendro.DecisionTreeClassifier({
    ...GRADE,
    weightCol: "sales",
  }),
  "a forest of classifiers": new dendro.RandomForestClassifier({
    ...GRADE,
    numTrees: 5,
  }),
  "a forest of regressors": new dendro.RandomForestRegressor({
    ...SALES,
    numTrees: 5,
  }),
  "Spark's boosting": new dendro.GBTClassifier({ ...IS_HIGH, maxIter: 5 }),
  "an Auto tree": new dendro.AutoTreeRegressor(SALES),
  "a shrunk Auto tree": new dendro.AutoTreeClassifier({
    ...GRADE,
    smoothing: 5,
  }),
  "Auto boosting of three classes": new dendro.AutoGBTClassifier({
    ...GRADE,
    maxIter: 8,
  }),
  "Auto boosting of counts": new dendro.AutoGBTRegressor({
    ...SALES,
    lossType: "poisson",
    maxIter: 8,
  }),
  "an imputer, one-hot slots and a scaler": pipeline(
    "scaled",
    imputer,
    indexer,
    new dendro.OneHotEncoder({
      inputCols: ["shopIndex"],
      outputCols: ["shopSlots"],
    }),
    assembler("filled", "shopSlots", "floor", "isOpen"),
    new dendro.StandardScaler({
      inputCol: "assembled",
      outputCol: "scaled",
      withMean: true,
    }),
  ),
  "buckets and a vector indexer": pipeline(
    "indexed",
    imputer,
    indexer,
    new dendro.Bucketizer({
      inputCol: "filled",
      outputCol: "bucket",
      splits: [0, 20, 50, 80, 100],
    }),
    assembler("bucket", "shopIndex", "floor"),
    new dendro.VectorIndexer({ inputCol: "assembled", outputCol: "indexed" }),
  ),
};

const fitted = async (estimator, data = DATA) =>
  (await withNotices(() => estimator.fit(data, { threads: 1 })))[0];

async function dataOf(figure: dendro.Figure) {
  const [, text] = /"([\w+/=]+)"\)<\/script>/.exec(await figure.toHtml())!;
  return await unpacked(text);
}

/** A row's features, as they are once a reader has put the row into the fields. */
function entered(fields, valueOf: (field) => number | null) {
  const values = new Map(
    fields.flatMap((field) =>
      featureValuesOf(field, valueOf(field))!
        .map((value, i) => [field.features[i], value])
    ),
  );
  return (feature: number) => values.get(feature);
}

const typed = (row) => ({ name, choices }) =>
  choices
    ? choices.findIndex((choice) =>
      choice.name === String(row[name] ?? "(missing)")
    )
    : row[name] === null
    ? null
    : Number(row[name]);

for (const [name, estimator] of Object.entries(ESTIMATORS)) {
  Deno.test(`a row that is put into the page gets the answer of ${name}`, async () => {
    const model = await fitted(estimator);
    const { model: sent, fields } = await dataOf(await dendro.plotTree(model));
    const description = descriptionOf(sent);
    assert.deepEqual(
      description.ensemble.leafValues,
      predictorOf(model, "").description.ensemble.leafValues,
    );
    const view = new TreeView(description, {});
    for (const row of ROWS.slice(0, 150)) {
      const valueOf = entered(fields, typed(row)), answer = model.predict(row);
      assert.equal(
        predictionOf(description, valueOf).answer,
        typeof answer === "number" ? numberText(answer, 6) : answer,
      );
      const lit = view.highlighting(valueOf);
      assert.equal(
        pathText(lit, [...lit.path].at(-1)!).replace(/[()]/g, ""),
        dendro.explain(model, row).path.join(" AND ").replace(/[()]/g, ""),
      );
    }
  });
}

Deno.test("the fields start at the highlighted row, or at a row that the model takes", async () => {
  const model = await fitted(ESTIMATORS["an Auto tree"]);
  for (const row of [ROWS[1], ROWS[143], { ...ROWS[2], shop: "unseen" }]) {
    const { fields, highlight } = await dataOf(
      await dendro.plotTree(model, { highlight: row }),
    );
    const valueOf = entered(fields, ({ start }) => start);
    for (const [feature, value] of highlight) {
      assert.equal(valueOf(feature), value);
    }
  }
  const { fields } = await dataOf(await dendro.plotTree(model));
  assert.deepEqual(
    Object.fromEntries(fields.map(({ name, kind }) => [name, kind])),
    {
      size: "number",
      at: "timestamp",
      shop: "choice",
      isOpen: "choice",
      floor: "number",
    },
  );
  assert.ok(
    Math.abs(fields.find(({ name }) => name === "size").start - 50) < 10,
  );
});

Deno.test("a model of vectors has a field for each slot that it splits on", async () => {
  const rows = ROWS.map(({ sales, floor }, i) => ({
    features: [0, floor, i % 7],
    label: sales + 9 * (i % 7),
  }));
  const model = await fitted(
    new dendro.DecisionTreeRegressor(),
    dendro.Dataset.fromRecords(rows),
  );
  const { model: sent, fields } = await dataOf(
    await dendro.plotTree(model, { highlight: [5, 2, 4] }),
  );
  assert.deepEqual(fields.map(({ name }) => name).sort(), [
    "feature 1",
    "feature 2",
  ]);
  assert.equal(
    predictionOf(descriptionOf(sent), entered(fields, ({ start }) => start))
      .answer,
    numberText(model.predict([5, 2, 4]), 6),
  );
});

Deno.test("a value that a stage refuses is refused in the page", async () => {
  const model = await fitted(ESTIMATORS["buckets and a vector indexer"]);
  const { fields } = await dataOf(await dendro.plotTree(model));
  assert.throws(
    () => model.predict({ ...ROWS[1], size: 101 }),
    /within the splits/,
  );
  assert.equal(
    featureValuesOf(fields.find(({ name }) => name === "size"), 101),
    undefined,
  );
});

Deno.test("only the live forms of a tree have a script, and each has an id of its own", async () => {
  const figure = await dendro.plotTree(
    await fitted(ESTIMATORS["a weighted tree"]),
  );
  const still = await figure.toHtmlFragment();
  assert.doesNotMatch(still + await figure.toSvg(), /<script/);
  const pages = [await figure.toHtml(), (await bundleOf(figure))["text/html"]];
  for (const page of pages) {
    assert.ok(page.includes(still));
    assert.equal(page.match(/<\/script/gi)!.length, 1);
  }
  const [first, second] = pages.map((page) => / id="([^"]+)"/.exec(page)![1]);
  assert.notEqual(first, second);
});

Deno.test("a fitted tree of 10,000 nodes is shown in under 1 MB, folded or whole", async () => {
  const column = (salt: number) => range(20_000).map((i) => uniform(i, salt));
  const [a, b, c, noise] = range(4).map(column);
  const label = a.map((x, i) => x + b[i] + c[i] + noise[i] / 50);
  const model = await fitted(
    new dendro.DecisionTreeRegressor({
      maxDepth: 13,
      maxBins: 255,
      minInstancesPerNode: 2,
    }),
    dendro.pl.DataFrame({ a, b, c, label }),
  );
  assert.ok(model.numNodes >= 10_000, String(model.numNodes));
  for (const maxDepth of [undefined, Infinity]) {
    const bundle = await bundleOf(await dendro.plotTree(model, { maxDepth }));
    const bytes = new TextEncoder().encode(JSON.stringify(bundle)).length;
    assert.ok(bytes < 1e6, String(bytes));
    assert.ok(+bundle["image/svg+xml"].match(/width="(\d+)"/)![1] < 1100);
  }
});

Deno.test("of a huge forest, the page gets a few trees from the one that is shown", async () => {
  const model = await fitted(ESTIMATORS["a forest of regressors"]);
  const { description } = predictorOf(model, ""), { ensemble } = description;
  const repeated = (list) => range(3000).map((i) => list[i % list.length]);
  const [trees, weights, firstOutputs, leafValues] = [
    ensemble.trees,
    ensemble.weights,
    ensemble.firstOutputs,
    ensemble.leafValues,
  ].map(repeated);
  const huge = {
    ...description,
    ensemble: { ...ensemble, trees, weights, firstOutputs, leafValues },
  };
  const sent = [
    ...(await dataOf(modelFigure(huge, { tree: 700 }))).model.trees.keys(),
  ];
  assert.ok(sent.length > 1 && sent.length < 200, String(sent.length));
  assert.deepEqual(sent, range(sent.length).map((i) => 700 + i));
});
