// Each fault is built into a table, beside a table or a setting that lacks it and must stay quiet.

import assert from "node:assert/strict";
import * as d from "../../mod.ts";
import { XorShiftRandom } from "../../lib/common/spark_random.ts";
import { Notices } from "../../lib/common/notice.ts";
import { Run } from "../../lib/common/run.ts";
import { diagnose } from "../../lib/models/diagnostics/mod.ts";
import { policyOf } from "../../lib/models/training/policy.ts";
import { withNotices } from "../notices.ts";

function table(numRows, rowAt) {
  const random = new XorShiftRandom(7), uniform = () => random.nextDouble();
  const normal = () =>
    Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
  return d.Dataset.fromRecords(
    Array.from({ length: numRows }, (_, i) => rowAt({ i, uniform, normal })),
  );
}

const logistic = (z) => 1 / (1 + Math.exp(-z));
const SPARK = { categoryOrder: "count" };
const PLAIN = { categoryOrder: "share" };
const tree = new d.DecisionTreeClassifier(),
  regressor = new d.DecisionTreeRegressor();

const rareClass = table(6000, ({ uniform, normal }) => {
  const a = normal();
  return { a, label: +(uniform() < logistic(a - 4.2)) };
});
const slope = (origin, unit) =>
  table(1000, ({ i, uniform, normal }) => {
    const a = uniform();
    return { a, held: i % 5 === 0, label: origin + unit * (30 * a + normal()) };
  });
const xor = table(
  200,
  ({ i }) => ({ a: i % 2, b: (i >> 1) % 2, label: i % 2 ^ (i >> 1) % 2 }),
);
const steps = table(100, ({ i }) => ({ x: i, label: +(i >= 60) }));

/** `cure` is the change of parameters that the notice advises. `inTrees`: a cluster sees it too. */
const FAULTS = [
  {
    name: "a memorised category",
    estimator: new d.RandomForestClassifier(SPARK),
    data: table(2000, ({ uniform, normal }) => {
      const a = normal();
      return {
        zip: `Z${Math.floor(500 * uniform())}`,
        a,
        label: +(uniform() < logistic(a)),
      };
    }),
    says: /memorise column "zip"/,
    cure: PLAIN,
    inTrees: true,
  },
  {
    name: "an id",
    estimator: tree.copy(SPARK),
    data: table(
      300,
      ({ i, normal }) => ({
        customer_id: 501 + i,
        spend: normal(),
        label: +(i < 150),
      }),
    ),
    says: /"customer_id" looks like an id/,
    cure: { featuresCol: ["customer_id"] },
    inTrees: true,
  },
  {
    name: "an absent category",
    estimator: regressor.copy({ ...SPARK, maxDepth: 2 }),
    data: table(2000, ({ i, uniform }) => {
      const inTown = i % 2, isOther = uniform() < (inTown ? 0.03 : 0.5);
      const kind = !isOther ? "flat" : inTown ? "penthouse" : "cottage";
      return { inTown, kind, label: !inTown ? 100 : isOther ? 900 : 400 };
    }),
    says: /no rows with "cottage" in column "kind"/,
    cure: PLAIN,
  },
  {
    name: "rows of weight 0",
    estimator: regressor.copy({ ...SPARK, weightCol: "w", maxDepth: 10 }),
    data: table(
      400,
      ({ uniform }) => ({
        a: uniform(),
        b: uniform(),
        w: +(uniform() > 0.3),
        label: 100 + uniform(),
      }),
    ),
    says: /weight 0 got leaves of their own/,
    cure: PLAIN,
    inTrees: true,
  },
  {
    name: "equal labels that are split",
    estimator: regressor.copy(SPARK),
    data: table(
      2000,
      ({ i, uniform }) => ({
        plan: i % 2,
        noise: uniform(),
        label: i % 2 ? 19.99 : 4.99,
      }),
    ),
    says: /separate equal labels on rounding noise/,
    cure: { minInfoGain: 1e-9 },
    inTrees: true,
  },
  {
    name: "a far origin",
    estimator: regressor.copy(SPARK),
    data: slope(1.7e9, 1),
    says: /rounding decides the splits/,
    cure: PLAIN,
    inTrees: true,
  },
  {
    name: "a tiny unit",
    estimator: regressor.copy(SPARK),
    data: slope(0, 1e-10),
    says: /takes for no variance/,
    cure: PLAIN,
    inTrees: true,
  },
  {
    name: "a rare class's pruned ranking",
    estimator: tree.copy({ ...SPARK, maxDepth: 3 }),
    data: rareClass,
    says:
      /pruning merged the leaves that hold .* rare class 1.*pruneTree: false/,
    cure: { pruneTree: false },
    inTrees: true,
  },
  {
    name: "a rare value that the bins' sample misses",
    estimator: tree.copy(SPARK),
    data: d.pl.DataFrame(
      ["flag", "label"].map((name) =>
        d.pl.Series(
          name,
          new Float64Array(300_000).map((_, i) => +(i % 50_000 === 7)),
        )
      ),
    ),
    says: /one leaf: column "flag" is never split on.* 6 rows.*maxBins to 548/,
    cure: { maxBins: 548 },
  },
  {
    name: "a value that wastes the bins",
    estimator: regressor.copy(SPARK),
    data: table(4000, ({ uniform }) => {
      const v = uniform() < 0.97 ? 0 : -Math.round(1000 * uniform());
      return { v, label: -v };
    }),
    says: /one value fills most of column "v"/,
    cure: PLAIN,
  },
  {
    name: "a forest that constant features stop",
    estimator: new d.RandomForestClassifier(SPARK),
    data: table(500, ({ normal }) => {
      const a = normal(),
        constants = Array.from({ length: 20 }, (_, k) => [`k${k}`, 1]);
      return { a, ...Object.fromEntries(constants), label: +(a > 0) };
    }),
    says: /drew only features that are constant/,
    cure: { featureSubsetStrategy: "all" },
    inTrees: true,
  },
  {
    name: "a hidden tail",
    estimator: tree,
    data: table(5000, ({ normal }) => {
      const amount = Math.exp(4 + 1.2 * normal());
      return { amount, label: +(amount > 1000) };
    }),
    says: /maxBins of 32 hides a tail of column "amount": the highest 3/,
    cure: { maxBins: 1024 },
  },
  {
    name: "a sentinel in a sparse vector",
    estimator: regressor,
    data: table(3000, ({ i, normal }) => {
      const isBroken = i % 100 === 0,
        values = [isBroken ? -9999 : 20 + normal()];
      return { features: { size: 3, indices: [1], values }, label: +isBroken };
    }),
    says: /tail of feature 1: the lowest/,
    cure: { maxBins: 3000 },
  },
  {
    name: "a classifier on prices",
    estimator: tree,
    data: table(20, ({ i }) => ({ area: i, label: 90_000 + 7350 * i })),
    says:
      /"label" looks like a quantity, with 20 values.*DecisionTreeRegressor/,
    inTrees: true,
  },
  {
    name: "boosting that stops at once",
    estimator: new d.GBTRegressor({
      validationIndicatorCol: "held",
      maxDepth: 2,
    }),
    data: slope(0, 0.001),
    says: /stopped after 1 of 20 trees.*validationTol/,
    cure: { validationTol: 0 },
    inTrees: true,
  },
  {
    name: "absolute loss on large labels",
    estimator: new d.GBTRegressor({ lossType: "absolute" }),
    data: slope(0, 1e4),
    says: /learn nothing.*AutoGBTRegressor/,
    cure: { lossType: "squared" },
    inTrees: true,
  },
  {
    name: "absolute loss on small labels",
    estimator: new d.GBTRegressor({ lossType: "absolute" }),
    data: slope(0, 1e-4),
    says: /overshoot.*AutoGBTRegressor/,
    cure: { stepSize: 1e-5 },
    inTrees: true,
  },
  {
    name: "boosted probabilities far above the rate",
    estimator: new d.GBTClassifier({ maxIter: 5, maxDepth: 2 }),
    data: rareClass,
    says: /class 1 is [\d.]+% of the rows.*AutoGBTClassifier/,
    cure: { maxIter: 100 },
    inTrees: true,
  },
];

const fitted = (estimator, data) => withNotices(() => estimator.fit(data));

for (const { name, estimator, data, says, cure, inTrees } of FAULTS) {
  Deno.test(`a fit tells of ${name}`, async () => {
    const [model, said] = await fitted(estimator, data);
    assert.match(said, says);
    assert.equal(
      said,
      model.notices.map((text) => `Dendro: ${text}`).join("\n"),
    );
    if (cure) {
      assert.deepEqual(
        (await fitted(estimator.copy(cure), data))[0].notices,
        [],
      );
    }
    if (!inTrees) return;
    const policy = policyOf({ input: "vector", isOnCluster: true });
    const found = diagnose(
      estimator,
      { learned: model.learned, policy },
      new Notices(() => {}),
    );
    assert.match(found.join("\n"), says);
  });
}

const ONE_LEAF = [
  [tree, xor, /no single split gains anything/],
  [
    tree,
    table(9, ({ i }) => ({ x: i, label: "a" })),
    /"label" has the same value in every row/,
  ],
  [regressor, table(9, ({ i }) => ({ x: 1, label: i })), /no feature varies/],
  [
    tree.copy({ minInstancesPerNode: 60 }),
    steps,
    /100 rows cannot give each side/,
  ],
  [tree.copy({ minInfoGain: 0.9 }), steps, /minInfoGain of 0.9/],
  [
    tree,
    table(20, ({ i }) => ({ x: i % 2, label: +(i < 4 || i === 5) })),
    /every leaf predicted class 0, so pruning merged them/,
  ],
];

Deno.test("a tree of one leaf comes with its cause, unless it was asked for", async () => {
  for (const [estimator, data, cause] of ONE_LEAF) {
    const [{ notices }] = await fitted(estimator, data);
    assert.equal(notices.length, 1);
    assert.match(notices[0], /^the tree is one leaf: /);
    assert.match(notices[0], cause);
    assert.equal((await fitted(estimator.copy({ maxDepth: 0 }), data))[1], "");
  }
});

Deno.test("many categories that matter, and many classes that are codes, get no notice", async () => {
  const shops = table(
    5000,
    ({ i, normal }) => ({
      shop: `s${i % 200}`,
      label: 2 * Math.sin(i % 200) + normal(),
    }),
  );
  assert.equal((await fitted(regressor.copy(SPARK), shops))[1], "");
  assert.equal(
    (await fitted(tree, table(520, ({ i }) => ({ x: i % 26, label: i % 26 }))))[
      1
    ],
    "",
  );
});

Deno.test("a variant's notice is neither its sibling's nor a search's", async () => {
  const variants = [0.9, 0].map((minInfoGain) => tree.copy({ minInfoGain }));
  const [models] = await withNotices(() =>
    tree.fitVariants(steps, variants, new Run())
  );
  assert.deepEqual(models.map(({ notices }) => notices.length), [1, 0]);
  const search = new d.CrossValidator({
    estimator: tree,
    estimatorParamMaps: new d.ParamGridBuilder().addGrid(tree, "minInfoGain", [
      0.9,
      0,
    ]).build(),
    evaluator: new d.MulticlassClassificationEvaluator(),
  });
  assert.equal((await fitted(search, steps))[1], "");
});

const saidOn = async (model, data) =>
  (await withNotices(() => model.transform(data).count()))[1];

Deno.test("scoring tells once of slots in another order, and not of renamed ones", async () => {
  const rows = table(
    50,
    ({ i }) => ({ a: i, b: i % 2, c: i, label: +(i > 20) }),
  );
  const assembled = (...inputCols) =>
    new d.VectorAssembler({ inputCols, outputCol: "features" }).transform(rows);
  for (const featuresCol of ["features", ["features"]]) {
    const model = await tree.copy({ featuresCol }).fit(assembled("a", "b"));
    assert.equal(await saidOn(model, assembled("c", "b")), "");
    assert.match(
      await saidOn(model, assembled("b", "a")),
      /column "features" are in another order.*b" stands where .*a" did/,
    );
    assert.equal(await saidOn(model, assembled("b", "a")), "");
  }
});

Deno.test("scoring tells of an indexer that was fitted again", async () => {
  const indexed = async (numOaks) => {
    const rows = table(
      10,
      ({ i }) => ({ wood: i < numOaks ? "oak" : "elm", label: +(i < numOaks) }),
    );
    const stages = [
      new d.StringIndexer({ inputCol: "wood", outputCol: "index" }),
      new d.VectorAssembler({ inputCols: ["index"], outputCol: "features" }),
    ];
    return (await new d.Pipeline({ stages }).fit(rows)).transform(rows);
  };
  for (const featuresCol of ["features", ["index"]]) {
    const model = await tree.copy({ featuresCol }).fit(await indexed(7));
    assert.equal(await saidOn(model, await indexed(8)), "");
    assert.match(
      await saidOn(model, await indexed(3)),
      /"index".* numbered otherwise.*0 is "elm", but was "oak"/,
    );
  }
});

Deno.test("scoring tells of dates that nearly all lie past the training range", async () => {
  const days = (from, count) =>
    table(
      count,
      ({ i }) => ({
        day: new Date(Date.UTC(2024, 0, from + i)),
        label: from + i,
      }),
    );
  const model = await regressor.fit(days(1, 31));
  assert.equal(await saidOn(model, days(20, 24)), "");
  assert.equal(await saidOn(model, days(31, 1)), "");
  assert.match(
    await saidOn(model, days(32, 14)),
    /column "day" lie past the training range, which ends at 2024-01-31/,
  );
});
