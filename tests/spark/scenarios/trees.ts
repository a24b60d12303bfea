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

/** Penguins with every kind of column, and gaps. */
export async function penguins(): Promise<d.Dataset> {
  const rows = await (await d.readCsv(projectPath("data", "penguins.csv")))
    .collect();
  return d.Dataset.fromRecords(rows.map(({ year, ...row }, i) => ({
    ...row,
    "Tag.No": `bird ${i}`,
    seen: new Date(Date.UTC(year as number, i % 12, 1, i % 24)),
    isHeavy: row.body_mass_g === null ? null : row.body_mass_g as number > 4000,
    weight: 1 + i % 3,
    held: i % 4 === 0,
  })));
}

/** What a model has learnt, but for what only local fitting keeps for its pictures and warnings. */
function essence(
  {
    learned: {
      edges: _,
      trainingScore: _score,
      declinedGain: _gain,
      notices: _notices,
      ...learned
    },
  }: Pick<d.TreeModel, "learned">,
) {
  return JSON.parse(
    JSON.stringify(
      learned,
      (key, x) =>
        ["histogram", "absentCategories"].includes(key) ? undefined : x,
    ),
  );
}

export const TREES: Scenarios = {
  async "a fit on plain columns gives the local model"(spark) {
    const local = (await penguins()).dropNulls(),
      remote = await spark.upload(local);
    const boosting = {
      maxIter: 4,
      maxDepth: 2,
      weightCol: "weight",
      validationIndicatorCol: "held",
    };
    const estimators = [
      new d.DecisionTreeClassifier({
        labelCol: "species",
        impurity: "entropy",
        pruneTree: false,
      }),
      new d.DecisionTreeClassifier({
        labelCol: "sex",
        categoryOrder: "count",
        classWeight: { male: 2 },
      }),
      new d.GBTClassifier({
        ...boosting,
        labelCol: "isHeavy",
        featuresCol: ["island", "seen"],
        classWeight: "balanced",
      }),
      new d.GBTRegressor({ ...boosting, labelCol: "body_mass_g" }),
      new d.RandomForestRegressor({
        labelCol: "body_mass_g",
        numTrees: 1,
        bootstrap: false,
        maxDepth: 3,
        useNodeIdCache: true,
      }),
    ];
    for (const estimator of estimators) {
      const [found, said] = await withNotices<Pick<d.TreeModel, "learned">>(
        () => estimator.fit(remote),
      );
      const [expected, saidLocally] = await withNotices<
        Pick<d.TreeModel, "learned">
      >(() => estimator.fit(local));
      assertClose(essence(found), essence(expected), estimator.className);
      // A cluster cannot tell whether the held-out loss was still falling, so it always speaks.
      assert.equal(
        said.replace(/\n?Dendro: boosting stopped.*/, ""),
        saidLocally.replace(/\n?Dendro: boosting stopped.*/, ""),
      );
    }
  },

  async "a fit on plain columns says where Spark's rules replace its own"(
    spark,
  ) {
    const local = d.Dataset.fromRecords(
      Array.from(
        { length: 200 },
        (_, i) => ({ x: i, town: `t${i % 40}`, label: i % 40 < 9 ? -1 : 1 }),
      ),
    );
    const tree = new d.DecisionTreeClassifier({ maxDepth: 1 }),
      remote = await spark.upload(local);
    const [model, said] = await withNotices(() => tree.fit(remote));
    assert.match(
      said,
      /orders categories by their count.*\n.*raised maxBins to 40/,
    );
    assert.deepEqual(model.classes, [-1, 1]);
    const same = await tree.copy({ categoryOrder: "count", maxBins: 40 }).fit(
      local,
    );
    assert.deepEqual([model.params, essence(model)], [
      same.params,
      essence(same),
    ]);
    await assertSameData(model.transform(remote), model.transform(local));
  },

  async "a local model scores gaps and unseen categories as it does locally"(
    spark,
  ) {
    const all = await penguins();
    const train = all.drop("Tag.No").dropNulls(["body_mass_g"]).pipe((frame) =>
      frame.filter(d.pl.col("island").neq(d.pl.lit("Torgersen")))
    );
    const withGaps = (rows: d.Row[]) =>
      d.Dataset.fromRecords(rows.map((row, i) => ({
        ...row,
        ...(i % 5 === 0 && { bill_length_mm: NaN, seen: null }),
        ...(i % 7 === 0 && row.species === "Gentoo" &&
          { flipper_length_mm: null }),
      })));
    const gappy = withGaps(await train.collect()),
      local = withGaps(await all.collect());
    const remote = await spark.upload(local), leafCol = "leaf";
    const forest = await new d.RandomForestClassifier({
      labelCol: "species",
      leafCol,
      numTrees: 5,
    }).fit(gappy);
    const models = [
      forest,
      forest.copy({ thresholds: [0.05, 0.9, 0.5], probabilityCol: "" }),
      await new d.DecisionTreeRegressor({
        labelCol: "body_mass_g",
        leafCol,
        varianceCol: "var",
        maxDepth: 12,
      }).fit(gappy),
      await new d.DecisionTreeClassifier({ labelCol: "isHeavy", maxDepth: 0 })
        .fit(gappy),
    ];
    for (const model of models) {
      await assertSameData(model.transform(remote), model.transform(local));
    }

    const boosted = await new d.GBTClassifier({
      labelCol: "isHeavy",
      weightCol: "weight",
      maxIter: 6,
    })
      .fit(gappy.drop("body_mass_g"));
    assertClose(
      await boosted.transform(remote).collect(),
      await boosted.transform(local).collect(),
    );
    assertClose(
      await boosted.evaluateEachIteration(remote.dropNulls("isHeavy")),
      await boosted.evaluateEachIteration(local.dropNulls("isHeavy")),
    );
    await assertRefuses(
      async () => {
        await spark.createView("birds", remote);
        const changed = await spark.sql(
          "SELECT * EXCEPT (island), 1 AS island FROM birds",
        );
        await forest.transform(changed).count();
      },
      /column "island" holds numbers, but the model was fitted on text/,
    );
  },

  async "predictions keep their metadata through SQL and a stored table"(
    spark,
  ) {
    const local = (await penguins()).select(
      "species",
      "island",
      "bill_length_mm",
    );
    const model = await new d.DecisionTreeClassifier({ labelCol: "species" })
      .fit(local);
    await spark.createView(
      "scored",
      model.transform(await spark.upload(local)),
    );
    await spark.sql("CREATE TABLE kept USING parquet AS SELECT * FROM scored");
    await assertSameData(await spark.table("kept"), model.transform(local));
    await spark.sql("DROP TABLE kept");
  },

  async "what Spark cannot do is refused with the fix"(spark) {
    const gappy = await spark.upload((await penguins()).drop("Tag.No")),
      data = gappy.dropNulls();
    const tree = new d.DecisionTreeClassifier({ labelCol: "sex" });
    const cases: [() => unknown, RegExp][] = [
      [
        () => tree.fit(gappy),
        /column "sex" has no label in some rows; drop such rows/,
      ],
      [
        () => tree.copy({ labelCol: "species" }).fit(gappy),
        /column "bill_length_mm" has no value in 2 rows \(.*"sex".*\), and Spark cannot learn where missing values go; drop/,
      ],
      [
        () => tree.copy({ categoryOrder: "share" }).fit(data),
        /by their share; set categoryOrder to "count"/,
      ],
      [
        () => tree.copy({ subsamplingRate: 0.5 }).fit(data),
        /subsamplingRate is 0.5.*numTrees: 1/,
      ],
      [
        () => tree.copy({ checkpointDir: "x" }).fit(data),
        /checkpointDir is "x".*spark.checkpoint.dir/,
      ],
      [
        () => new d.RandomForestClassifier({ oobScore: true }).fit(data),
        /oobScore is true.*randomSplit/,
      ],
      [
        () => tree.copy({ labelCol: "bill_depth_mm" }).fit(data),
        /: column "bill_depth_mm" holds [\d.]+, which is no class/,
      ],
      [
        () =>
          tree.copy({ labelCol: "id" }).fit(
            data.withColumn("id", "CAST('9007199254740993000' AS BIGINT)"),
          ),
        /classes in column "id" are whole numbers too long/,
      ],
      [() => tree.fit(data.randomSplit([0, 1])[0]), /the data has no rows/],
      [
        () => d.mllib.DecisionTree.trainClassifier(data, { numClasses: 2 }),
        /not the mllib functions; use one such as/,
      ],
    ];
    for (const [work, message] of cases) await assertRefuses(work, message);
  },
};
