import assert from "node:assert/strict";
import { mock } from "node:test";
import * as dendro from "../../mod.ts";

const { DecisionTreeClassifier, DecisionTreeRegressor, GBTClassifier, pl } =
  dendro;
const times = (count, value) => Array(count).fill(value);
const columnOf = async (data, name) =>
  (await data.collect()).map((row) => row[name]);

const LABELS = [
  {
    name: "text, the most frequent first",
    label: ["a", "b", "b", "c"],
    classes: ["b", "a", "c"],
  },
  {
    name: "booleans",
    label: [true, true, true, false],
    classes: [false, true],
  },
  { name: "-1 and +1", label: [1, 1, -1, -1], classes: [-1, 1] },
  {
    name: "years",
    label: [2021, 1999, 2021, 2005],
    classes: [1999, 2005, 2021],
  },
  {
    name: "small whole numbers, as Spark does",
    label: [1, 1, 3, 3],
    classes: [0, 1, 2, 3],
  },
];
for (const { name, label, classes } of LABELS) {
  Deno.test(`a classifier takes labels that are ${name}`, async () => {
    const frame = pl.DataFrame({ x: [1, 2, 3, 4], label });
    const model = await new DecisionTreeClassifier().fit(frame),
      scored = model.transform(frame);
    assert.deepEqual(model.classes, classes);
    assert.deepEqual(await columnOf(scored, "prediction"), label);
    assert.deepEqual(
      await columnOf(scored, "probability"),
      label.map((own) => classes.map((c) => +(c === own))),
    );
    const evaluator = new dendro.MulticlassClassificationEvaluator();
    assert.equal(await evaluator.evaluate(scored), 1);
    assert.ok(
      await evaluator.evaluate(scored, { metricName: "logLoss" }) < 1e-12,
    );
  });
}

Deno.test("labels that do not suit the estimator point to the one that they suit", async () => {
  const frame = (label) => pl.DataFrame({ x: [1, 2, 3], label });
  await assert.rejects(
    new DecisionTreeClassifier().fit(frame([0, 0.5, 1])),
    /row 2 of column "label" holds 0.5.*regressor/,
  );
  await assert.rejects(
    new DecisionTreeRegressor().fit(frame(["a", "b", "a"])),
    /column "label".*use a classifier/,
  );
  await assert.rejects(
    new GBTClassifier().fit(frame([0, 1, 2])),
    /3 classes.*RandomForestClassifier/,
  );
  assert.deepEqual((await new GBTClassifier().fit(frame([1, 2, 2]))).classes, [
    1,
    2,
  ]);
});

Deno.test("the binary evaluator takes classes[1] as positive, or the class that is named", async () => {
  const frame = pl.DataFrame({
    x: [1, 1, 1, 2, 2],
    label: ["no", "no", "yes", "no", "yes"],
  });
  const scored =
    (await new DecisionTreeClassifier({ pruneTree: false }).fit(frame))
      .transform(frame);
  const evaluator = new dendro.BinaryClassificationEvaluator({
    rawPredictionCol: "probability",
    metricName: "areaUnderPR",
  });
  // Trapezoids under (0, 1/2) (1/2, 1/2) (1, 2/5), and under (0, 2/3) (2/3, 2/3) (1, 3/5).
  assert.ok(
    Math.abs(await evaluator.evaluate(scored) - (1 / 4 + 9 / 40)) < 1e-12,
  );
  assert.ok(
    Math.abs(
      await evaluator.evaluate(scored, { positiveLabel: "no" }) -
        (4 / 9 + 19 / 90),
    ) < 1e-12,
  );
  await assert.rejects(
    evaluator.evaluate(scored, { positiveLabel: "Yes" }),
    /"Yes" is no class.*"no", "yes"/,
  );
});

for (const [side, missingLabel] of [["left", "low"], ["right", "high"]]) {
  Deno.test(`missing values go ${side} when that gains more`, async () => {
    const frame = pl.DataFrame({
      x: [1, 2, 3, 4, null, NaN],
      label: ["low", "low", "high", "high", missingLabel, missingLabel],
    });
    const model = await new DecisionTreeClassifier().fit(frame);
    assert.deepEqual(model.rootNode.split, {
      kind: "continuous",
      feature: 0,
      threshold: 2.5,
      missing: side,
      sawMissing: true,
    });
    assert.equal(model.predict({ x: null }), missingLabel);
  });

  Deno.test(`with none in training, missing and unseen values go ${side} when that is larger`, async () => {
    const [low, high] = side === "left" ? [5, 2] : [2, 5],
      label = [...times(low, "low"), ...times(high, "high")];
    for (const x of [[...times(low, 1), ...times(high, 2)], label]) {
      const model = await new DecisionTreeClassifier().fit(
        pl.DataFrame({ x, label }),
      );
      assert.equal(model.predict({ x: null }), missingLabel);
      if (x === label) {
        assert.equal(model.predict({ x: "unheard of" }), missingLabel);
      }
    }
  });
}

Deno.test("a split can ask only whether a value is there", async () => {
  const frame = pl.DataFrame({ x: [7, 7, null, null], label: [1, 1, 0, 0] });
  const model = await new DecisionTreeClassifier().fit(frame);
  assert.deepEqual([null, -1e9, 1e9].map((x) => model.predict({ x })), [
    0,
    1,
    1,
  ]);
});

Deno.test("categories line up by share for listed columns, and by count on request", async () => {
  // Class 1 has the shares 0.2, 0.6 and 0.4, but the counts 20, 6 and 4.
  const groups = { A: [80, 20], B: [4, 6], C: [6, 4] };
  const rows = Object.entries(groups).flatMap(([kind, counts]) =>
    counts.flatMap((n, label) => times(n, { kind, label }))
  );
  const leftOf = async (categoryOrder) => {
    const tree = new DecisionTreeClassifier({
      maxDepth: 1,
      pruneTree: false,
      categoryOrder,
    });
    return (await tree.fit(dendro.Dataset.fromRecords(rows))).toDebugString({
      names: true,
    }).match(/If \((.*)\)/)[1];
  };
  assert.equal(await leftOf(undefined), "kind in {A}");
  assert.equal(await leftOf("count"), "kind in {B,C}");
});

Deno.test("a category column gets a bin for each category, whatever maxBins is, unless the fit is Spark's", async () => {
  const city = Array.from({ length: 1200 }, (_, i) => `city ${i % 300}`);
  const frame = pl.DataFrame({
    city,
    label: city.map((_, i) => +(i % 300 % 7 === 0)),
  });
  const model = await new DecisionTreeClassifier().fit(frame);
  assert.equal(model.numNodes, 3);
  assert.deepEqual(
    await columnOf(model.transform(frame), "prediction"),
    frame.getColumn("label").toArray(),
  );
  const bounded = await new DecisionTreeClassifier({ maxBins: 32 }).fit(frame);
  assert.deepEqual(bounded.rootNode, model.rootNode);
  await assert.rejects(
    new DecisionTreeClassifier({ maxBins: 32, categoryOrder: "count" }).fit(
      frame,
    ),
    /"city" has 300 categories/,
  );
});

Deno.test("names are left out though some repeat, and many categories are not", async () => {
  const x = Array.from({ length: 400 }, (_, i) => i);
  const frame = pl.DataFrame({
    name: x.map((i) => `name-${i % 300}`),
    town: x.map((i) => `town-${i % 150}`),
    label: x.map((i) => i % 2),
  });
  const warn = mock.method(console, "warn", () => {});
  try {
    const model = await new DecisionTreeClassifier().fit(frame);
    assert.deepEqual(model.featureNames, ["town"]);
  } finally {
    warn.mock.restore();
  }
});

Deno.test("an id is left out with one notice, or refused if it was asked for", async () => {
  const x = Array.from({ length: 60 }, (_, i) => i);
  const frame = pl.DataFrame({
    id: x.map((i) => `id-${i}`),
    x,
    label: x.map((i) => +(i > 30)),
  });
  const warn = mock.method(console, "warn", () => {});
  try {
    assert.deepEqual(
      (await new DecisionTreeClassifier().fit(frame)).featureNames,
      ["x"],
    );
    await new dendro.CrossValidator({
      estimator: new DecisionTreeClassifier(),
      estimatorParamMaps: [[]],
      evaluator: new dendro.MulticlassClassificationEvaluator(),
    }).fit(frame);
  } finally {
    warn.mock.restore();
  }
  assert.equal(warn.mock.callCount(), 2);
  assert.match(warn.mock.calls[0].arguments[0], /left out column "id"/);
  await assert.rejects(
    new DecisionTreeClassifier({ featuresCol: ["id"] }).fit(frame),
    /column "id".*nearly all different/,
  );
});

Deno.test("dates are ordered, and are given and shown as dates", async () => {
  const day = pl.Series("day", Int32Array.of(19_000, 19_010, 19_020, 19_030))
    .cast(pl.Date);
  const model = await new DecisionTreeClassifier().fit(
    pl.DataFrame([day, pl.Series("label", [0, 0, 1, 1])]),
  );
  assert.match(model.toDebugString({ names: true }), /day <= 2022-01-23/);
  assert.deepEqual(
    [new Date("2022-01-23"), "2022-01-24"].map((day) => model.predict({ day })),
    [0, 1],
  );
  assert.throws(
    () => model.predict({ day: "01/02/2022" }),
    /"day" is "01\/02\/2022"/,
  );
});

Deno.test("classWeight acts as the weight column that it stands for", async () => {
  const label = [...times(9, "stay"), ...times(3, "go")],
    x = label.map((_, i) => i % 5);
  const treeOf = async (options, more) =>
    (await new DecisionTreeClassifier({ featuresCol: ["x"], ...options }).fit(
      pl.DataFrame({ x, label, ...more }),
    )).rootNode;
  const weighted = (stay, go) =>
    treeOf({ weightCol: "w" }, { w: label.map((l) => l === "go" ? go : stay) });
  assert.deepEqual(
    await treeOf({ classWeight: "balanced" }),
    await weighted(6 / 9, 6 / 3),
  );
  assert.deepEqual(
    await treeOf({ classWeight: { go: 4 } }),
    await weighted(1, 4),
  );
  assert.deepEqual(
    await treeOf({ classWeight: new Map([["go", 4]]) }),
    await weighted(1, 4),
  );
  await assert.rejects(
    treeOf({ classWeight: { Go: 4 } }),
    /classWeight names "Go".*did you mean "go"/,
  );
});
