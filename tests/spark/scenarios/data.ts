import assert from "node:assert/strict";
import { join } from "node:path";
import { Dataset, pl, readCsv, readLibsvm, readParquet } from "../../../mod.ts";
import { projectPath } from "../../../scripts/project.ts";
import { assertRefuses, assertSameData, type Scenarios } from "../helpers.ts";

export const AWKWARD_NAMES = [
  "a.b",
  "`; DROP TABLE t; --",
  "Age",
  "age",
  "_in0",
  "größe ",
  "*",
  "",
];

export const DATA: Scenarios = {
  async "the readers give what the local ones give"(spark) {
    const [csv, parquet, libsvm] = [
      "penguins.csv",
      "churn.parquet",
      "sample_libsvm_data.txt",
    ]
      .map((name) => projectPath("data", name));
    await assertSameData(await spark.readCsv(csv), await readCsv(csv));
    await assertSameData(
      await spark.readLibsvm(libsvm),
      await readLibsvm(libsvm),
    );
    const options = { columns: ["tenure", "churn"] };
    await assertSameData(
      await spark.readParquet(parquet, options),
      await readParquet(parquet, options),
    );
  },

  async "CSV options reach Spark, and a broken line is refused"(
    spark,
    { folder },
  ) {
    const path = join(folder, "it's a `file`.csv");
    await Deno.writeTextFile(path, '007;NA;"a ""b""\nc"\n012;2.5;d\n');
    const options = {
      sep: ";",
      header: false,
      names: ["zip", "x", "note"],
      types: { zip: "string" as const },
      nullValue: "NA",
    };
    const data = await spark.readCsv(path, { ...options, multiLine: true });
    await assertSameData(data, await readCsv(path, options));
    await assertRefuses(
      async () => (await spark.readCsv(path, options)).select("zip").collect(),
      /^Cannot collect: Spark says: .*multiLine$/,
    );
    await assertRefuses(
      () => spark.readCsv(path, { decimal: "," } as never),
      /Spark's reader has no option "decimal"; read the file locally/,
    );
  },

  async "select, drop, dropNulls, randomSplit and cache give the local rows"(
    spark,
  ) {
    const path = projectPath("data", "penguins.csv");
    const steps = (data: Dataset) =>
      data.drop("year").dropNulls(["sex"]).cache().randomSplit([0.7, 0.3], 7)[1]
        .select("sex", "species", "body_mass_g").dropNulls();
    const [remote, local] = [await spark.readCsv(path), await readCsv(path)]
      .map(steps);
    await assertSameData(remote, local);
    assert.equal(await remote.count(), await local.count());
    assert.deepEqual(
      (await remote.toPolars()).toRecords(),
      (await local.toPolars()).toRecords(),
    );
    await assertRefuses(
      () => remote.select("specis").count(),
      /did you mean "species"/,
    );
    await assertRefuses(
      () => remote.pipe((frame) => frame),
      /^Cannot pipe: .*createView/,
    );
  },

  async "an upload comes back as it went"(spark) {
    const local = Dataset.fromRecords([
      {
        x: NaN,
        yes: true,
        text: "it's",
        at: new Date(1e12 + 1),
        v: [-0, Infinity, NaN],
      },
      {
        x: null,
        yes: null,
        text: null,
        at: null,
        v: { size: 3, indices: [1], values: [0.1] },
      },
      {
        x: 1 / 3,
        yes: false,
        text: "",
        at: new Date(-1),
        v: [5e-324, 2e23, 1],
      },
    ]).pipe((frame) =>
      frame.withColumns(
        pl.col("yes").cast(pl.UInt8).alias("small"),
        pl.col("text").cast(pl.Categorical).alias("category"),
        pl.col("at").cast(pl.Date).alias("day"),
      )
    );
    const remote = await spark.upload(local);
    await assertSameData(remote, local);
    await assertSameData(remote.dropNulls(["x"]), local.dropNulls(["x"]));
    const none = local.randomSplit([0, 1])[0];
    await assertSameData(await spark.upload(none), none);
    await assertRefuses(
      () => spark.upload(pl.DataFrame({ tags: [["a"], ["b"]] })),
      /column "tags" holds list\[str\] values/,
    );
  },

  async "any text can name a column"(spark) {
    const local = Dataset.fromRecords([
      Object.fromEntries(AWKWARD_NAMES.map((name, i) => [name, i])),
    ]);
    await spark.createView("awkward", local);
    await assertSameData(await spark.table("awkward"), local);
    await assertRefuses(
      () => spark.sql("SELECT 1 AS a, 2 AS a"),
      /two columns are named "a"/,
    );
  },

  async "SQL gives every type, and runs a statement once"(spark) {
    const data = await spark.sql(
      `SELECT 1.50 AS price, NULL AS nothing, array(1, 2) AS list,
      array('a') AS tags, named_struct('a', 1) AS struct, INTERVAL '2' MONTH AS span,
      TIMESTAMP_NTZ '2024-01-02 03:04:05' AS at`,
    );
    assert.deepEqual(await data.collect(), [{
      price: 1.5,
      nothing: null,
      list: [1, 2],
      tags: ["a"],
      struct: { a: 1 },
      span: "INTERVAL '2' MONTH",
      at: new Date("2024-01-02T03:04:05Z"),
    }]);
    assert.deepEqual((await data.schema())[2], {
      name: "list",
      type: "vector",
      size: 2,
    });

    await spark.sql("CREATE TABLE visits (id INT) USING parquet");
    await (await spark.sql("INSERT INTO visits VALUES (1)")).count();
    assert.equal(await (await spark.table("visits")).count(), 1);
    await spark.sql("DROP TABLE visits");
  },
};
