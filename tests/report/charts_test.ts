import assert from "node:assert/strict";
import * as dendro from "@dendro/dendro";
import { range } from "../../lib/common/arrays.ts";
import { cars, churn, noisy, penguins, piped, tuned } from "./gallery.ts";

const { pl } = dendro;

function assertClose(
  actual: number | undefined,
  expected: number,
  within = 1e-9,
) {
  assert.ok(
    Math.abs(actual! - expected) <= within,
    `${actual} is not ${expected}`,
  );
}

const total = (items: readonly { weight: number }[]) =>
  items.reduce((sum, { weight }) => sum + weight, 0);

Deno.test("confusionMatrix() gives weights, precision and recall", async () => {
  const data = pl.DataFrame({
    label: ["g10", "g10", "g2", "g2", "lost"],
    prediction: ["g10", "g2", "g2", "made up", "g2"],
    w: [3, 1, 2, 2, 2],
  });
  const chart = await dendro.confusionMatrix(data, { weightCol: "w" });
  assert.equal(chart.data.accuracy, 0.5);
  assert.deepEqual(chart.data.classes, [
    { label: "g2", weight: 4, precision: 0.4, recall: 0.5 },
    { label: "g10", weight: 4, precision: 1, recall: 0.75 },
    { label: "lost", weight: 2, precision: NaN, recall: 0 },
    { label: "made up", weight: 0, precision: 0, recall: NaN },
  ]);
  assert.match(Deno.inspect(chart), /5 rows, weighted by w/);
  assert.match(Deno.inspect(chart), /\| +g10\| +1\| +3\| +0\| +0\| +75%\|/);
});

Deno.test("charts find the model's own label column, and name indexed classes", async () => {
  for (const { predictions } of [await penguins(), await piped()]) {
    const rows = await predictions.collect();
    const { classes } = (await dendro.confusionMatrix(predictions)).data;
    assert.deepEqual(
      classes.map(({ label, weight }) => [label, weight]),
      ["Adelie", "Chinstrap", "Gentoo"].map((name) => [
        name,
        rows.filter(({ species }) => species === name).length,
      ]),
    );
    const roc = await dendro.rocCurve(predictions, { positiveLabel: "Gentoo" });
    assert.deepEqual(roc.data.map(({ label }) => label), ["Gentoo"]);
  }
});

Deno.test("charts find output columns that were renamed", async () => {
  const { model, test, predictions } = await penguins();
  const renamed = model.copy({ predictionCol: "guess", probabilityCol: "p" })
    .transform(test);
  for (const plot of [dendro.confusionMatrix, dendro.rocCurve]) {
    assert.deepEqual(
      (await plot(renamed)).data,
      (await plot(predictions)).data,
    );
  }
});

Deno.test("each class's area under ROC is its share of rightly ordered pairs", async () => {
  const { model, predictions } = await penguins();
  const rows = await predictions.collect<
    { species: string; probability: number[] }
  >();
  const curves = (await dendro.rocCurve(predictions)).data;
  assert.deepEqual(curves.map(({ label }) => label), model.classes);
  curves.forEach(({ label, area }, k) => {
    const [ours, others] = [true, false].map((wanted) =>
      rows.filter(({ species }) => (species === label) === wanted)
        .map(({ probability }) => probability[k])
    );
    const wins = ours.flatMap((a) =>
      others.map((b) => (Math.sign(a - b) + 1) / 2)
    );
    assertClose(area, wins.reduce((a, b) => a + b) / wins.length);
  });
});

Deno.test("the curves' areas are the evaluator's, ranked by probability", async () => {
  const { predictions } = await churn();
  const evaluator = new dendro.BinaryClassificationEvaluator({
    labelCol: "churn",
    rawPredictionCol: "probability",
  });
  const [roc] = (await dendro.rocCurve(predictions)).data;
  const [pr] = (await dendro.prCurve(predictions)).data;
  assert.equal(roc.label, "Yes");
  assert.equal(roc.area, await evaluator.evaluate(predictions));
  assert.equal(
    pr.area,
    await evaluator.evaluate(predictions, { metricName: "areaUnderPR" }),
  );
});

Deno.test("a plain column of scores is ranked for the labels' own positive class", async () => {
  const score = [0.1, 0.4, 0.6, 0.9];
  const data = pl.DataFrame({ label: [false, true, false, true], score });
  const [curve] =
    (await dendro.rocCurve(data, { probabilityCol: "score" })).data;
  assert.deepEqual([curve.label, curve.area], [true, 0.75]);
});

Deno.test("residuals() gives weighted metrics and every row's place", async () => {
  const data = pl.DataFrame({
    label: [1, 5, 9],
    prediction: [2, 5, 6],
    w: [2, 1, 1],
  });
  const { rmse, mae, r2, bias, actual, residual } =
    (await dendro.residuals(data, { weightCol: "w" })).data;
  assert.deepEqual([rmse, mae, r2, bias], [
    Math.sqrt(11 / 4),
    1.25,
    0.75,
    0.25,
  ]);
  assert.deepEqual(actual.map(({ value }) => value), [1, 5, 9]);
  assert.deepEqual(residual, [
    { predicted: 2, value: -1, weight: 2 },
    { predicted: 5, value: 0, weight: 1 },
    { predicted: 6, value: 3, weight: 1 },
  ]);
});

Deno.test("a chart of many rows counts them all, and is about as small as one of 1,000", async () => {
  const sizes = async (numRows: number) => {
    const data = noisy(numRows);
    const residuals = await dendro.residuals(data);
    assert.equal(total(residuals.data.actual), numRows);
    assert.equal(total(residuals.data.residual), numRows);
    const ranked = data.withColumn(pl.col("label").gt(5).alias("label"));
    const roc = await dendro.rocCurve(ranked, { probabilityCol: "prediction" });
    return [residuals, roc].map(({ spec }) => JSON.stringify(spec).length);
  };
  const few = await sizes(1000), many = await sizes(200_000);
  many.forEach((size, i) =>
    assert.ok(size < 1.5 * few[i], `${size} against ${few[i]}`)
  );
});

Deno.test("plotImportances() ranks the raw table's features", async () => {
  const { model } = await piped();
  const names = ["island", "bill_length_mm", "body_mass_g"];
  const expected = model.stages[3].featureImportances
    .map((importance, i) => ({ feature: names[i], importance }))
    .sort((a, b) => b.importance - a.importance);
  const chart = await dendro.plotImportances(model, { top: 1 });
  assert.deepEqual(chart.data, expected);
  assert.match(String(chart), /goes to the 2 not shown/);
});

Deno.test("plotLoss() draws evaluateEachIteration for each table", async () => {
  const { model, train, test } = await churn();
  assert.deepEqual((await dendro.plotLoss(model, { train, test })).data, [
    { name: "train", losses: await model.evaluateEachIteration(train) },
    { name: "test", losses: await model.evaluateEachIteration(test) },
  ]);
  assert.equal(
    (await dendro.plotLoss(model, await test.toPolars())).data[0].name,
    "data",
  );
});

Deno.test("plotTuning() names the winner", async () => {
  const model = await tuned({ maxDepth: [0, 3], minInstancesPerNode: [5] });
  const chart = await dendro.plotTuning(model);
  assert.deepEqual(chart.data.map(({ metric }) => metric), model.avgMetrics);
  assert.match(
    String(chart),
    /with maxDepth 3, minInstancesPerNode 5\nLower is better/,
  );
});

Deno.test("each cell of a decision surface is what the model predicts there", async () => {
  for (const { model, train } of [await piped(), await penguins()]) {
    const { x, y, predictions, held } =
      (await dendro.plotDecisionSurface(model, train, {
        x: "island",
        y: "bill_length_mm",
      })).data;
    const [first] = await train.dropNulls().collect();
    const others = Object.fromEntries(
      Object.entries(held).map(([name, text]) => [name, +text]),
    );
    const names = "stages" in model ? model.stages[0].labels : undefined;
    assert.ok(Object.keys(held).length > 0 && y.edges.length > 2);
    predictions.forEach((row, j) =>
      row.forEach((prediction, i) => {
        // Both ends of the stretch, so that no cut hides within it.
        for (const bill_length_mm of [y.edges[j] + 1e-6, y.edges[j + 1]]) {
          const label = model.predict({
            ...first,
            ...others,
            island: x.categories![i],
            bill_length_mm,
          });
          assert.equal(prediction, names?.[label as number] ?? label);
        }
      })
    );
  }
});

Deno.test("a decision surface takes a vector model, and rows with no label", async () => {
  const points = range(27).map((i) => {
    const features = [i % 3, Math.floor(i / 3) % 3, Math.floor(i / 9)];
    return {
      features,
      label: 100 * features[0] + 10 * features[1] + features[2],
    };
  });
  const model = await dendro.mllib.DecisionTree.trainRegressor(points, {
    maxDepth: 6,
  });
  const rows = dendro.Dataset.fromRecords(points).drop("label");
  const chart = await dendro.plotDecisionSurface(model, rows, { y: 2 });
  assert.deepEqual(chart.data.held, { "feature 1": "1" });
  assert.deepEqual(chart.data.predictions, [[10, 110, 210], [11, 111, 211], [
    12,
    112,
    212,
  ]]);
  assert.match(String(chart), /fixed at typical values.*\nfeature 1 = 1/);
});

Deno.test("plotTree() highlights a row by name or as a vector", async () => {
  const { model } = await piped();
  const svg = async (highlight?: dendro.Features) =>
    (await dendro.plotTree(model, { highlight })).toSvg();
  const byName = await svg({
    island: "Biscoe",
    bill_length_mm: 50,
    body_mass_g: 5000,
  });
  const biscoe = model.stages[1].labels.indexOf("Biscoe");
  assert.equal(await svg([biscoe, 50, 5000]), byName);
  assert.notEqual(await svg(), byName);
});

Deno.test("a mistake gets a message with the fix", async (test) => {
  const birds = await penguins(), autos = await cars();
  const loose = await birds.predictions.toPolars();
  const gentoos = birds.predictions.pipe((frame) =>
    frame.filter(pl.col("species").eq(pl.lit("Gentoo")))
  );
  const surface = (options: object) =>
    dendro.plotDecisionSurface(birds.model, birds.test, options);
  const cases: [() => Promise<unknown>, RegExp][] = [
    [
      () => dendro.confusionMatrix(birds.test),
      /no column "prediction"; pass what a model's transform/,
    ],
    [() => dendro.confusionMatrix(loose), /no column "label"; set labelCol/],
    [
      () => dendro.confusionMatrix(loose, { labelCol: "specie" }),
      /did you mean "species"/,
    ],
    [
      () => dendro.confusionMatrix(loose, { labelcol: "x" } as object),
      /did you mean "labelCol"/,
    ],
    [
      () => dendro.confusionMatrix(loose.head(0), { labelCol: "species" }),
      /has no rows/,
    ],
    [
      () => dendro.confusionMatrix(autos.predictions),
      /regressor; use residuals/,
    ],
    [
      () => dendro.residuals(birds.predictions),
      /classifier; use confusionMatrix/,
    ],
    [
      () =>
        dendro.residuals(
          pl.DataFrame({ label: [1], prediction: [1], w: [0] }),
          {
            weightCol: "w",
          },
        ),
      /all 0/,
    ],
    [() => dendro.rocCurve(autos.predictions), /no column "probability"/],
    [() => dendro.rocCurve(gentoos), /give rows of both/],
    [
      () => dendro.rocCurve(loose, { labelCol: "species" }),
      /which class each entry scores/,
    ],
    [
      () => dendro.prCurve(birds.predictions, { positiveLabel: "Gento" }),
      /did you mean "Gentoo"/,
    ],
    [() => dendro.plotImportances(birds.model, { top: 0 }), /top is 0/],
    [() => dendro.plotLoss(birds.model, birds.test), /has no iterations/],
    [() => dendro.plotTuning(birds.model as never), /is not a tuned model/],
    [
      () => dendro.plotTree(birds.model, { highlight: [1, 2] }),
      /has 2 entries where 7/,
    ],
    [
      () => dendro.report(Promise.resolve(birds.model) as never, birds.test),
      /await it first/,
    ],
    [
      () => dendro.report(birds.model, birds.test.drop("species")),
      /no column "species"/,
    ],
    [() => surface({ x: "iland" }), /did you mean "island"/],
    [() => surface({ x: 7 }), /from 0 to 6/],
    [() => surface({ x: 0, y: "island" }), /both "island"/],
  ];
  for (const [draw, message] of cases) {
    await test.step(
      message.source,
      () => assert.rejects(draw, { name: "DendroError", message }),
    );
  }
});
