import assert from "node:assert/strict";
import * as dendro from "@dendro/dendro";
import { sum } from "../../lib/common/arrays.ts";
import { withNotices } from "../notices.ts";
import { cars, penguins, piped } from "./gallery.ts";
import { rowsOf } from "./synthetic.ts";

const { compare, Dataset, pl } = dendro;

/** Half the width of a paired 95% interval for a mean, by the textbook's formula. */
function marginOf(gaps: number[]) {
  const mean = sum(gaps) / gaps.length;
  return 1.96 * Math.sqrt(sum(gaps.map((gap) => (gap - mean) ** 2))) /
    gaps.length;
}

function assertInterval({ value, low, high }, gaps: number[]) {
  assert.ok(Math.abs(value - sum(gaps) / gaps.length) < 1e-9);
  const ratio = (high - low) / 2 / marginOf(gaps);
  assert.ok(
    Math.abs(ratio - 1) < 0.1,
    `the interval is ${ratio} times as wide`,
  );
}

/** Columns a and b say as much of the label as each other, and noise says nothing. */
function twins(count: number) {
  const rows = rowsOf(count, (uniform) => {
    const [a, b, noise] = [uniform(), uniform(), uniform()];
    return {
      a,
      b,
      noise,
      amount: a + b,
      label: a + b + uniform() > 1.7 ? "yes" : "no",
    };
  });
  return { rows, data: Dataset.fromRecords(rows) };
}

async function fitOn(
  Estimator,
  labelCol: string,
  data,
  ...featuresCol: string[]
) {
  const [model] = await withNotices(() =>
    new Estimator({ labelCol, featuresCol, maxDepth: 5 }).fit(data)
  );
  return model;
}

Deno.test("compare gives each report's metrics, and paired intervals", async () => {
  const { rows, data } = twins(1500);
  const fit = (...names) =>
    fitOn(dendro.DecisionTreeClassifier, "label", data, ...names);
  const models = {
    a: await fit("a"),
    b: await fit("b"),
    both: await fit("a", "b"),
  };
  const result = await compare(models, data);
  const { metrics, baseline } = await dendro.report(models.b, data);
  assert.deepEqual([result.metrics.b, result.baseline], [metrics, baseline]);
  assert.deepEqual([result.best, result.metricName], ["both", "areaUnderROC"]);
  assert.match(
    result.summary,
    /^both has the best .* Its lead over [ab] and [ab] is more than chance\.$/,
  );

  const isRight = (model, row) => +(model.predict(row) === row.label);
  const lossOf = (model, row) => -Math.log(model.probabilityOf(row, row.label));
  const { accuracy, logLoss } = result.differences.both.a;
  assertInterval(
    accuracy,
    rows.map((row) => isRight(models.both, row) - isRight(models.a, row)),
  );
  assertInterval(
    logLoss,
    rows.map((row) => lossOf(models.both, row) - lossOf(models.a, row)),
  );
  assertInterval(
    result.overBaseline.a.accuracy,
    rows.map((row) => isRight(models.a, row) - +(row.label === "no")),
  );
  assert.equal(result.differences.a.b.areaUnderROC.isBeyondChance, false);
  assert.deepEqual(result.charts.rocCurve.data.map(({ model }) => model), [
    "a",
    "b",
    "both",
  ]);
});

Deno.test("beyond the sample's size, intervals still shrink with the rows", async () => {
  const { rows, data } = twins(80_000), few = twins(300).data;
  const fit = (name) =>
    fitOn(dendro.DecisionTreeRegressor, "amount", few, name);
  const [a, noise] = [await fit("a"), await fit("noise")];
  const result = await compare({ noise, a }, data);
  const [ofA, ofNoise] = await Promise.all(
    [a, noise].map(async (model) =>
      (await model.transform(data).toPolars()).getColumn("prediction").toArray()
    ),
  );
  assertInterval(
    result.differences.a.noise.mae,
    rows.map(({ amount }, i) =>
      Math.abs(amount - ofA[i]) - Math.abs(amount - ofNoise[i])
    ),
  );
  assert.deepEqual([result.best, result.metricName], ["a", "rmse"]);
  assert.ok(result.charts.leads.data[0].lead > 0);
});

Deno.test("a lead that may be chance is called so", async () => {
  const { model, test } = await cars();
  const same = await compare({ model, again: model }, test);
  assert.match(same.summary, /Its lead over again may be chance\.$/);
  assert.deepEqual(same.differences.model.again.rmse, {
    value: 0,
    low: 0,
    high: 0,
    isBeyondChance: false,
  });
  const few = await compare(
    { model, again: model },
    test.pipe((frame) => frame.head(12)),
  );
  assert.match(few.summary, /with 12 rows any lead may be chance/);

  const { data } = twins(400), [train, held] = data.randomSplit([0.5, 0.5], 1);
  const guess = await fitOn(
    dendro.DecisionTreeRegressor,
    "amount",
    train,
    "noise",
  );
  assert.match(
    (await compare({ guess, again: guess }, held)).summary,
    /not clearly better than the baseline/,
  );
});

Deno.test("models that order their classes otherwise are compared on one positive class", async () => {
  const fit = (label) =>
    new dendro.DecisionTreeClassifier().fit(
      pl.DataFrame({ x: label.map((own) => +(own === "yes")), label }),
    );
  const [one, other] = [
    await fit(["no", "no", "yes"]),
    await fit(["no", "yes", "yes"]),
  ];
  assert.notDeepEqual(one.classes, other.classes);
  const test = pl.DataFrame({
    x: [0, 0, 0, 1, 1],
    label: ["no", "no", "no", "no", "yes"],
  });
  const { metrics } = await compare({ one, other }, test);
  assert.deepEqual([
    metrics.one.averagePrecision,
    metrics.other.averagePrecision,
  ], [0.5, 0.5]);
});

Deno.test("a pipeline is compared with a model on plain columns", async () => {
  const { model: pipeline, test } = await piped(),
    { model: tree } = await penguins();
  const result = await compare({ pipeline, tree }, test, {
    positiveLabel: "Gentoo",
  });
  assert.equal(result.metricName, "accuracy");
  assert.deepEqual(result.charts.prCurve.data.map(({ label }) => label), [
    "Gentoo",
    "Gentoo",
  ]);
});

Deno.test("compare refuses models that cannot be set side by side", async () => {
  const { model: tree, train, test } = await penguins(),
    { model: forest } = await cars();
  const islands = await new dendro.DecisionTreeClassifier({
    labelCol: "island",
  }).fit(train);
  const skipping = await new dendro.Pipeline({
    stages: [
      new dendro.StringIndexer({
        inputCol: "sex",
        outputCol: "index",
        handleInvalid: "skip",
      }),
      new dendro.DecisionTreeClassifier({
        labelCol: "species",
        featuresCol: ["index"],
      }),
    ],
  }).fit(train);
  for (
    const [models, message, options] of [
      [[tree, tree], /an object such as \{ tree, forest \}/],
      [{ tree }, /two or more/],
      [
        { tree, late: Promise.resolve(tree) },
        /compare "late".*await it first/s,
      ],
      [
        { tree, forest },
        /"tree" predicts classes, but "forest" predicts numbers/,
      ],
      [
        { tree, islands },
        /"tree" predicts "species" and "islands" predicts "island"/,
      ],
      [{ tree, skipping }, /"skipping" scores \d+, since a stage skips some/],
      [
        { tree, again: tree },
        /no rmse on these rows; set metricName to one of "accuracy"/,
        { metricName: "rmse" },
      ],
    ]
  ) {
    await withNotices(() =>
      assert.rejects(compare(models, test, options), message)
    );
  }
});
