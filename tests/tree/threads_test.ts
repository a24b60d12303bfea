import assert from "node:assert/strict";
import * as dendro from "../../mod.ts";
import {
  LARGE_FEATURES,
  largeFrame,
  randomOf,
  readyWorkers,
  rootsOf,
  sparseOf,
} from "./tables.ts";

const frame = largeFrame(90_000);
const AMOUNT = { featuresCol: LARGE_FEATURES, labelCol: "amount" };
const IS_HIGH = { featuresCol: LARGE_FEATURES, labelCol: "isHigh" };

const ESTIMATORS = {
  "a classifier": new dendro.DecisionTreeClassifier({
    ...IS_HIGH,
    maxDepth: 9,
  }),
  "a weighted regressor": new dendro.DecisionTreeRegressor({
    ...AMOUNT,
    maxDepth: 9,
    weightCol: "weight",
  }),
  "a sampled tree": new dendro.DecisionTreeRegressor({
    ...AMOUNT,
    subsamplingRate: 0.9,
    featureSubsetStrategy: "0.8",
  }),
  "a tree with little memory": new dendro.DecisionTreeRegressor({
    ...AMOUNT,
    maxBins: 900,
    maxMemoryInMB: 1,
  }),
  "a forest": new dendro.RandomForestClassifier({
    ...IS_HIGH,
    numTrees: 8,
    oobScore: true,
  }),
  "boosted trees": new dendro.GBTClassifier({ ...IS_HIGH, maxIter: 4 }),
};

for (const [name, estimator] of Object.entries(ESTIMATORS)) {
  Deno.test(`${name} comes out the same on one thread as on several`, async () => {
    await readyWorkers(3);
    const alone = await estimator.fit(frame, { threads: 1 });
    const predictions = async (threads) =>
      (await alone.transform(frame, { threads }).select("prediction")
        .toPolars()).getColumn("prediction").toArray();
    for (const threads of [2, 4]) {
      const together = await estimator.fit(frame, { threads });
      assert.deepEqual(rootsOf(together), rootsOf(alone));
      assert.equal(together.oobScore, alone.oobScore);
    }
    assert.deepEqual(await predictions(4), await predictions(1));
  });
}

Deno.test("sparse rows give the same trees on one thread as on several", async () => {
  await readyWorkers(3);
  const random = randomOf(3);
  const rows = Array.from({ length: 20_000 }, () => {
    const dense = Array.from(
      { length: 200 },
      () => random() < 0.2 ? random() : 0,
    );
    return {
      features: sparseOf(dense),
      label: dense[0] + dense[1] * dense[2] + random() / 4,
    };
  });
  const data = dendro.Dataset.fromRecords(rows),
    boosting = new dendro.GBTRegressor({ maxIter: 3 });
  assert.deepEqual(
    rootsOf(await boosting.fit(data, { threads: 4 })),
    rootsOf(await boosting.fit(data, { threads: 1 })),
  );
});

Deno.test("fits that run at the same time do not disturb each other", async () => {
  await readyWorkers(1);
  const estimators = Object.values(ESTIMATORS).slice(0, 3);
  const together = await Promise.all(
    estimators.map((e) => e.fit(frame, { threads: 2 })),
  );
  for (const [i, estimator] of estimators.entries()) {
    assert.deepEqual(
      rootsOf(together[i]),
      rootsOf(await estimator.fit(frame, { threads: 1 })),
    );
  }
});

const ENDLESS = {
  forest: new dendro.RandomForestRegressor({ ...AMOUNT, numTrees: 100_000 }),
  boosting: new dendro.GBTRegressor({ ...AMOUNT, maxIter: 100_000 }),
};

async function assertPoolWorks() {
  await readyWorkers(1);
  const estimator = ESTIMATORS["a classifier"];
  assert.deepEqual(
    rootsOf(await estimator.fit(frame, { threads: 2 })),
    rootsOf(await estimator.fit(frame, { threads: 1 })),
  );
}

for (const [name, estimator] of Object.entries(ENDLESS)) {
  Deno.test(`a signal stops ${name}, and leaves the pool usable`, async () => {
    await assert.rejects(
      estimator.fit(frame, { threads: 2, signal: AbortSignal.timeout(300) }),
      {
        name: "DendroError",
        message: /aborted by its signal/,
      },
    );
    await assertPoolWorks();
  });
}

Deno.test("a worker that dies gives an error, and is replaced", async () => {
  const [worker] = await readyWorkers(1);
  const onProgress = ({ fraction }) =>
    fraction > 1e-4 && worker.thread.terminate();
  await assert.rejects(ENDLESS.forest.fit(frame, { threads: 2, onProgress }), {
    name: "DendroError",
    message: /a worker thread failed/,
  });
  await assertPoolWorks();
});

Deno.test("progress rises to 1, with the time left", async () => {
  const seen = [];
  await ENDLESS.boosting.copy({ maxIter: 60 }).fit(frame, {
    onProgress: (p) => seen.push(p),
  });
  const fractions = seen.map(({ fraction }) => fraction);
  assert.deepEqual(fractions, fractions.toSorted((a, b) => a - b));
  assert.equal(fractions.at(-1), 1);
  assert.ok(
    seen.some(({ fraction, remainingMs }) => fraction < 1 && remainingMs > 0),
  );
});
