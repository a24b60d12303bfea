import assert from "node:assert/strict";
import { sum } from "../../../lib/common/arrays.ts";
import { areaUnder, rocPoints } from "../../../lib/evaluation/curves.ts";
import * as jobs from "../../../lib/report/aggregates.ts";
import * as d from "../../../mod.ts";
import { withNotices } from "../../notices.ts";
import { assertClose, assertRefuses, type Scenarios } from "../helpers.ts";
import { penguins } from "./trees.ts";

async function predictions(): Promise<d.Dataset> {
  const data = (await penguins()).dropNulls(),
    featuresCol = ["bill_depth_mm", "seen"];
  const pipeline = new d.Pipeline({
    stages: [
      new d.DecisionTreeClassifier({
        labelCol: "species",
        featuresCol,
        maxDepth: 3,
      }),
      new d.DecisionTreeRegressor({
        labelCol: "body_mass_g",
        featuresCol,
        predictionCol: "mass",
      }),
    ],
  });
  return (await pipeline.fit(data)).transform(data);
}

export const AGGREGATES: Scenarios = {
  async "the evaluators give the local metrics"(spark) {
    const local = await predictions(), remote = await spark.upload(local);
    const classes = { labelCol: "species", weightCol: "weight" };
    const masses = {
      labelCol: "body_mass_g",
      predictionCol: "mass",
      weightCol: "weight",
    };
    const evaluators = [
      ...(["f1", "balancedAccuracy", "logLoss", "recallByLabel"] as const).map((
        metricName,
      ) =>
        new d.MulticlassClassificationEvaluator({
          ...classes,
          metricName,
          metricLabel: "Chinstrap",
        })
      ),
      new d.BinaryClassificationEvaluator({
        ...classes,
        positiveLabel: "Chinstrap",
      }),
      new d.BinaryClassificationEvaluator({
        ...classes,
        positiveLabel: "Chinstrap",
        metricName: "averagePrecision",
      }),
      new d.BinaryClassificationEvaluator({
        ...classes,
        positiveLabel: "Chinstrap",
        rawPredictionCol: "rawPrediction",
      }),
      new d.BinaryClassificationEvaluator({
        labelCol: "isHeavy",
        rawPredictionCol: "mass",
        metricName: "areaUnderPR",
        numBins: 5,
      }),
      ...(["rmse", "mse", "mae", "r2", "var"] as const)
        .map((metricName) =>
          new d.RegressionEvaluator({ ...masses, metricName })
        ),
      new d.RegressionEvaluator({
        ...masses,
        metricName: "r2",
        throughOrigin: true,
      }),
    ];
    for (const evaluator of evaluators) {
      assertClose(
        await evaluator.evaluate(remote),
        await evaluator.evaluate(local),
        evaluator.metricName,
      );
    }
    await assertRefuses(
      () =>
        new d.MulticlassClassificationEvaluator({ labelCol: "weight" })
          .evaluate(remote),
      /column "weight" holds numbers but "prediction" holds text/,
    );
  },

  async "the charts' aggregates are the local ones"(spark) {
    const local = await predictions(), remote = await spark.upload(local);
    const columns = { labelCol: "species", weightCol: "weight" }, act = "draw";
    const residual = { column: "body_mass_g", minus: "mass" };
    const all: { runLocally(table: never): unknown }[] = [
      new jobs.ConfusionJob({ ...columns, predictionCol: "prediction" }, act),
      new jobs.RankingJob({ ...columns, scoreCol: "probability" }, 2, act),
      new jobs.GroupErrorsJob(
        { ...columns, predictionCol: "prediction", by: "seen" },
        true,
        act,
      ),
      new jobs.GroupErrorsJob(
        { labelCol: "body_mass_g", predictionCol: "mass", by: "island" },
        false,
        act,
      ),
      new jobs.SummaryJob(residual, "weight", act),
      new jobs.DensityJob(
        {
          quantity: { column: "mass", minus: 0 },
          start: 3500,
          step: 500,
          count: 3,
        },
        { quantity: residual, start: -600, step: 400, count: 3 },
        "weight",
        act,
      ),
    ];
    const inOrder = (result: unknown) =>
      Array.isArray(result)
        ? result.toSorted((a, b) =>
          JSON.stringify(a) < JSON.stringify(b) ? -1 : 1
        )
        : result;
    for (const job of all) {
      assertClose(
        inOrder(await remote.plan.run(job)),
        inOrder(await local.plan.run(job)),
        job.constructor.name,
      );
    }
    const sample = new jobs.SampleJob(["species", "seen"], 200, act);
    assert.deepEqual(
      (await remote.plan.run(sample)).toRecords(),
      (await local.plan.run(sample)).toRecords(),
    );
  },

  async "a report has the local metrics, warnings and notice"(spark) {
    const rows = Array.from({ length: 300 }, (_, i) => ({
      a: Math.sin(i % 150),
      b: Math.cos(i % 150),
      label: Math.sin((i % 150) ** 2) > 0 ? "high" : "low",
    }));
    const local = d.Dataset.fromRecords(rows);
    const misspelt = d.Dataset.fromRecords(
      rows.map((row) => ({ ...row, label: `${row.label}.` })),
    );
    const model = await new d.DecisionTreeClassifier().fit(local);
    for (
      const [data, expected] of [[local, /copies/], [
        misspelt,
        /"high\.".*"high"/,
      ]] as const
    ) {
      const [[here, there]] = await withNotices(async () => [
        await d.report(model, data),
        await d.report(model, await spark.upload(data)),
      ]);
      assertClose(there.metrics, here.metrics);
      assert.deepEqual(there.warnings, here.warnings);
      assert.match(there.warnings.join(), expected);
    }
    const scored = model.transform(await spark.upload(misspelt));
    const [, said] = await withNotices(() =>
      new d.MulticlassClassificationEvaluator({ metricName: "logLoss" })
        .evaluate(scored)
    );
    assert.match(said, /holds "high\.", "low\.".*classes are "high", "low"/);
  },

  async "thresholds, calibration and comparisons are the local ones"(spark) {
    const local = await penguins(), remote = await spark.upload(local);
    const known = (data: d.Dataset) => data.dropNulls(["species", "weight"]);
    const [small, large] = await Promise.all(
      [1, 3].map((maxDepth) =>
        new d.DecisionTreeClassifier({
          labelCol: "species",
          featuresCol: ["bill_depth_mm", "seen"],
          maxDepth,
        }).fit(known(local))
      ),
    );
    const options = { positiveLabel: "Chinstrap", weightCol: "weight" };
    const [here, there] = await Promise.all(
      [local, remote].map(known).map(async (data) => ({
        thresholds:
          (await d.thresholdCurve(large.transform(data), options)).data,
        calibration:
          (await d.calibrationCurve(large.transform(data), options)).data,
        differences: (await d.compare({ small, large }, data)).differences,
        by: (await d.report(large, data, { by: "sex" })).charts.by!.data,
      })),
    );
    assertClose(there, here);
  },

  async "many distinct scores are binned on the cluster"(spark) {
    // The chance of being positive equals the score, which makes the area 5/6.
    const data = await spark.sql(
      "SELECT id / 250000 AS score, rand(1) < id / 250000 AS label FROM range(250000)",
    );
    const { histogram, averagePrecision } = await data.plan.run(
      new jobs.RankingJob(
        { labelCol: "label", scoreCol: "score" },
        100,
        "draw",
      ),
    );
    assert.equal(histogram.scores.length, 100);
    assert.equal(sum(histogram.positives) + sum(histogram.negatives), 250_000);
    assert.ok(Math.abs(areaUnder(rocPoints(histogram)) - 5 / 6) < 0.005);
    // Precision at a score s is (1 + s) / 2, and the positive rows' mean score is 2/3.
    assert.ok(Math.abs(averagePrecision - 5 / 6) < 0.005);

    const options = { probabilityCol: "score" };
    const { best } = await d.thresholdCurve(data, options);
    const found = data.filter(`label and score > ${best.threshold}D`);
    assert.equal(best.truePositives, await found.count());
    const { points } = (await d.calibrationCurve(data, options)).data;
    assert.equal(points.length, 10);
    for (const { predicted, observed } of points) {
      assert.ok(Math.abs(predicted - observed) < 0.01);
    }
  },
};
