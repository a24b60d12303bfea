import assert from "node:assert/strict";
import { join } from "node:path";
import {
  connectSpark,
  type Dataset,
  DecisionTreeClassifier,
  desc,
  readCsv,
  readParquet,
  StringIndexer,
  writeCsv,
  writeParquet,
} from "../../../mod.ts";
import { projectPath } from "../../../scripts/project.ts";
import {
  checkAggregates,
  checkDifferent,
  checkRefused,
  checkSame,
  TABLE,
} from "../../data/expressions.ts";
import {
  assertClose,
  assertRefuses,
  assertSameData,
  type Scenarios,
  TOKEN,
} from "../helpers.ts";

export const VERBS: Scenarios = {
  async "expressions give the values that the local tests expect"(spark) {
    const remote = await spark.upload(TABLE);
    await checkSame(remote);
    await checkAggregates(remote);
    await checkDifferent(remote, "spark");
    await checkRefused(remote);
  },

  async "the verbs give the local rows, types and metadata"(spark) {
    const remote = await spark.upload(TABLE);
    for (
      const steps of [
        (data: Dataset) =>
          data.filter("i <> 7").withColumn("i", "i / 2").withColumn("w", "v"),
        (data: Dataset) => data.orderBy(desc("x")).limit(3),
        (data: Dataset) =>
          data.orderBy("s").filter("id > 1").withColumn("one", "1"),
        (data: Dataset) =>
          data.groupBy("year", "x").agg({ i: "max(i)", id: "sum(i + id)" }),
        (data: Dataset) => data.limit(0).groupBy().count(),
        (data: Dataset) =>
          data.fillNull({
            i: 0.5,
            x: 1,
            s: "it's",
            b: true,
            t: new Date(5),
            date: new Date(0),
          }),
        (data: Dataset) =>
          data.union(TABLE.withColumn("i", "i / 2").withColumn("date", "t")),
        (data: Dataset) =>
          data.select("id").withColumn("id", "CAST(id AS DECIMAL(5, 2))")
            .fillNull({ id: 1.25 }),
      ]
    ) await assertSameData(steps(remote), steps(TABLE));
    await assertRefuses(
      () => remote.select("id").withColumn("id", "max(id)").count(),
      /use a window/,
    );

    const penguins = (await readCsv(projectPath("data", "penguins.csv")))
      .dropNulls();
    const indexer = await new StringIndexer({
      inputCol: "island",
      outputCol: "place",
    }).fit(penguins);
    const model = await new DecisionTreeClassifier({ labelCol: "species" }).fit(
      penguins,
    );
    const scored = model.transform(indexer.transform(penguins));
    const sure = (data: Dataset) =>
      data.filter("probability['Gentoo'] > 0.9").sample(0.3, 7).union(
        data.limit(2),
      );
    await assertSameData(sure(await spark.upload(scored)), sure(scored));

    await spark.createView("penguins", penguins);
    await assertSameData(
      await spark.sql(
        "SELECT * FROM penguins TABLESAMPLE (30 PERCENT) REPEATABLE (7)",
      ),
      penguins.sample(0.3, 7),
    );
    assert.equal(await TABLE.union(remote).count(), 8);
  },

  async "describe() gives the local figures"(spark) {
    const cars = (await readCsv(projectPath("data", "cars.csv")))
      .withColumn("car_id", "row_number() OVER (ORDER BY weight)");
    const indexer = await new StringIndexer({
      inputCol: "origin",
      outputCol: "place",
    }).fit(cars);
    const odd = TABLE.withColumn("far", "1 / i").withColumn("none", "NULL");
    for (const local of [indexer.transform(cars), odd, odd.limit(0)]) {
      assertClose(
        await (await spark.upload(local)).describe(),
        await local.describe(),
      );
    }
  },

  async "a cluster's dataset is written as the local one is"(
    spark,
    { url, folder },
  ) {
    const path = join(folder, "written.parquet");
    await writeParquet(await spark.upload(TABLE), path);
    await assertSameData(await readParquet(path), TABLE);

    // The table has the columns "Twin" and "twin".
    await assertRefuses(() => spark.readParquet(path), /caseSensitive/);
    await using other = await connectSpark(url, {
      token: TOKEN,
      config: { "spark.sql.caseSensitive": true },
    });
    await assertSameData(await other.readParquet(path), TABLE);

    const penguins = await readCsv(projectPath("data", "penguins.csv"));
    const model = await new DecisionTreeClassifier({ labelCol: "species" })
      .fit(penguins);
    const csvOf = async (data: Dataset) => {
      await writeCsv(model.transform(data), join(folder, "written.csv"));
      return await Deno.readTextFile(join(folder, "written.csv"));
    };
    const remote = await spark.upload(penguins), text = await csvOf(remote);
    assert.match(text, /,probability_Gentoo,/);
    assert.equal(text, await csvOf(penguins));
    await assertRefuses(
      () => writeParquet(remote, "s3a://bucket/scored"),
      /it is not on this machine/,
    );
  },
};
