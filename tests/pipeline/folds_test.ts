// Which rows a search holds out, the classes of its folds, and what it says.

import assert from "node:assert/strict";
import { range } from "../../lib/common/arrays.ts";
import { predictorOf } from "../../lib/pipeline/lineage.ts";
import * as d from "../../mod.ts";
import { withNotices } from "../notices.ts";

const table = (length, row) => d.Dataset.fromRecords(range(length).map(row));

function search(options, Tuner = d.CrossValidator) {
  return new Tuner({
    estimator: new d.DecisionTreeClassifier(),
    estimatorParamMaps: [[]],
    evaluator: new d.MulticlassClassificationEvaluator(),
    ...options,
  });
}

/** Each fold's training and held-out rows, as the estimator and the evaluator meet them. */
async function foldsOf(data, options, Tuner) {
  const training = [], held = [];
  class Tree extends d.DecisionTreeClassifier {
    fitTable(table, ...rest) {
      training.push(table.toRecords());
      return super.fitTable(table, ...rest);
    }
  }
  class Evaluator extends d.MulticlassClassificationEvaluator {
    evaluateTable(table) {
      return held.push(table.toRecords());
    }
  }
  const stages = { estimator: new Tree(), evaluator: new Evaluator() };
  await withNotices(() => search({ ...stages, ...options }, Tuner).fit(data));
  return { held, training: training.slice(0, -1), last: training.at(-1) };
}

const visits = table(120, (i) => ({
  x: (i * 37) % 120,
  day: Math.floor((119 - i) / 4),
  shop: `shop ${i % 12}`,
  label: i % 10 === 3 ? "bad" : "good",
}));
const xs = (rows) => rows.map(({ x }) => x).sort((a, b) => a - b);
const numBad = (rows) => rows.filter(({ label }) => label === "bad").length;

Deno.test("stratified folds hold out each row once, and a share of each class", async () => {
  const { training, held } = await foldsOf(visits, {
    stratify: true,
    numFolds: 4,
  });
  assert.deepEqual(held.map(numBad), [3, 3, 3, 3]);
  assert.deepEqual(xs(held.flat()), range(120));
  held.forEach((rows, i) =>
    assert.deepEqual(xs([...rows, ...training[i]]), range(120))
  );
  const one = await foldsOf(visits, { stratify: true }, d.TrainValidationSplit);
  assert.deepEqual([one.held[0].length, numBad(one.held[0])], [30, 3]);
});

Deno.test("grouped folds hold out whole groups, and the group is no feature", async () => {
  const { training, held, last } = await foldsOf(visits, { groupCol: "shop" });
  assert.deepEqual(xs(held.flat()), range(120));
  assert.deepEqual(
    held.map((rows) => new Set(rows.map(({ shop }) => shop)).size),
    [4, 4, 4],
  );
  for (const rows of [...training, last]) assert.ok(!("shop" in rows[0]));

  const estimator = new d.DecisionTreeClassifier({
    featuresCol: ["x", "shop"],
  });
  const [tuned] = await withNotices(() =>
    search({ estimator, groupCol: "shop" }).fit(visits)
  );
  assert.deepEqual(tuned.bestModel.featureNames, ["x", "shop"]);
});

Deno.test("folds in order of time are those of scikit-learn's TimeSeriesSplit", async () => {
  const span = (rows) => {
    const days = rows.map(({ day }) => day);
    return [Math.min(...days), Math.max(...days), rows.length];
  };
  const { training, held, last } = await foldsOf(visits, {
    timeCol: "day",
    numFolds: 2,
  });
  assert.deepEqual(training.map(span), [[0, 9, 40], [0, 19, 80]]);
  assert.deepEqual(held.map(span), [[10, 19, 40], [20, 29, 40]]);
  assert.deepEqual(span(last), [0, 29, 120]);
  const one = await foldsOf(
    visits,
    { timeCol: "day", trainRatio: 0.8 },
    d.TrainValidationSplit,
  );
  assert.deepEqual(one.held.map(span), [[24, 29, 24]]);
});

Deno.test("a search refuses folds that it cannot make", async () => {
  const regressor = new d.DecisionTreeRegressor({ labelCol: "x" });
  const cases = [
    [{ stratify: true, groupCol: "shop" }, /"stratify", "groupCol".*only one/],
    [{ foldCol: "x", timeCol: "day" }, /give only one/],
    [{ stratify: true, estimator: regressor }, /is not a classifier/],
    [{ groupCol: "label" }, /at least 3 different values in column "label"/],
    [{ timeCol: "shop" }, /column "shop" holds text/],
    [{ timeCol: "dya" }, /did you mean "day"/],
  ];
  for (const [options, message] of cases) {
    await assert.rejects(
      () => withNotices(() => search(options).fit(visits)),
      message,
    );
  }
});

/** `x` tells the label, so every honest score is 1. Folds 0 and 1 have all the rare rows. */
function rare([common, scarce]) {
  return table(90, (i) => {
    const isRare = i < 12 && i % 3 < 2;
    return { x: +isRare, fold: i % 3, label: isRare ? scarce : common };
  });
}

function indexed(tree, indexer = {}) {
  return new d.Pipeline({
    stages: [
      new d.StringIndexer({ inputCol: "label", outputCol: "y", ...indexer }),
      new d.VectorAssembler({ inputCols: ["x"], outputCol: "features" }),
      new d.DecisionTreeClassifier({ labelCol: "y", ...tree }),
    ],
  });
}

const area = (options) =>
  new d.BinaryClassificationEvaluator({
    rawPredictionCol: "probability",
    ...options,
  });
const recall = (metricLabel, options) =>
  new d.MulticlassClassificationEvaluator({
    metricName: "recallByLabel",
    metricLabel,
    ...options,
  });

Deno.test("a fold that lacks a class is told of, and left out of a metric that needs it", async () => {
  const cases = [
    [[0, 1], { evaluator: area() }],
    [[false, true], { evaluator: area({ metricName: "areaUnderPR" }) }],
    [[-1, 1], { evaluator: area({ positiveLabel: -1 }) }],
    [["no", "yes"], { evaluator: recall("yes") }],
    [["no", "yes"], {
      estimator: indexed(),
      evaluator: area({ labelCol: "y" }),
    }],
    [[5, 7], { estimator: indexed(), evaluator: recall(1, { labelCol: "y" }) }],
  ];
  for (const [labels, options] of cases) {
    const [tuned, said] = await withNotices(() =>
      search({ foldCol: "fold", ...options }).fit(rare(labels))
    );
    assert.deepEqual([tuned.avgMetrics, tuned.stdMetrics], [[1], [0]]);
    assert.match(
      said,
      /^Dendro: 1 of the 3 folds is missing .*from 2 folds only.*$/,
    );
  }
  const [tuned, said] = await withNotices(() =>
    search({ foldCol: "fold" }).fit(rare(["no", "yes"]))
  );
  assert.deepEqual(tuned.avgMetrics, [1]);
  assert.match(
    said,
    /is missing the class "yes" of column "label", so f1 says/,
  );
});

Deno.test("stratify is offered where it would help, and does", async () => {
  const options = { evaluator: area(), numFolds: 8, seed: 1 };
  const [, said] = await withNotices(() => search(options).fit(rare([0, 1])));
  assert.match(said, /; set stratify: true$/);
  for (const estimator of [new d.DecisionTreeClassifier(), indexed()]) {
    const stratified = search({ ...options, estimator, stratify: true });
    const [tuned, said] = await withNotices(() => stratified.fit(rare([0, 1])));
    assert.deepEqual([tuned.avgMetrics, said], [[1], ""]);
  }
});

Deno.test("a metric that no fold can give is NaN", async () => {
  const data = table(40, (i) => ({ x: i, label: +(i < 5) }));
  const [tuned, said] = await withNotices(() =>
    search({ evaluator: area(), timeCol: "x" }, d.TrainValidationSplit).fit(
      data,
    )
  );
  assert.deepEqual(tuned.validationMetrics, [NaN]);
  assert.match(said, /areaUnderROC has no value/);
});

/** "b" is the commoner without fold 0, and "a" in all and without fold 1. */
const nearlyEven = table(42, (i) => {
  const fold = +(i >= 22), isA = fold === 0 ? i < 14 : i < 30;
  return { x: +isA, fold, label: isA ? "a" : "b" };
});
const TWO_FOLDS = { foldCol: "fold", numFolds: 2, collectSubModels: true };

Deno.test("all folds have the classes of the whole table, in its order", async () => {
  const classesIn = async (data) => {
    const [tuned] = await withNotices(() => search(TWO_FOLDS).fit(data));
    return [tuned.bestModel, ...tuned.subModels.flat()].map((m) => m.classes);
  };
  assert.deepEqual(await classesIn(nearlyEven), new Array(3).fill(["a", "b"]));
  for (const labels of [[0, 1, 2], [-5, 3, 200], ["a", "b", "c"]]) {
    const data = table(21, (i) => ({
      x: i,
      fold: i % 2,
      label: labels[Math.floor(i / 10)],
    }));
    assert.deepEqual(await classesIn(data), new Array(3).fill(labels));
  }
});

Deno.test("an indexer that numbers each fold's classes otherwise is told of, if that matters", async () => {
  const saidOf = async (estimator, evaluator) =>
    (await withNotices(() =>
      search({ ...TWO_FOLDS, estimator, evaluator }).fit(nearlyEven)
    ))[1];
  const byLabel = recall(1, { labelCol: "y" });
  assert.match(await saidOf(indexed(), byLabel), /from fold to fold/);
  assert.equal(await saidOf(indexed(), area({ labelCol: "y" })), "");
  const alphabetical = indexed({}, { stringOrderType: "alphabetAsc" });
  assert.equal(await saidOf(alphabetical, byLabel), "");
});

const weighted = table(60, (i) => ({
  name: `row ${i}`,
  x: i % 2,
  w: 1 + i % 3,
  label: i % 2,
}));

Deno.test("a search says when only its estimator has weights", async () => {
  const estimator = indexed({ weightCol: "w" });
  for (const weightCol of [undefined, "w", ""]) {
    const evaluator = area({ weightCol });
    const [, said] = await withNotices(() =>
      search({ estimator, evaluator }).fit(weighted)
    );
    assert.equal(/weightCol: "w"/.test(said), weightCol === undefined);
  }
});

Deno.test("notices come once, stay on the model, are saved and reach its picture", async () => {
  const tree = new d.DecisionTreeClassifier({ weightCol: "w" });
  const estimatorParamMaps = new d.ParamGridBuilder()
    .addGrid(tree, "maxDepth", [0, 1, 2]).build();
  const tuner = search({ estimator: tree, estimatorParamMaps, stratify: true });
  const folder = await Deno.makeTempDir();
  for (const estimator of [tuner, new d.Pipeline({ stages: [tuner] })]) {
    const [model, said] = await withNotices(() => estimator.fit(weighted));
    assert.equal(model.notices.length, 2, said);
    assert.match(model.notices[0], /takes row weights/);
    assert.match(model.notices[1], /left out column "name"/);
    assert.equal(said, model.notices.map((n) => `Dendro: ${n}`).join("\n"));
    await model.save(folder, { overwrite: true });
    const loaded = await d.load(folder);
    assert.deepEqual(loaded.notices, model.notices);
    assert.deepEqual(loaded.copy().notices, model.notices);
    assert.deepEqual(
      predictorOf(loaded, "").description.notices,
      model.notices,
    );
    assert.equal((loaded.stages?.[0] ?? loaded).params.stratify, true);
  }
  await Deno.remove(folder, { recursive: true });
});

Deno.test("a losing candidate's notices are not shown", async () => {
  const tree = new d.DecisionTreeClassifier();
  const estimatorParamMaps = [
    [{ stage: tree.uid, name: "maxDepth", value: 0 }],
    [{ stage: tree.uid, name: "featuresCol", value: ["x"] }],
  ];
  const [tuned, said] = await withNotices(() =>
    search({ estimator: tree, estimatorParamMaps, collectSubModels: true })
      .fit(weighted)
  );
  assert.ok(tuned.subModels.every(([loser]) => loser.notices.length > 0));
  assert.deepEqual([said, tuned.notices], ["", []]);
});

Deno.test("a pipeline keeps what a stage said of its training rows", async () => {
  const words = (prefix) =>
    table(40, (i) => ({ word: `${prefix}${i % 2}`, label: i % 2 }));
  const first = await new d.DecisionTreeClassifier({
    predictionCol: "guess",
    probabilityCol: "",
    rawPredictionCol: "",
  }).fit(words("a"));
  const second = new d.DecisionTreeClassifier({
    featuresCol: ["word", "guess"],
  });
  const [model, said] = await withNotices(() =>
    new d.Pipeline({ stages: [first, second] }).fit(words("b"))
  );
  assert.match(model.notices[0], /not seen in training/);
  assert.equal(said, `Dendro: ${model.notices.join()}`);
  const folder = await Deno.makeTempDir();
  await model.save(folder);
  assert.deepEqual((await d.load(folder)).notices, model.notices);
  await Deno.remove(folder, { recursive: true });
});
