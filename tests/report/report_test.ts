import assert from "node:assert/strict";
import * as dendro from "@dendro/dendro";
import { projectPath } from "../../scripts/project.ts";
import { bundleOf } from "../display/kernel.ts";
import { AWKWARD, awkward, cars, churn, piped, tuned } from "./gallery.ts";

const { pl, report } = dendro;

function assertClose(actual: object, expected: Record<string, number>) {
  assert.deepEqual(Object.keys(actual).sort(), Object.keys(expected).sort());
  for (const [name, value] of Object.entries(actual)) {
    assert.ok(
      Math.abs(value - expected[name]) < 1e-9,
      `${name} is ${value}, not ${expected[name]}`,
    );
  }
}

async function classMetrics(predictions: dendro.Data, weightCol?: string) {
  const columns = { labelCol: "churn", weightCol };
  const classes = new dendro.MulticlassClassificationEvaluator(columns);
  const ranks = new dendro.BinaryClassificationEvaluator({
    ...columns,
    rawPredictionCol: "probability",
  });
  return {
    accuracy: await classes.evaluate(predictions, { metricName: "accuracy" }),
    balancedAccuracy: await classes.evaluate(predictions, {
      metricName: "balancedAccuracy",
    }),
    averagePrecision: await ranks.evaluate(predictions, {
      metricName: "averagePrecision",
    }),
    f1: await classes.evaluate(predictions),
    logLoss: await classes.evaluate(predictions, { metricName: "logLoss" }),
    areaUnderROC: await ranks.evaluate(predictions),
    areaUnderPR: await ranks.evaluate(predictions, {
      metricName: "areaUnderPR",
    }),
  };
}

for (const weightCol of [undefined, "tenure"]) {
  Deno.test(`a classifier's baseline is a tree with no split (weights: ${weightCol})`, async () => {
    const { model, test, predictions } = await churn();
    const stump = await new dendro.DecisionTreeClassifier({
      labelCol: "churn",
      maxDepth: 0,
      weightCol,
    }).fit(test);
    const { metrics, baseline } = await report(model, test, { weightCol });
    assertClose(metrics, await classMetrics(predictions, weightCol));
    assertClose(baseline, await classMetrics(stump.transform(test), weightCol));
  });
}

Deno.test("a regressor's baseline is the rows' mean", async () => {
  const train = pl.DataFrame({ x: [1, 2], label: [0, 10] });
  const model = await new dendro.DecisionTreeRegressor().fit(train);
  const test = pl.DataFrame({ x: [1, 1, 2, 2], label: [0, 2, 10, 12] });
  const { metrics, baseline } = await report(model, test);
  assertClose(metrics, { rmse: Math.sqrt(2), mae: 1, r2: 1 - 2 / 26 });
  assertClose(baseline, { rmse: Math.sqrt(26), mae: 5, r2: 0 });
});

Deno.test("a report says when the model is worse than the baseline", async () => {
  const model = await new dendro.DecisionTreeRegressor().fit(
    pl.DataFrame({ x: [1, 2], label: [0, 10] }),
  );
  const html =
    await (await report(model, pl.DataFrame({ x: [1, 2], label: [10, 0] })))
      .toHtml();
  assert.match(html, /loses to the baseline's 5</);
  assert.doesNotMatch(html, /beats/);
});

Deno.test("a report holds the charts that suit the model", async () => {
  const chartsOf = async (...given: Parameters<typeof report>) =>
    Object.keys((await report(...given)).charts).sort().join(" ");
  const boosted = await churn(), { test } = await cars();
  assert.equal(
    await chartsOf(boosted.model, boosted.test),
    "confusionMatrix importances loss prCurve rocCurve",
  );
  assert.equal(
    await chartsOf(await tuned({ maxDepth: [1, 2] }), test),
    "importances residuals tuning",
  );
  const stayers = boosted.test.pipe((frame) =>
    frame.filter(pl.col("churn").eq(pl.lit("No")))
  );
  assert.equal(
    await chartsOf(boosted.model, stayers),
    "confusionMatrix importances loss",
  );

  const digits = await dendro.readLibsvm(
    projectPath("data", "sample_libsvm_data.txt"),
  );
  const old = await dendro.mllib.DecisionTree.trainClassifier(digits, {
    numClasses: 2,
  });
  assert.equal(
    await chartsOf(old, digits),
    "confusionMatrix importances prCurve rocCurve",
  );
});

Deno.test("a pipeline's report speaks in the raw table's names", async () => {
  const { model, test } = await piped();
  const text = Deno.inspect(await report(model, test));
  assert.match(text, /commonest class, Adelie/);
  assert.match(text, /Confusion matrix for species/);
  assert.match(text, /maxDepth = 3/);
});

Deno.test("a still report has no script and needs no other file, whatever the names", async () => {
  const { model, test } = await awkward();
  const figure = await report(model, test);
  const bundle = await bundleOf(figure);
  assert.deepEqual(Object.keys(bundle), [
    "text/html",
    "image/svg+xml",
    "text/plain",
  ]);
  assert.ok(!(await figure.toHtml()).includes(AWKWARD[2]));
  for (const page of [await figure.toHtmlFragment(), bundle["image/svg+xml"]]) {
    assert.ok(!page.includes(AWKWARD[2]) && page.includes("&lt;/text&gt;"));
    assert.doesNotMatch(page, /<script|<link|(src|href)="(?!data:)/);
  }
});

Deno.test("a report opens with its title and one plain sentence", async () => {
  const numbers = await new dendro.DecisionTreeRegressor({ labelCol: "delay" })
    .fit(pl.DataFrame({ x: [1, 2], delay: [0, 54] }));
  const late = await report(
    numbers,
    pl.DataFrame({ x: [1, 2], delay: [13, 41] }),
    { title: "Delays <May>" },
  );
  assert.deepEqual(String(late).split("\n").slice(0, 2), [
    "Delays <May>",
    "Predictions of delay are typically off by 13; the baseline by 14.",
  ]);
  assert.match(await late.toHtml(), /<title>Delays &lt;May&gt;<\/title>/);
  const near = await report(
    numbers,
    pl.DataFrame({ x: [1, 2], delay: [13.5, 40.5] }),
  );
  assert.match(near.summary, /off by 14; the baseline by 14\./);

  const classes = await new dendro.DecisionTreeClassifier()
    .fit(pl.DataFrame({ x: [1, 1, 2], label: ["good", "good", "bad"] }));
  const loans = pl.DataFrame({
    x: [1, 1, 1, 1, 2],
    label: ["good", "good", "good", "bad", "bad"],
  });
  assert.equal(
    (await report(classes, loans)).summary,
    "The model predicts label correctly 80% of the time, and finds 50% of the rows where it is bad; " +
      "the baseline is correct 60% of the time.",
  );
  assert.match(
    (await report(classes, loans, { positiveLabel: "good" })).summary,
    /100% of the rows where it is good/,
  );
  await assert.rejects(report(classes, loans, { title: "" }), /title is ""/);
  await assert.rejects(
    report(numbers, pl.DataFrame({ x: [1], delay: [1] }), { positiveLabel: 1 }),
    /a regressor has no classes/,
  );
});

Deno.test("by gives the error for each value of a column", async () => {
  const data = dendro.Dataset.fromRecords([
    { x: 1, shop: "north", label: 1, weight: 3 },
    { x: 1, shop: "north", label: -5, weight: 1 },
    { x: 2, shop: "south", label: 14, weight: 1 },
    { x: 2, shop: null, label: 10, weight: 1 },
    { x: 2, shop: "shut", label: 99, weight: 0 },
  ]);
  const model = await new dendro.DecisionTreeRegressor().fit(
    pl.DataFrame({ x: [1, 2], label: [0, 10] }),
  );
  const { charts } = await report(model, data, {
    by: "shop",
    weightCol: "weight",
  });
  assert.deepEqual(charts.by.data, [
    { value: "south", count: 1, weight: 1, error: 4 },
    { value: "north", count: 2, weight: 4, error: 2 },
    { value: null, count: 1, weight: 1, error: 0 },
  ]);
  await assert.rejects(
    report(model, data, { by: "shops" }),
    /did you mean "shop"/,
  );
});

Deno.test("by counts a classifier's mistakes, and merges many values only in the picture", async () => {
  const { model, test, predictions } = await churn();
  const chart = (await report(model, test, { by: "tenure" })).charts.by;
  const groups = Map.groupBy(await predictions.collect(), (row) => row.tenure);
  assert.deepEqual(
    chart.data,
    [...groups].sort(([a], [b]) => a - b).map(([value, rows]) => ({
      value,
      count: rows.length,
      weight: rows.length,
      error: rows.filter((row) => row.churn !== row.prediction).length /
        rows.length,
    })),
  );
  assert.ok(chart.data.length > 60);
  assert.match(String(chart), /\| *\d+ to 72\|/);
});

Deno.test("importances come with their names, also from a pipeline", async () => {
  const { model } = await piped();
  const names = ["island", "bill_length_mm", "body_mass_g"];
  const named = model.stages[3].featureImportances.map((importance, i) => ({
    feature: names[i],
    importance,
  }));
  assert.deepEqual(
    dendro.importances(model),
    named.sort((a, b) => b.importance - a.importance),
  );
  assert.match(
    Deno.inspect(dendro.importances(model)),
    /\|bill_length_mm *\|0\.\d{4}/,
  );
});
