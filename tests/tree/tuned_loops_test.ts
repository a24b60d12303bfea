// Each tuned loop against a plain one, on inputs large enough to reach it.

import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Run } from "../../lib/common/run.ts";
import { sortNumbers } from "../../lib/common/sort.ts";
import { binMatrix } from "../../lib/tree/bins/bin_table.ts";
import { binOf, createBinning } from "../../lib/tree/bins/binning.ts";
import { widen } from "../../lib/tree/bins/extremes.ts";
import { arrayColumn, denseMatrix } from "../../lib/tree/matrix.ts";
import { withExecutor } from "../../lib/tree/threads/executor.ts";
import {
  DecisionTreeClassifier,
  DecisionTreeRegressor,
  GBTRegressor,
  pl,
  RandomForestClassifier,
  RandomForestRegressor,
} from "../../mod.ts";
import { plainTree, referenceTree } from "./reference_trainer.ts";
import { randomOf, rootsOf, vectorData } from "./tables.ts";

const SPREADS = [
  (u) => u - 0.5,
  (u) => Math.floor(u * 5) - 2,
  (u) => Math.exp(600 * u),
  (u) => (u - 0.5) * 1.7e308 * 2,
  (u) => u * 1e-320,
  (u) => u < 0.01 ? -Infinity : u > 0.99 ? Infinity : u,
];

Deno.test("the bucket sort agrees with the built-in one", () =>
  fc.assert(
    fc.property(
      fc.integer(),
      fc.nat(3000),
      fc.constantFrom(...SPREADS),
      (seed, length, spread) => {
        const random = randomOf(seed),
          values = Float64Array.from({ length }, () => spread(random()));
        assert.deepEqual(sortNumbers(values.slice()), values.sort());
      },
    ),
    { seed: 1, numRuns: 100 },
  ));

Deno.test("the binning kernel finds the bins and extremes that one value at a time does", async () => {
  for (const [seed, spread] of SPREADS.entries()) {
    const random = randomOf(seed);
    const values = Float64Array.from(
      { length: 5003 },
      () => random() < 0.02 ? NaN : spread(random()),
    );
    const cuts = [
      ...new Set(values.slice(0, 40).filter(Number.isFinite).sort()),
    ];
    await withExecutor(new Run(), 0, async (executor) => {
      const binning = createBinning(
        executor.workspace,
        Uint32Array.of(0),
        () => cuts,
      );
      const extremes = new Float64Array(2 * cuts.length + 4).fill(-Infinity),
        expected = extremes.slice();
      const { bins } = await binMatrix(
        executor,
        denseMatrix(values.length, [arrayColumn(values)]),
        binning,
        { extremes },
      );
      for (const value of values) {
        widen(expected, binOf(binning, 0, value), value);
      }
      assert.deepEqual(
        [...bins],
        [...values].map((value) => binOf(binning, 0, value)),
      );
      assert.deepEqual(extremes, expected);
    });
  }
});

/** Labels that are hard on whole-number sums: ordinary, far from 0, and with a few huge ones. */
const TARGETS = [(u) => u - 0.5, (u) => 1e8 + u, (u) => u > 0.995 ? 1e9 : u];

Deno.test("joint histograms grow the reference trainer's tree, bit for bit", async () => {
  const cases = [[1, 0], [5, 2], [7, 3], [11, 4], [15, 0], [30, 0], [59, 2]];
  for (const [seed, [numFeatures, numClasses]] of cases.entries()) {
    const random = randomOf(seed),
      arities = Array.from(
        { length: numFeatures },
        (_, f) => f % 5 === 3 ? 7 : 0,
      );
    const rows = Array.from({ length: 3500 }, () => {
      // Few different draws, so that features nearly tie.
      const draws = [random(), random(), random()],
        signal = (draws[0] + draws[1] + random()) / 3;
      const features = arities.map((arity, f) =>
        Math.floor((draws[f % 3] + random() / 500) / 1.002 * (arity || 50))
      );
      return {
        features,
        weight: 1,
        label: numClasses
          ? Math.floor(signal * numClasses)
          : TARGETS[seed % 3](draws[0]),
      };
    });
    const settings = {
      maxDepth: 1,
      maxBins: 32,
      minInstancesPerNode: 1,
      minWeightFractionPerNode: 0,
      minInfoGain: 0,
      categoryOrder: "count",
      impurity: numClasses ? "gini" : "variance",
    };
    const Estimator = numClasses
      ? DecisionTreeClassifier
      : DecisionTreeRegressor;
    const model = await new Estimator(settings).fit(
      await vectorData(rows, arities, numClasses),
    );
    assert.deepEqual(
      plainTree(model.rootNode),
      referenceTree(rows, arities, { ...settings, numClasses }),
    );
  }
});

Deno.test("joint histograms grow the ensembles that plain histograms grow", async () => {
  const random = randomOf(1), length = 140_000;
  const columns = Array.from(
    { length: 18 },
    () => Float64Array.from({ length }, () => Math.floor(random() * 20)),
  );
  // Most rows share a class and a bin, so that a count would overflow if it were let.
  columns[0] = columns[0].map((x) => +(x === 0));
  const amount = columns[0].map((x, row) =>
    9 * x + columns[17][row] + random()
  );
  const featuresCol = columns.map((_, f) => `x${f}`);
  const frame = pl.DataFrame([
    ...columns.map((values, f) => pl.Series(`x${f}`, values)),
    pl.Series("amount", amount),
    pl.Series("isHigh", amount.map((x) => +(x > 19))),
    // Doubling is exact, and weighted rows take the plain histograms.
    pl.Series("two", new Float64Array(length).fill(2)),
  ]);
  const estimators = [
    new RandomForestClassifier({ labelCol: "isHigh", numTrees: 2 }),
    new RandomForestRegressor({
      labelCol: "amount",
      numTrees: 2,
      featureSubsetStrategy: "all",
    }),
    new GBTRegressor({ labelCol: "amount", maxIter: 3 }),
  ];
  for (const estimator of estimators) {
    const splitsOf = async (more) => {
      const model = await estimator.copy({
        featuresCol,
        maxDepth: 3,
        ...more,
      }).fit(frame);
      const shape = ({ split, gain, count, leftChild, rightChild }) =>
        split ? [split, gain, shape(leftChild), shape(rightChild)] : count;
      return rootsOf(model).map(shape);
    };
    assert.deepEqual(await splitsOf({}), await splitsOf({ weightCol: "two" }));
  }
});

Deno.test("many trees of mixed sizes score a table as they score each row", async () => {
  const random = randomOf(2),
    column = (make) => Array.from({ length: 1333 }, make);
  const x = column(random),
    shop = column(() => `shop ${Math.floor(random() * 20)}`);
  const frame = pl.DataFrame({
    x,
    shop,
    label: x.map((u) => Math.floor((u + 2 * random()) % 1 * 3)),
  });
  const model = await new RandomForestClassifier({
    numTrees: 23,
    maxDepth: 9,
    featureSubsetStrategy: "all",
  }).fit(frame);
  const sizes = model.trees.map((tree) => tree.numNodes);
  assert.ok(
    sizes.some((size) => size < 256) && sizes.some((size) => size >= 256),
    `${sizes}`,
  );
  const scored = await model.transform(frame).collect();
  assert.deepEqual(
    scored.map((row) => row.probability),
    x.map((x, row) => model.predictProbability({ x, shop: shop[row] })),
  );
});
