/**
 * Dendro against PySpark 4.3.0. The jobs in cases/ were run on real Spark by
 * `deno task record`; here Dendro runs them, and must give the recorded answers.
 */

import assert from "node:assert/strict";
import * as dendro from "../../mod.ts";
import type {
  Case,
  MetricsCase,
  MllibCase,
  QualityCase,
  ShowCase,
  SplitCase,
  StageCase,
  SummaryCase,
} from "./case.ts";
import { CASES } from "./cases/mod.ts";
import {
  assertMatches,
  assertSameModel,
  assertSameOutput,
  assertSameText,
  CLOSE,
  LAST_BITS,
} from "./compare.ts";
import { fingerprint, readRecording } from "./recording.ts";
import { build, evaluate, load, shown, trainAndTest } from "./replay.ts";

const RECORDING = readRecording();

function answerTo(job: Case) {
  const answer = RECORDING[fingerprint(job)];
  assert.ok(answer, "this case is new or has changed; run `deno task record`");
  return answer;
}

/** Entropy and logistic loss are the two that take logarithms. */
function toleranceFor(job: Case): number {
  const text = JSON.stringify(job);
  const isMllibLogistic = job.trainer === "GradientBoostedTrees" &&
    job.method === "trainClassifier" && !job.options.loss;
  const isLogistic = isMllibLogistic || text.includes('"GBTClassifier"');
  return isLogistic || text.includes('"entropy"') ? LAST_BITS : 0;
}

async function assertMetrics(specs, data, expected) {
  for (const [i, spec] of specs.entries()) {
    const name = JSON.stringify(spec.params);
    assertMatches(await evaluate(spec, data), expected[i], name, CLOSE);
  }
}

async function checkStage(job: StageCase, data, expected) {
  const [train, rest] = trainAndTest(data, job.split);
  const test = job.transforms ? await load(job.transforms) : rest;
  const stage = await build(job.stage, data);
  const fit = () => stage.fit?.(train) ?? stage;
  if (job.isRefused) {
    const attempt = async () => await (await fit()).transform(test).collect();
    return await assert.rejects(attempt, dendro.DendroError);
  }

  const model = await fit();
  assertSameModel(model, expected.model, toleranceFor(job));
  const output = model.transform(test);
  await assertSameOutput(output, expected.output);
  await assertMetrics(job.evaluators ?? [], output, expected.metrics);
  if (job.shows) {
    assert.equal(await shown(output.select(...job.shows), 5), expected.shown);
  }
  if (job.eachIteration) {
    const loss = job.eachIteration === true ? [] : [job.eachIteration];
    const losses = await model.evaluateEachIteration(test, ...loss);
    assertMatches(losses, expected.losses, "losses", CLOSE);
  }
  if (job.shortWay) await checkPlainColumns(job, data, expected);
}

async function checkPlainColumns(job: StageCase, data, expected) {
  const [indexer, , last] = expected.model.stages;
  const model = await (await build(job.shortWay, data)).fit(data);
  assertSameModel(model, last, toleranceFor(job));

  // Where the pipeline predicts a class's number, a model on plain columns predicts its name.
  const classes = last.numClasses && indexer.labelsArray[0];
  if (classes) assert.deepEqual(model.classes, classes);
  const rows = await model.transform(data).collect();
  expected.output.values.prediction.forEach((value, i) =>
    assertMatches(
      rows[i].prediction,
      classes?.[value] ?? value,
      `row ${i}`,
      CLOSE,
    )
  );
}

async function checkMllib(job: MllibCase, data, expected) {
  const [train, test] = await Promise.all(
    trainAndTest(data, job.split).map((part) => part.collect()),
  );
  const points = train.map((row) => ({
    label: row[job.labelCol],
    features: row.features,
  }));
  const trainer = dendro.mllib[job.trainer];
  const model = await trainer[job.method](points, job.options);

  // mllib lists five or more categories in the order of a hash set, Dendro ascending.
  const text = expected.debugString.replace(
    /(?<=\{)([\d.]+,){4,}[\d.]+(?=\})/g,
    (list) => list.split(",").sort((a, b) => a - b).join(),
  );
  assertSameText(model.toDebugString(), text, toleranceFor(job));
  const predictions = test.slice(0, expected.predictions.length)
    .map((row) => model.predict(row.features));
  assertMatches(predictions, expected.predictions, "predictions", CLOSE);

  if (job.trainer !== "DecisionTree") return;
  const algo = job.options.numClasses ? "classification" : "regression";
  const strategy = { algo, maxDepth: 5, ...job.options };
  const byStrategy = await trainer.train(points, strategy);
  assertSameText(byStrategy.toDebugString(), text, toleranceFor(job));
}

async function checkSplit({ split, column }: SplitCase, data, expected) {
  const parts = await Promise.all(
    trainAndTest(data, split).map((part) => part.collect()),
  );
  const values = parts.map((rows) => rows.map((row) => row[column]));
  assertMatches(values, expected, "parts");
}

async function checkShow({ numRows, options }: ShowCase, data, expected) {
  assert.equal(await shown(data, numRows, options), expected);
}

async function checkMetrics(job: MetricsCase, data, expected) {
  await assertMetrics(job.evaluators, data, expected);
}

async function checkSummary(job: SummaryCase, data, expected) {
  const tuples = (await data.collect())
    .map((row) => job.columns.map((name) => row[name]));
  const metrics = await dendro.mllib[job.className].of(tuples);
  job.members.forEach(([name, ...args], i) => {
    const value = typeof metrics[name] === "function"
      ? metrics[name](...args)
      : metrics[name];
    assertMatches(value, expected[i], `${name}(${args})`, CLOSE);
  });
}

async function checkQuality(job: QualityCase, data, expected) {
  const scores = [];
  for (const { stage, split } of job.trials) {
    const [train, test] = trainAndTest(data, split);
    const model = await (await build(stage, data)).fit(train);
    scores.push(await evaluate(job.evaluator, model.transform(test)));
  }
  const mean = (list) => list.reduce((sum, x) => sum + x) / list.length;
  assertMatches(mean(scores), mean(expected), "the mean score", 0.01);
}

const CHECKS = {
  stage: checkStage,
  mllib: checkMllib,
  split: checkSplit,
  show: checkShow,
  metrics: checkMetrics,
  summary: checkSummary,
  quality: checkQuality,
};

for (const job of CASES) {
  const verb = job.isRefused
    ? "refuses, as Spark does,"
    : "agrees with Spark on";
  Deno.test(`Dendro ${verb} ${job.name}`, async () => {
    const table = await load(job.table);
    const data = job.dropNulls ? table.dropNulls() : table;
    await CHECKS[job.kind](job, data, answerTo(job));
  });
}

// On labels of 0 and 1, a regressor orders categories by their share of class 1, and
// variance is half of gini. So Spark's regressor tells what the guide's rule must find.
Deno.test('categoryOrder "share" finds the split that Spark\'s classifier misses', async () => {
  const [classifier, regressor] = CASES.filter(({ kind, table }) =>
    kind === "stage" && table === "unequalGuideCategories"
  );
  const [byCount, byShare] = [classifier, regressor]
    .map((job) => answerTo(job).model.stages[1].roots[0]);

  const data = await load(classifier.table);
  const spec = structuredClone(classifier.stage);
  spec.params.stages[1].params.categoryOrder = "share";
  const { rootNode } = (await (await build(spec, data)).fit(data)).stages[1];

  assertMatches(rootNode.split, byShare.split, "split");
  assertMatches(rootNode.gain, 2 * byShare.gain, "gain", CLOSE);
  assert.ok(rootNode.gain > byCount.gain);
});
