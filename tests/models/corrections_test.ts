// Where plain columns depart from Spark. Each right value follows from how the table is made.

import assert from "node:assert/strict";
import * as d from "../../mod.ts";
import { nodesOf } from "../../lib/tree/node.ts";
import { inFolder } from "../data/helpers.ts";
import { withNotices } from "../notices.ts";
import { drawsOf, tableOf, valuesOf } from "../synthetic.ts";

const AUC = new d.BinaryClassificationEvaluator({
  rawPredictionCol: "probability",
});
const R2 = new d.RegressionEvaluator({ metricName: "r2" });
const SPARKS = { categoryOrder: "count" };
const CLASSIFIERS = [
  d.DecisionTreeClassifier,
  d.RandomForestClassifier,
  d.GBTClassifier,
];
const REGRESSORS = [
  d.DecisionTreeRegressor,
  d.RandomForestRegressor,
  d.GBTRegressor,
];

const fit = async (Kind, data, options = {}) =>
  (await withNotices(() => new Kind(options).fit(data)))[0];
const scoreOf = async (Kind, train, test, options) =>
  (CLASSIFIERS.includes(Kind) ? AUC : R2).evaluate(
    (await fit(Kind, train, options)).transform(test),
  );

for (const Kind of [...CLASSIFIERS, ...REGRESSORS]) {
  Deno.test(`${Kind.name} ignores 1,500 codes of noise, and uses 200 shops that matter`, async () => {
    const { normal, below, coin } = drawsOf(1),
      effects = Array.from({ length: 200 }, normal);
    const row = () => {
      const a = normal(),
        b = normal(),
        shop = below(200),
        score = a + b + 1.3 * effects[shop];
      const label = CLASSIFIERS.includes(Kind) ? coin(score) : score + normal();
      return {
        code: `c${below(1500)}`,
        shop: `s${shop}`,
        effect: effects[shop],
        a,
        b,
        label,
      };
    };
    const train = tableOf(6000, row), test = tableOf(6000, row);
    const by = (...featuresCol) => scoreOf(Kind, train, test, { featuresCol });
    const without = await by("a", "b"), known = await by("a", "b", "effect");
    assert.ok(await by("a", "b", "code") > without - 0.02);
    assert.ok(await by("a", "b", "shop") > without + 0.6 * (known - without));
  });
}

Deno.test("whole numbers that are named as an id, and all differ, are left out", async () => {
  const featuresOf = async (name, valueAt = (i) => 100 + i, options = {}) => {
    const data = tableOf(
      40,
      (i) => ({ [name]: valueAt(i), size: i % 7, label: +(i < 20) }),
    );
    return (await fit(d.DecisionTreeClassifier, data, options)).featureNames;
  };
  for (
    const name of [
      "Id",
      "PassengerId",
      "customer_id",
      "ticket_no",
      "Order ID",
      "id_client",
      "userid",
    ]
  ) {
    assert.deepEqual(await featuresOf(name), ["size"]);
  }
  for (const name of ["year", "paid", "price_index", "width", "no_of_rooms"]) {
    assert.deepEqual(await featuresOf(name), [name, "size"]);
  }
  assert.deepEqual(await featuresOf("shop_id", (i) => i % 5), [
    "shop_id",
    "size",
  ]);
  assert.deepEqual(await featuresOf("id", (i) => i + 0.5), ["id", "size"]);
  assert.deepEqual(
    await featuresOf("id", undefined, { featuresCol: ["id", "size"] }),
    ["id", "size"],
  );
  assert.deepEqual(await featuresOf("id", undefined, SPARKS), ["id", "size"]);

  const ids = tableOf(40, (i) => ({ id: i, row_id: 2 * i, label: +(i < 20) }));
  const model = await fit(d.DecisionTreeClassifier, ids);
  assert.deepEqual(model.featureNames, ["row_id"]);
  assert.match(model.notices[0], /left out column "id".*featuresCol/);
});

Deno.test("a category that a node has no rows of goes where unseen ones go", async () => {
  const kinds = (i) =>
    i % 2 ? (i % 40 === 1 ? "penthouse" : "flat") : i % 4 ? "cottage" : "flat";
  const data = tableOf(800, (i) => ({
    km: i % 2 ? 1 : 30,
    kind: kinds(i),
    label: i % 2 ? (kinds(i) === "flat" ? 400 : 900) : 100,
  }));
  const model = await fit(d.DecisionTreeRegressor, data, { maxDepth: 2 });
  assert.equal(model.predict({ km: 1, kind: "cottage" }), 400);
  assert.equal(model.predict({ km: 1, kind: "tent" }), 400);
  await inFolder(async (folder) => {
    await model.save(`${folder}/m`);
    assert.deepEqual((await d.load(`${folder}/m`)).rootNode, model.rootNode);
  });
  const sparks = await fit(d.DecisionTreeRegressor, data, {
    maxDepth: 2,
    ...SPARKS,
  });
  assert.equal(sparks.predict({ km: 1, kind: "cottage" }), 900);
});

Deno.test("rows of weight 0 are as if left out", async () => {
  const { uniform, normal } = drawsOf(2);
  const data = tableOf(400, () => {
    const a = uniform();
    return {
      a,
      b: uniform(),
      w: uniform() < 0.3 ? 0 : uniform(),
      label: 100 + 4 * a + normal(),
    };
  });
  for (const Kind of REGRESSORS) {
    const [all, weighed] = await Promise.all(
      [data, data.filter(d.pl.col("w").gt(0))].map((rows) =>
        new Kind({ weightCol: "w", maxDepth: 10 }).fit(rows)
      ),
    );
    assert.deepEqual(
      all.learned.ensemble.trees,
      weighed.learned.ensemble.trees,
    );
  }
});

Deno.test("equal labels are a leaf", async () => {
  const { below, uniform } = drawsOf(3);
  const data = tableOf(
    2000,
    (i) => ({
      plan: i % 2,
      age: below(60),
      z: uniform(),
      label: i % 2 ? 19.99 : 4.99,
    }),
  );
  assert.equal((await fit(d.DecisionTreeRegressor, data)).numNodes, 3);
  assert.ok((await fit(d.DecisionTreeRegressor, data, SPARKS)).numNodes > 3);
});

Deno.test("the label's origin and unit do not matter", async () => {
  const tableAt = (origin, unit) => {
    const { uniform, normal } = drawsOf(4);
    return tableOf(2000, () => {
      const a = uniform(), b = uniform();
      return {
        a,
        b,
        label: origin +
          unit * Math.round(300 * a + 100 * Math.sin(6 * b) + 10 * normal()),
      };
    });
  };
  for (const Kind of REGRESSORS) {
    const predictions = async (data) =>
      valuesOf(
        (await fit(Kind, data, { maxDepth: 4 })).transform(data),
        "prediction",
      );
    const usual = await predictions(tableAt(0, 1));
    for (
      const [origin, unit] of [[1e12, 1], [-1.7e9, 1], [0, 1e-13], [
        1e-7,
        1e-16,
      ]]
    ) {
      const moved = await predictions(tableAt(origin, unit));
      assert.ok(
        moved.every((x, row) =>
          Math.abs((x - origin) / unit - usual[row]) < 0.01
        ),
        `${Kind.name} ${origin}`,
      );
    }
  }
  const variances = async (data) =>
    valuesOf(
      (await fit(d.DecisionTreeRegressor, data, { varianceCol: "v" }))
        .transform(data),
      "v",
    );
  const usual = await variances(tableAt(0, 1));
  assert.ok(
    (await variances(tableAt(1e12, 1))).every((v, row) =>
      Math.abs(v - usual[row]) < 1e-6
    ),
  );
});

Deno.test("pruning spares the splits that rank a rare class, unless pruneTree is given", async () => {
  const { normal, coin } = drawsOf(5);
  const row = () => {
    const a = normal(), b = normal();
    return { a, b, label: coin(0.8 * a + 0.5 * b - 3.6) };
  };
  const train = tableOf(20000, row), test = tableOf(20000, row);
  const by = (options) =>
    scoreOf(d.DecisionTreeClassifier, train, test, { maxDepth: 3, ...options });
  assert.ok(await by({}) > await by({ pruneTree: false }) - 0.02);
  assert.equal(await by({ pruneTree: true }), 0.5);
  assert.equal(await by(SPARKS), 0.5);
});

Deno.test("a value that the sample missed can be split on", async () => {
  const numRows = 200_000, { uniform } = drawsOf(6);
  const x = Float64Array.from({ length: numRows }, uniform);
  for (const [usual, rare] of [[0, 1], [0, -1], [7, 7.5]]) {
    const label = x.map((_, row) => +(row === 123 || row === 150_001));
    const data = d.pl.DataFrame({
      x,
      flag: label.map((is) => is ? rare : usual),
      label,
    });
    const model = await fit(d.DecisionTreeClassifier, data);
    assert.deepEqual(
      [usual, rare].map((flag) => model.predict({ x: 0.5, flag })),
      [0, 1],
    );
    assert.equal(model.numNodes, 3);
  }
});

Deno.test("the values beside a dominant one share the bins", async () => {
  const { uniform } = drawsOf(7);
  for (
    const [usual, sign, share] of [[0, 1, 0.97], [0, -1, 0.97], [-1, 1, 0.9], [
      5000,
      1,
      0.95,
    ]]
  ) {
    const row = () => {
      const size = uniform() < share ? 0 : Math.round(1000 * uniform());
      return { v: size ? sign * size : usual, z: uniform(), label: size };
    };
    assert.ok(
      await scoreOf(
        d.DecisionTreeRegressor,
        tableOf(8000, row),
        tableOf(8000, row),
      ) > 0.99,
    );
  }
});

Deno.test("a forest's node draws again until a feature varies", async () => {
  const { normal } = drawsOf(8);
  const constants = Object.fromEntries(
    Array.from({ length: 40 }, (_, i) => [`k${i}`, 1]),
  );
  const data = tableOf(500, () => {
    const a = normal(), b = normal();
    return { a, b, ...constants, label: +(a + b > 0.8) };
  });
  const { trees } = await fit(d.RandomForestClassifier, data, {
    pruneTree: false,
    maxDepth: 30,
  });
  const leaves = trees.flatMap((tree) => nodesOf(tree.rootNode)).filter((
    node,
  ) => !node.split);
  // Both features are binned, so a few leaves stay mixed.
  assert.ok(
    leaves.filter(({ stats }) => stats.includes(0)).length >
      0.8 * leaves.length,
  );
  assert.ok(trees.every((tree) => tree.numNodes > 1));
});

Deno.test("a model knows each feature's range, and the training values beside its thresholds", async () => {
  const { normal } = drawsOf(9);
  const x = Array.from({ length: 50_000 }, normal);
  const model = await fit(
    d.DecisionTreeRegressor,
    d.pl.DataFrame({ x, label: x }),
    { maxDepth: 2 },
  );
  const { min, max, gaps } = model.learned.edges.get(0),
    sorted = x.toSorted((a, b) => a - b);
  assert.deepEqual([min, max], [sorted[0], sorted.at(-1)]);
  assert.equal(gaps.size, 3);
  for (const [threshold, gap] of gaps) {
    const above = sorted.findIndex((value) => value > threshold);
    assert.deepEqual(gap, sorted.slice(above - 1, above + 1));
  }
});
