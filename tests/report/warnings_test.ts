import assert from "node:assert/strict";
import * as d from "@dendro/dendro";
import { withNotices } from "../notices.ts";
import { cars, churn, penguins, piped } from "./gallery.ts";
import { rowsOf } from "./synthetic.ts";

const tree = new d.DecisionTreeClassifier(),
  regressor = new d.DecisionTreeRegressor();
const deepForest = new d.RandomForestClassifier({ maxDepth: 12, numTrees: 10 });

const coins = (count) =>
  rowsOf(
    count,
    (u) => ({ a: u(), b: u(), c: u(), label: u() < 0.5 ? "heads" : "tails" }),
  );
const sound = (count) =>
  rowsOf(count, (u) => {
    const a = u(), b = u();
    return { a, b, label: a + b + 0.8 * u() > 1.4 ? "yes" : "no" };
  });
const amounts = (count) =>
  rowsOf(count, (u) => {
    const a = u(), b = u();
    return { a, b, label: a + b + u() };
  });

async function reportOn(estimator, rows, options = {}) {
  const [train, test] = d.Dataset.fromRecords(rows).randomSplit(
    [0.75, 0.25],
    1,
  );
  const [figure] = await withNotices(async () =>
    d.report(await estimator.fit(train), test, options)
  );
  return figure;
}

const BASELINE = /^No better than the baseline/,
  OVERFIT = /^Far better on its training rows/;
const FEW = /^Too few rows to tell/, COPIES = /^Rows are copies/;

const CASES = [
  ["a sound classifier", tree, sound(2000), []],
  ["a sound regressor", regressor, amounts(2000), []],
  ["coin tosses", tree, coins(4000), [BASELINE]],
  [
    "numbers that are noise",
    regressor,
    rowsOf(4000, (u) => ({ a: u(), label: u() })),
    [BASELINE],
  ],
  ["memorised coin tosses", deepForest, coins(400), [BASELINE, OVERFIT]],
  [
    "a deep regressor",
    regressor.copy({ maxDepth: 20, maxBins: 256 }),
    amounts(1000),
    [OVERFIT],
  ],
  [
    "a column made from the class",
    deepForest.copy({ maxDepth: 4 }),
    sound(1000).map((row) => ({
      ...row,
      refund: row.label === "yes" ? row.a + 1 : 0,
    })),
    [/gives the label away: "refund"/],
  ],
  [
    "a column made from the number",
    regressor,
    amounts(1000).map((row) => ({ ...row, tax: Math.exp(row.label) })),
    [/gives the label away: "tax"/],
  ],
  [
    "a table sorted by its label",
    tree,
    sound(2000).map((row) => ({
      a: +(row.a > 0.5),
      b: +(row.b > 0.5),
      label: row.label,
    })).sort((p, q) => p.label < q.label ? -1 : 1),
    [],
  ],
  [
    "a rare class",
    tree.copy({ maxDepth: 2 }),
    sound(2000).map((row, i) => i % 25 ? row : { ...row, label: "maybe" }),
    [/never predicted: "maybe"/],
  ],
  ["a handful of rows", tree, sound(60), [FEW]],
  ["a handful of numbers", regressor, amounts(60), [FEW]],
  ["every row three times", deepForest, [
    ...coins(300),
    ...coins(300),
    ...coins(300),
  ], [COPIES]],
  [
    "rows that are equal by chance",
    tree.copy({ maxDepth: 8 }),
    sound(2000).map((row) => ({
      ...row,
      a: Math.round(12 * row.a),
      b: Math.round(12 * row.b),
    })),
    [],
  ],
  [
    "thresholds that give up accuracy",
    tree.copy({ maxDepth: 4, thresholds: [0.85, 0.15] }),
    sound(2000),
    [],
  ],
];

for (const [name, estimator, rows, expected] of CASES) {
  Deno.test(`a report's warnings for ${name}`, async () => {
    const { warnings } = await reportOn(estimator, rows);
    assert.equal(warnings.length, expected.length, warnings.join("\n"));
    expected.forEach((pattern, i) => assert.match(warnings[i], pattern));
  });
}

Deno.test("sound models on real tables get no warnings", async () => {
  for (const fitted of [penguins, cars, churn, piped]) {
    const { model, test } = await fitted();
    assert.deepEqual((await d.report(model, test)).warnings, []);
  }
});

Deno.test("small weights do not make the rows too few", async () => {
  const rows = sound(2000).map((row) => ({ ...row, w: 0.001 }));
  const estimator = tree.copy({ featuresCol: ["a", "b"] });
  assert.deepEqual(
    (await reportOn(estimator, rows, { weightCol: "w" })).warnings,
    [],
  );
});

Deno.test("the training score is the evaluator's, is saved, and can be read off a tree's leaves", async () => {
  const cases = [
    [
      tree.copy({ maxDepth: 20 }),
      coins(800),
      new d.MulticlassClassificationEvaluator({ metricName: "accuracy" }),
    ],
    [
      regressor.copy({ maxDepth: 12 }),
      amounts(800),
      new d.RegressionEvaluator(),
    ],
  ];
  for (const [estimator, rows, evaluator] of cases) {
    const [train, test] = d.Dataset.fromRecords(rows).randomSplit(
      [0.5, 0.5],
      1,
    );
    const model = await estimator.fit(train);
    const expected = await evaluator.evaluate(model.transform(train));
    assert.ok(
      Math.abs(model.learned.trainingScore[evaluator.metricName] - expected) <
        1e-12,
    );

    const { warnings } = await d.report(model, test);
    assert.ok(warnings.some((warning) => OVERFIT.test(warning)));
    const bare = estimator.modelOf({
      ...model.learned,
      trainingScore: undefined,
    });
    assert.deepEqual((await d.report(bare, test)).warnings, warnings);

    const folder = await Deno.makeTempDir();
    try {
      await model.save(`${folder}/model`);
      assert.deepEqual(
        (await d.load(`${folder}/model`)).learned.trainingScore,
        model.learned.trainingScore,
      );
    } finally {
      await Deno.remove(folder, { recursive: true });
    }
  }
});

Deno.test("warnings come before the metrics in every form, with users' text as text", async () => {
  const rows = sound(1000).map((row) => ({ ...row, "<b>": row.label }));
  const figure = await reportOn(tree, rows);
  for (
    const page of [String(figure), await figure.toHtml(), await figure.toSvg()]
  ) {
    assert.match(
      page,
      /Warning: One column gives the label away.*Balanced accuracy/s,
    );
    assert.equal(page.includes("<b>"), page === String(figure));
  }
});

for (const estimator of [tree, new d.GBTClassifier({ maxIter: 2 })]) {
  Deno.test(`a report on a ${estimator.className} gives both spellings of its labels, once`, async () => {
    const model = await estimator.fit(d.Dataset.fromRecords(sound(200)));
    const test = d.Dataset.fromRecords(
      sound(200).map((row) => ({ ...row, label: `${row.label}.` })),
    );
    const [{ warnings }, said] = await withNotices(() => d.report(model, test));
    assert.match(
      said,
      /^[^\n]*holds "no\.", "yes\.".*classes are "no", "yes"[^\n]*$/,
    );
    assert.match(warnings[0], /"yes\.".*"yes"/);
  });
}

Deno.test("a report tells of a class number that training skipped", async () => {
  const coded = (first) =>
    d.Dataset.fromRecords(
      sound(200).map((row) => ({
        ...row,
        label: first + (row.label === "yes"),
      })),
    );
  const model = await tree.fit(coded(1));
  const [, said] = await withNotices(() => d.report(model, coded(0)));
  assert.match(said, /holds 0, .*classes are 1, 2/);
});
