import assert from "node:assert/strict";
import * as d from "../../mod.ts";
import { leavesOf } from "../../lib/tree/node.ts";
import { inFolder, refuses } from "../data/helpers.ts";
import { withNotices } from "../notices.ts";
import { drawsOf, mean, tableOf, valuesOf } from "../synthetic.ts";
import { referenceTrees } from "./reference_booster.ts";

const PLAIN = {
  subsamplingRate: 1,
  featureSubsetStrategy: "all",
  earlyStopping: false,
};
const treesOf = (model) => model.toDebugString().replace(/.*\n/, "");

const REFERENCE_CASES = [
  ["numbers", 0, 12, (x) => x],
  ["two classes", 2, 12, (x) => x],
  ["three classes", 3, 12, (x) => x],
  ["bins of two bytes", 0, 280, (x) => x],
  [
    "sparse rows",
    0,
    12,
    (x) => ({
      size: 5,
      indices: [...x.keys()].filter((i) => x[i] !== 0),
      values: x.filter((v) => v !== 0),
    }),
  ],
];
for (const [name, numClasses, numValues, vectorOf] of REFERENCE_CASES) {
  Deno.test(`the trees are those of a plain booster, for ${name}`, async () => {
    const { below, normal, uniform } = drawsOf(numClasses + numValues),
      isWide = numValues > 255;
    const rows = Array.from({ length: isWide ? 700 : 333 }, () => {
      const x = [below(numValues), below(12), below(3), below(12), below(2)];
      const z = 3 * x[0] / numValues - x[1] * x[2] / 8 + normal();
      if (uniform() < 0.15) x[1] = NaN;
      const label = numClasses
        ? Math.max(0, Math.min(numClasses - 1, Math.floor(z + 0.5)))
        : z;
      return { x, label, weight: 1 + 3 * uniform() };
    });
    const settings = {
      maxIter: isWide ? 2 : 4,
      stepSize: 0.3,
      maxLeaves: 7,
      minInstancesPerNode: 9,
      regParam: 1.5,
    };
    const Estimator = numClasses ? d.AutoGBTClassifier : d.AutoGBTRegressor;
    const model = await new Estimator({
      ...PLAIN,
      ...settings,
      maxBins: 300,
      weightCol: "weight",
    })
      .fit(
        d.Dataset.fromRecords(
          rows.map(({ x, ...row }) => ({ ...row, features: vectorOf(x) })),
        ),
      );
    const expected = referenceTrees(rows, numClasses, settings);
    assert.equal(model.numTrees, expected.length);
    model.trees.forEach(({ rootNode }, i) => {
      const leaves = leavesOf(rootNode);
      assert.deepEqual(
        leaves.map(({ count }) => count),
        expected[i].map(({ count }) => count),
      );
      leaves.forEach(({ prediction }, k) =>
        assert.ok(Math.abs(prediction - expected[i][k].value) < 1e-5)
      );
    });
  });
}

Deno.test("it stops with patience, where Spark's rule stops at once", async () => {
  const { normal, coin } = drawsOf(1);
  const row = (i) => {
    const x = Array.from({ length: 8 }, normal);
    return { ...x, label: coin(4.8 * mean(x)), held: i % 5 === 0 };
  };
  const model = await new d.AutoGBTClassifier({
    validationIndicatorCol: "held",
  }).fit(tableOf(8000, row));
  assert.ok(!model.featureNames.includes("held"));
  // The true log-odds give 0.845.
  assert.ok(
    await new d.BinaryClassificationEvaluator().evaluate(
      model.transform(tableOf(8000, row)),
    ) > 0.82,
  );
});

for (
  const lossType of ["squared", "absolute", "huber", "poisson", "quantile"]
) {
  Deno.test(`the label's unit does not matter to the ${lossType} loss`, async () => {
    const predictionsAt = async (unit) => {
      const { uniform } = drawsOf(2);
      const data = tableOf(400, () => {
        const a = uniform(), b = uniform();
        return {
          a,
          b,
          label: unit * (2 + 3 * a + Math.sin(6 * b) + uniform()),
        };
      });
      const model = await new d.AutoGBTRegressor({ lossType, maxIter: 30 }).fit(
        data,
      );
      return (await valuesOf(model.transform(data), "prediction")).map((y) =>
        y / unit
      );
    };
    const expected = await predictionsAt(1);
    for (const unit of [2 ** -40, 2 ** 40]) {
      const found = await predictionsAt(unit);
      assert.ok(mean(found.map((y, i) => Math.abs(y - expected[i]))) < 0.01);
    }
  });
}

Deno.test("absolute loss learns prices", async () => {
  const { uniform, normal } = drawsOf(3);
  const row = () => {
    const area = 40 + 160 * uniform(), age = 80 * uniform();
    return {
      area,
      age,
      label: 3000 * area - 1200 * age + 250_000 + 8000 * normal(),
    };
  };
  const model = await new d.AutoGBTRegressor({ lossType: "absolute" }).fit(
    tableOf(2000, row),
  );
  // The noise alone gives 8,000 × √(2/π), or 6,383.
  assert.ok((await d.report(model, tableOf(2000, row))).metrics.mae < 7900);
});

Deno.test("probabilities match a rare class's rate", async () => {
  const { normal, coin } = drawsOf(4);
  const data = tableOf(20_000, () => {
    const a = normal();
    return { a, b: normal(), label: coin(a - 5.8) };
  });
  const scored = await (await new d.AutoGBTClassifier().fit(data)).transform(
    data,
  ).collect();
  const ratio = mean(scored.map(({ probability }) => probability[1])) /
    mean(scored.map(({ label }) => label));
  assert.ok(Math.abs(ratio - 1) < 0.15, `${ratio}`);
});

Deno.test("a seed gives one model on any number of threads", async () => {
  const { normal, below } = drawsOf(5);
  const data = tableOf(70_000, () => {
    const a = normal(), shop = below(40);
    return {
      a,
      b: normal(),
      shop: `s${shop}`,
      label: a * (shop % 3) + normal(),
    };
  });
  for (const lossType of ["squared", "huber"]) {
    const estimator = new d.AutoGBTRegressor({
      maxIter: 12,
      maxLeaves: 9,
      lossType,
    });
    const expected = treesOf(await estimator.fit(data, { threads: 1 }));
    for (const threads of [2, 3]) {
      assert.equal(treesOf(await estimator.fit(data, { threads })), expected);
    }
  }
});

Deno.test("a fit that was stopped resumes to the same model", () =>
  inFolder(async (checkpointDir) => {
    const { normal, below } = drawsOf(6);
    const data = tableOf(
      20_000,
      () => ({ a: normal(), b: normal(), label: "abc"[below(3)] }),
    );
    const estimator = new d.AutoGBTClassifier({
      maxIter: 60,
      earlyStopping: false,
    });
    const saving = estimator.copy({ checkpointDir, checkpointInterval: 4 }),
      stopper = new AbortController();
    const onProgress = () => {
      const [folder] = [...Deno.readDirSync(checkpointDir)].filter(({ name }) =>
        [...Deno.readDirSync(`${checkpointDir}/${name}`)].length > 3
      );
      if (folder) stopper.abort();
    };
    await assert.rejects(() =>
      saving.fit(data, { signal: stopper.signal, onProgress })
    );
    const [model, said] = await withNotices(() => saving.fit(data));
    assert.match(said, /resuming after tree/);
    assert.equal(treesOf(model), treesOf(await estimator.fit(data)));
    assert.deepEqual([...Deno.readDirSync(checkpointDir)], []);
  }));

Deno.test("SHAP values add up to the class's score before the softmax", async () => {
  const data = await d.readCsv("data/penguins.csv"),
    [row] = await data.collect();
  const model = await new d.AutoGBTClassifier({
    labelCol: "species",
    maxIter: 15,
  }).fit(data);
  for (const [k, label] of model.classes.entries()) {
    const { baseValue, values: [own] } = await d.shapValues(
      model,
      d.Dataset.fromRecords([row]),
      { label },
    );
    assert.ok(
      Math.abs(
        own.reduce((a, b) => a + b, baseValue) - model.predictRaw(row)[k],
      ) < 1e-9,
    );
  }
});

Deno.test("what it cannot fit is refused with the fix", async () => {
  const data = tableOf(
    40,
    (i) => ({ x: i, shop: "ab"[i % 2], one: 1, label: i - 1 }),
  );
  const refused = (options, message) =>
    refuses(() => new d.AutoGBTRegressor(options).fit(data), message);
  await refused(
    { lossType: "poisson" },
    /row 1 of column "label" holds -1.*from 0 up/,
  );
  await refused({ quantile: 0.9 }, /set lossType to "quantile"/);
  await refused({ monotone: { y: 1 } }, /"y", which is no feature/);
  await refused({ monotone: { shop: 1 } }, /categories have no order/);
  await refused({ groupCol: "one" }, /same value in every row/);
  await refused(
    { groupCol: "shop", timeCol: "x" },
    /groupCol.*timeCol|timeCol.*groupCol/,
  );
  await refused({ interval: 0.99 }, /needs 99 rows/);
  await refuses(
    () => new d.AutoGBTClassifier({ labelCol: "one" }).fit(data),
    /only the class 1/,
  );
});
