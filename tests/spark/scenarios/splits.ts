import assert from "node:assert/strict";
import * as d from "../../../mod.ts";
import { projectPath } from "../../../scripts/project.ts";
import { withNotices } from "../../notices.ts";
import {
  assertClose,
  assertRefuses,
  assertSameData,
  type Scenarios,
} from "../helpers.ts";

/** Its names are those that the queries use for columns of their own. */
const visits = d.Dataset.fromRecords(Array.from({ length: 150 }, (_, i) => ({
  draw: (i * 37) % 150,
  key: `shop '${i % 17}`,
  time: new Date(Date.UTC(2024, 0, 1, (i * 7) % 40)),
  "Rows.": i % 9 === 0 ? -0 : i % 9 - 4.5,
  part: i % 4 === 0,
  label: i % 30 === 3 ? "bad" : i % 2 ? "good" : "fair",
})));

export const SPLITS: Scenarios = {
  async "splits by class, group and time give the local rows"(spark) {
    const remote = await spark.upload(visits), weights = [5, 0, 2, 3];
    const splits: ((data: d.Dataset) => d.Dataset[])[] = [
      (data) => data.randomSplit(weights, 7, { stratifyCol: "label" }),
      (data) => data.randomSplit([1, 2], -7, { stratifyCol: "part" }),
      (data) => data.randomSplit(weights, 7, { groupCol: "key" }),
      (data) => data.randomSplit([1, 1], 7, { groupCol: "Rows." }),
      (data) => data.randomSplit([1, 1], 7, { groupCol: "time" }),
      (data) => data.splitInOrder("time", weights),
      (data) => data.splitInOrder("Rows.", [0, 1, 1, 0]),
    ];
    for (const split of splits) {
      const local = split(visits);
      for (const [i, part] of split(remote).entries()) {
        await assertSameData(part, local[i]);
      }
    }
    const [none] = remote.randomSplit([0, 1]);
    for (const split of [splits[0], splits[2], splits[5]]) {
      assert.equal(await split(none)[0].count(), 0);
    }
    const penguins = await spark.readCsv(projectPath("data", "penguins.csv"));
    await assertRefuses(
      () => penguins.randomSplit([1, 1], 1, { groupCol: "sex" })[0].count(),
      /^Cannot split: column "sex" has no group in some rows/,
    );
    await assertRefuses(
      () => penguins.splitInOrder("island", [1, 1])[0].count(),
      /column "island" holds text/,
    );
  },

  async "splits keep their promises on several partitions"(spark) {
    const data = await spark.sql(
      `SELECT id, id % 100 = 0 AS bad, 1152921504606846976 + id % 1000 AS shop
      FROM range(0, 250000, 1, 4)`,
    );
    const summaries = async (parts: d.Dataset[]) => {
      await spark.createView("train", parts[0]);
      await spark.createView("test", parts[1]);
      const figures = "count(*) AS size, count_if(bad) AS bad, min(id) AS " +
        "first, max(id) AS last, count(DISTINCT shop) AS shops";
      return await (await spark.sql(
        `SELECT ${figures} FROM train UNION ALL SELECT ${figures} FROM test ORDER BY size DESC`,
      )).collect<Record<string, number>>();
    };
    const stratified = await summaries(
      data.randomSplit([4, 1], 1, { stratifyCol: "bad" }),
    );
    assert.deepEqual(stratified.map(({ size, bad }) => [size, bad]), [
      [200_000, 2000],
      [50_000, 500],
    ]);
    const grouped = await summaries(
      data.randomSplit([4, 1], 1, { groupCol: "shop" }),
    );
    assert.deepEqual(grouped.map(({ size, shops }) => [size, shops]), [
      [200_000, 800],
      [50_000, 200],
    ]);
    const [early, late] = await summaries(data.splitInOrder("id", [4, 1]));
    assert.deepEqual([early.last + 1, early.size + late.size], [
      late.first,
      250_000,
    ]);
    assert.ok(Math.abs(early.size - 200_000) <= 50, `${early.size}`);
  },

  async "searches by class, group and time give the local scores, classes and notices"(
    spark,
  ) {
    const remote = await spark.upload(visits);
    const common = {
      estimator: new d.DecisionTreeClassifier({
        featuresCol: ["draw", "Rows."],
        maxDepth: 1,
        pruneTree: true,
      }),
      estimatorParamMaps: [[]],
      evaluator: new d.MulticlassClassificationEvaluator({
        metricName: "recallByLabel",
        metricLabel: "bad",
      }),
      collectSubModels: true,
    };
    const byLoss = {
      ...common,
      evaluator: common.evaluator.copy({ metricName: "logLoss" }),
    };
    for (
      const search of [
        new d.CrossValidator({ ...byLoss, numFolds: 2, stratify: true }),
        new d.CrossValidator({ ...common, numFolds: 2, timeCol: "draw" }),
        new d.TrainValidationSplit({ ...byLoss, groupCol: "key" }),
      ]
    ) {
      const resultOn = async (data: d.Dataset) => {
        const [tuned] = await withNotices<d.CrossValidatorModel>(() =>
          search.fit(data) as never
        );
        const models = tuned.subModels!.flat() as d.ClassificationModel[];
        return [
          tuned.candidates.map(({ metric }) => metric),
          models.map(({ classes }) => classes),
          tuned.notices.filter((text) => text.includes("lack")),
        ];
      };
      assertClose(await resultOn(remote), await resultOn(visits));
    }
  },
};
