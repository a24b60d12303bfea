import assert from "node:assert/strict";
import * as dendro from "@dendro/dendro";
import { coreOf } from "../../lib/models/core.ts";
import { performanceOf } from "../../lib/report/performance.ts";
import { sliderOf } from "../../lib/report/slider.ts";
import { assertNear } from "../explain/helpers.ts";
import { withNotices } from "../notices.ts";
import { AWKWARD, penguins } from "./gallery.ts";
import { rowsOf } from "./synthetic.ts";

const { calibrationCurve, Dataset, pl, thresholdCurve } = dendro;

/** The four outcomes, counted row by row. */
function outcomesOf(rows, isActual, isCalled) {
  const weightOf = (actual, called) =>
    rows.filter((row) => isActual(row) === actual && isCalled(row) === called)
      .reduce((total, { weight = 1 }) => total + weight, 0);
  return {
    truePositives: weightOf(true, true),
    falsePositives: weightOf(false, true),
    falseNegatives: weightOf(true, false),
    trueNegatives: weightOf(false, false),
  };
}

function assertOutcomes(point, expected) {
  assert.deepEqual({ ...point, ...expected }, { ...point });
}

for (const [count, places] of [[300, 1], [3000, 6]]) {
  Deno.test(`the best of all thresholds is found among ${count} rows`, async () => {
    const rows = rowsOf(count, (uniform, i) => {
      const probability = +uniform().toFixed(places);
      return { probability, label: uniform() < probability, weight: i % 3 };
    });
    const costs = { falsePositive: 2, falseNegative: 7, truePositive: -1 };
    const at = (threshold) =>
      outcomesOf(
        rows,
        (row) => row.label,
        (row) => row.probability >= threshold,
      );
    const all = [...new Set(rows.map((row) => row.probability)), 2].map(at);
    const data = Dataset.fromRecords(rows);
    const cheapest = await thresholdCurve(data, { costs, weightCol: "weight" });
    assert.equal(
      cheapest.best.cost,
      Math.min(
        ...all.map((o) =>
          2 * o.falsePositives + 7 * o.falseNegatives - o.truePositives
        ),
      ),
    );
    const { best, data: { points } } = await thresholdCurve(data, {
      weightCol: "weight",
    });
    assertNear([best.f1], [
      Math.max(
        ...all.map((o) =>
          1 /
          (1 + (o.falsePositives + o.falseNegatives) / (2 * o.truePositives))
        ),
      ),
    ]);
    assert.ok(points.length <= 2001);
    for (
      const point of [
        best,
        cheapest.best,
        ...points.filter((_, i) => i % 97 < 12),
      ]
    ) {
      assertOutcomes(point, at(point.threshold));
    }
  });
}

Deno.test("calibration bins close on the right, as scikit-learn's do", async () => {
  const data = pl.DataFrame({
    label: [0, 1, 0, 1, 1],
    probability: [0, 0.5, 0.75, 0.75, 1],
    weight: [1, 3, 1, 1, 2],
  });
  assert.deepEqual(
    (await calibrationCurve(data, { numBins: 2, weightCol: "weight" })).data,
    {
      label: 1,
      brierScore: (3 * 0.25 + 0.5625 + 0.0625) / 8,
      points: [
        { predicted: 0.375, observed: 0.75, weight: 4 },
        { predicted: 0.875, observed: 0.75, weight: 4 },
      ],
    },
  );
});

Deno.test("the curves refuse what they cannot draw, and name the fix", async () => {
  const { predictions } = await penguins();
  const scored = (...probability) =>
    pl.DataFrame({ label: [0, 1], probability });
  for (
    const [attempt, message] of [
      [
        () => thresholdCurve(predictions),
        /more than two classes; set positiveLabel to one of "Adelie"/,
      ],
      [
        () => thresholdCurve(scored(0.1, Infinity)),
        /holds Infinity; give each row a finite score/,
      ],
      [
        () => thresholdCurve(scored(0, 1), { costs: { fp: 1, fn: 5 } }),
        /falsePositive: 1, falseNegative: 5/,
      ],
      [() => thresholdCurve(scored(0, 1), { costs: null }), /costs is null/],
      [() => thresholdCurve(scored(0, 1).head(1)), /does not hold both/],
      [() => calibrationCurve(scored(0.5, 12)), /outside 0 to 1/],
    ]
  ) await assert.rejects(attempt, message);
});

/** Few values of x make leaves whose probabilities are round numbers, and so meet the stops. */
function coins([no, yes]) {
  return Dataset.fromRecords(rowsOf(200, (uniform, i) => ({
    x: i % 10,
    noise: uniform(),
    label: Math.floor(i / 10) < [0, 1, 2, 5, 5, 10, 10, 15, 4, 20][i % 10]
      ? yes
      : no,
    weight: 1 + i % 2,
  })));
}

const tree = new dendro.DecisionTreeClassifier({ featuresCol: ["x"] });
const pipeline = new dendro.Pipeline({
  stages: [
    new dendro.StringIndexer({ inputCol: "label", outputCol: "index" }),
    new dendro.VectorAssembler({ inputCols: ["x"], outputCol: "features" }),
    new dendro.DecisionTreeClassifier({ labelCol: "index" }),
    new dendro.IndexToString({
      inputCol: "prediction",
      outputCol: "named",
      labels: ["no", "yes"],
    }),
  ],
});

const SLIDERS = {
  "a tree": { estimator: tree },
  "the first class": { estimator: tree, positiveLabel: "no" },
  "weights": { estimator: tree, weightCol: "weight" },
  "thresholds of its own": {
    estimator: tree.copy({ thresholds: [3, 1] }),
    start: 0.25,
  },
  "labels of 1 and 2": { estimator: tree, classes: [1, 2] },
  "booleans": { estimator: tree, classes: [false, true] },
  "a class called __proto__": { estimator: tree, classes: ["no", "__proto__"] },
  "a class with quotes": { estimator: tree, classes: ["no", AWKWARD[1]] },
  "a forest": {
    estimator: new dendro.RandomForestClassifier({
      featuresCol: ["x", "noise"],
      numTrees: 10,
      maxDepth: 20,
    }),
  },
  "boosted trees": {
    estimator: new dendro.GBTClassifier({ featuresCol: ["x"], maxIter: 3 }),
  },
  "an Auto model": {
    estimator: new dendro.AutoGBTClassifier({ featuresCol: ["x"], maxIter: 5 }),
    classes: [1, 2],
  },
  "a tuned pipeline": {
    estimator: new dendro.TrainValidationSplit({
      estimator: pipeline,
      estimatorParamMaps: [[]],
      evaluator: new dendro.MulticlassClassificationEvaluator({
        labelCol: "index",
      }),
    }),
  },
};

for (const [name, given] of Object.entries(SLIDERS)) {
  Deno.test(`each line of the slider's code gives its counts, for ${name}`, async () => {
    const { estimator, classes = ["no", "yes"], start = 0.5, ...options } =
      given;
    const data = coins(classes),
      [model] = await withNotices(() => estimator.fit(data));
    const core = coreOf(model, "test"), prepared = core.prepare(data);
    const slider = await sliderOf(
      model,
      core,
      prepared,
      await performanceOf(core, prepared, options.weightCol, options),
    );
    const positive = options.positiveLabel ?? classes[1];
    const rows = await (options.weightCol ? data : data.drop("weight"))
      .collect();
    assert.equal(slider.stops[slider.start].threshold, start);
    assert.ok(slider.stops.length >= 99);
    for (const stop of slider.stops) {
      const copy = new Function("model", `return ${stop.code}`)(model);
      assertOutcomes(
        stop,
        outcomesOf(
          rows,
          (row) => row.label === positive,
          (row) => copy.predict(row) === positive,
        ),
      );
    }
  });
}

Deno.test("the best threshold gives its counts in a model, as the chart says", async () => {
  const data = coins(["no", "yes"]), model = await tree.fit(data);
  const curve = await thresholdCurve(model.transform(data));
  assert.ok(
    String(curve).includes(`thresholds: { yes: ${curve.best.threshold} }`),
  );
  for (const point of curve.data.points) {
    const rows = await model.copy({ thresholds: { yes: point.threshold } })
      .transform(data).drop("weight").collect();
    assertOutcomes(
      point,
      outcomesOf(
        rows,
        (row) => row.label === "yes",
        (row) => row.prediction === "yes",
      ),
    );
  }
});

Deno.test("for a rare class the slider has stops below a hundredth", async () => {
  const data = Dataset.fromRecords(
    rowsOf(
      4000,
      (_, i) => ({ x: i % 2, label: i < 2 || (i % 2 === 1 && i < 20) }),
    ),
  );
  const [model] = await withNotices(() =>
    tree.copy({ pruneTree: false }).fit(data)
  );
  const core = coreOf(model, "test");
  const { stops } = await sliderOf(
    model,
    core,
    data,
    await performanceOf(core, data),
  );
  // The leaves' shares are 1 in 2,000 and 10 in 2,000.
  assert.deepEqual([
    ...new Set(stops.map(({ truePositives }) => truePositives)),
  ], [11, 10, 0]);
});
