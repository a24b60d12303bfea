import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  DecisionTreeClassifier,
  DecisionTreeRegressor,
  GBTRegressor,
  pl,
  RandomForestRegressor,
} from "../../mod.ts";
import { plainTree, referenceTree } from "./reference_trainer.ts";
import { randomOf, rootsOf, sparseOf, vectorData } from "./tables.ts";

// Few distinct values make ties, and large or nearly equal labels make rounding matter.
const VALUES = [
  (u) => u * 20 - 10,
  (u) => Math.floor(u * 4) - 1,
  (u) => u < 0.8 ? 0 : u,
  (u) => Math.exp(40 * u),
];
const TARGETS = [
  (u) => u,
  (u) => Math.floor(u * 3) / 10,
  (u) => 1e8 + u,
  () => 1234567.89,
  (u) => u ** 30 * 1e9,
];
const WEIGHTS = [
  () => 1,
  (u) => Math.floor(u * 3),
  (u) => u + 0.01,
  (u) => 10 ** (12 * u - 9),
];

const problems = fc.record({
  seed: fc.integer(),
  numRows: fc.oneof(
    { weight: 5, arbitrary: fc.integer({ min: 8, max: 70 }) },
    fc.integer({ min: 100, max: 300 }),
  ),
  features: fc.array(
    fc.record({
      arity: fc.constantFrom(0, 0, 0, 1, 2, 3, 4, 7),
      value: fc.constantFrom(...VALUES),
    }),
    { minLength: 1, maxLength: 6 },
  ),
  target: fc.constantFrom(...TARGETS),
  weight: fc.constantFrom(...WEIGHTS),
  numClasses: fc.constantFrom(0, 0, 2, 3, 5),
  impurity: fc.constantFrom("gini", "entropy"),
  options: fc.record({
    maxDepth: fc.constantFrom(0, 2, 5, 30),
    maxBins: fc.constantFrom(7, 8, 32, 300),
    minInstancesPerNode: fc.constantFrom(1, 1, 3, 10),
    minWeightFractionPerNode: fc.constantFrom(0, 0, 0.1),
    minInfoGain: fc.constantFrom(0, 0, 0.02),
    categoryOrder: fc.constantFrom("count", "share"),
  }),
}).map(
  (
    { seed, numRows, features, target, weight, numClasses, impurity, options },
  ) => {
    const random = randomOf(seed);
    const rows = Array.from({ length: numRows }, (_, row) => {
      const draws = features.map(() => random()),
        signal = (draws[0] + random()) / 2;
      return {
        features: features.map(({ arity, value }, f) =>
          arity ? Math.floor(draws[f] * arity) : value(draws[f])
        ),
        label: numClasses ? Math.floor(signal * numClasses) : target(signal),
        weight: row === 0 ? 1 : weight(random()),
      };
    });
    const settings = {
      ...options,
      impurity: numClasses ? impurity : "variance",
    };
    return {
      rows,
      arities: features.map(({ arity }) => arity),
      numClasses,
      settings,
    };
  },
);

function holds(numRuns, property) {
  return fc.assert(fc.asyncProperty(problems, property), { seed: 1, numRuns });
}

async function fit(
  { rows, arities, numClasses, settings },
  more = {},
  Estimator = undefined,
) {
  Estimator ??= numClasses ? DecisionTreeClassifier : DecisionTreeRegressor;
  const data = await vectorData(rows, arities, numClasses);
  return await new Estimator({ ...settings, weightCol: "weight", ...more }).fit(
    data,
  );
}

const asSparse = (problem) => ({
  ...problem,
  rows: problem.rows.map((row) => ({
    ...row,
    features: sparseOf(row.features),
  })),
});

Deno.test("the engine grows the reference trainer's tree, bit for bit", () =>
  holds(400, async (problem) => {
    const { rows, arities, numClasses, settings } = problem;
    assert.deepEqual(
      plainTree((await fit(problem)).rootNode),
      referenceTree(rows, arities, { ...settings, numClasses }),
    );
  }));

Deno.test("sparse rows grow the tree that dense rows grow", () =>
  holds(200, async (problem) => {
    assert.deepEqual(
      (await fit(asSparse(problem))).rootNode,
      (await fit(problem)).rootNode,
    );
  }));

for (
  const [Estimator, more] of [[RandomForestRegressor, { numTrees: 3 }], [
    GBTRegressor,
    { maxIter: 3, subsamplingRate: 0.7, featureSubsetStrategy: "0.5" },
  ]]
) {
  Deno.test(`sparse rows grow the ${Estimator.name} that dense rows grow`, () =>
    holds(100, async (problem) => {
      fc.pre(problem.numClasses === 0);
      const [sparse, dense] = [
        await fit(asSparse(problem), more, Estimator),
        await fit(problem, more, Estimator),
      ];
      assert.deepEqual(rootsOf(sparse), rootsOf(dense));
    }));
}

Deno.test("a tree does not depend on maxMemoryInMB", () =>
  holds(100, async (problem) => {
    assert.deepEqual(
      (await fit(problem, { maxMemoryInMB: 0 })).rootNode,
      (await fit(problem)).rootNode,
    );
  }));

Deno.test("a batch of rows, dense or sparse, scores as each does alone", () =>
  holds(100, async (problem) => {
    const model = await fit(problem),
      odd = [NaN, -1, 0.5, 99, Infinity, -Infinity];
    const rows = problem.rows.map((row, i) => ({
      ...row,
      features: row.features.map((x, f) =>
        (i + f) % 4 ? x : odd[i % odd.length]
      ),
    }));
    for (const batch of [rows, asSparse({ rows }).rows]) {
      const data = await vectorData(batch, problem.arities, problem.numClasses);
      const scored = await model.copy({ leafCol: "leaf" }).transform(data)
        .collect();
      assert.deepEqual(
        scored.map((row) => row.leaf),
        rows.map((row) => model.predictLeaf(row.features)),
      );
    }
  }));

Deno.test("long columns are binned exactly, however their values are spread", async () => {
  const spreads = [
    ...VALUES,
    (u) => 1e15 + Math.floor(u * 100),
    (u) => (u - 0.5) * 1e308,
    (u) => u * 1e-310,
    (u) => +(u > 0.5),
  ];
  for (const [i, spread] of spreads.entries()) {
    const random = randomOf(i), draws = Array.from({ length: 3001 }, random);
    const x = draws.map(spread), label = draws.map((u) => Math.floor(u * 200));
    const model = await new DecisionTreeRegressor({
      maxDepth: 9,
      maxBins: 100,
      leafCol: "leaf",
    }).fit(pl.DataFrame({ x, label }));
    const cuts = (node) =>
      node.split
        ? [
          node.split.threshold,
          ...cuts(node.leftChild),
          ...cuts(node.rightChild),
        ]
        : [];
    const probes = [...x, ...cuts(model.rootNode), NaN, Infinity, -Infinity];
    const scored = await model.transform(pl.DataFrame({ x: probes })).collect();
    assert.ok(model.numNodes > 1);
    assert.deepEqual(
      scored.map((row) => row.leaf),
      probes.map((x) => model.predictLeaf({ x })),
    );
  }
});

Deno.test("a split with missing values is the best that either side for them allows", () =>
  fc.assert(
    fc.asyncProperty(fc.integer(), fc.boolean(), async (seed, isText) => {
      const random = randomOf(seed);
      const codes = Array.from(
        { length: 60 },
        () => random() < 0.3 ? null : 1 + Math.floor(random() * 5),
      );
      const means = Array.from({ length: 6 }, random),
        label = codes.map((code) => means[code ?? 0] + random());
      const x = pl.Series(
        "x",
        codes.map((code) => code && (isText ? `c${code}` : code)),
        isText ? pl.String : pl.Float64,
      );
      const { rootNode } = await new DecisionTreeRegressor({ maxDepth: 1 }).fit(
        pl.DataFrame([x, pl.Series("label", label)]),
      );

      const spread = (ys) =>
        ys.reduce((s, y) => s + y * y, 0) -
        (ys.reduce((s, y) => s + y, 0) ** 2 / ys.length || 0);
      // Bit 0 stands for the missing values. Numbers can be cut only into low and high.
      const sets = [...Array(64).keys()].filter((bits) =>
        isText || ((bits >> 1) & ((bits >> 1) + 1)) === 0
      );
      const gains = sets.map((bits) => {
        const side = (bit) =>
          label.filter((_, row) => (bits >> (codes[row] ?? 0) & 1) === bit);
        return (spread(label) - spread(side(0)) - spread(side(1))) /
          label.length;
      });
      assert.ok(Math.abs(rootNode.gain - Math.max(...gains)) < 1e-12);
    }),
    { seed: 1, numRuns: 100 },
  ));
