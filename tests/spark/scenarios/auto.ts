import assert from "node:assert/strict";
import * as d from "../../../mod.ts";
import { withNotices } from "../../notices.ts";
import { drawsOf, tableOf } from "../../synthetic.ts";
import { assertClose, assertRefuses, type Scenarios } from "../helpers.ts";
import { penguins } from "./trees.ts";

/** Sales are higher at weekends and in two of six shops. `x` is noise. */
function sales() {
  const { normal, below, coin } = drawsOf(4);
  return d.Dataset.from(tableOf(900, (i) => {
    const day = new Date(Date.UTC(2024, 0, 1 + i % 150)), shop = below(6);
    const level = 2 * +(day.getUTCDay() % 6 === 0) + +(shop % 3 === 0);
    return {
      day,
      shop: `s${shop}`,
      x: normal(),
      customer: below(90),
      sold: 10 * level + normal(),
      isBusy: coin(8 * level - 4) ? "yes" : "no",
      tier: "abcd"[level],
    };
  }));
}

export const AUTO: Scenarios = {
  async "the Auto models score as they do locally"(spark) {
    const local = (await penguins()).drop("Tag.No"),
      remote = await spark.upload(local);
    const train = local.dropNulls(["body_mass_g"]),
      few = { maxIter: 4, leafCol: "leaf" };
    const mass = { labelCol: "body_mass_g", interval: 0.8 };
    const estimators = [
      new d.AutoTreeClassifier({
        labelCol: "species",
        thresholds: { Adelie: 0.9 },
      }),
      new d.AutoTreeRegressor(mass),
      new d.AutoGBTClassifier({
        ...few,
        labelCol: "species",
        thresholds: [0.2, 0.5, 0.3],
      }),
      new d.AutoGBTClassifier({
        ...few,
        labelCol: "isHeavy",
        featuresCol: ["seen", "sex"],
      }),
      new d.AutoGBTRegressor({ ...few, ...mass, lossType: "poisson" }),
    ];
    for (const estimator of estimators) {
      const model = await estimator.fit(train);
      assert.deepEqual(
        await model.transform(remote).schema(),
        await model.transform(local).schema(),
      );
      assertClose(
        await model.transform(remote).collect(),
        await model.transform(local).collect(),
        model.className,
      );
      if (!model.params.interval) continue;
      const [there, here] = await Promise.all(
        [remote.dropNulls(["body_mass_g"]), train].map((rows) =>
          d.report(model, rows)
        ),
      );
      assertClose(there.metrics, here.metrics);
      assertClose(there.charts.loss?.data, here.charts.loss?.data);
    }
  },

  async "an AutoTree that Spark grows is cut back to the true tree"(spark) {
    const local = sales(), remote = await spark.upload(local);
    const options = { featuresCol: ["day", "shop", "x"], maxDepth: 5 };
    const regressor = await new d.AutoTreeRegressor({
      ...options,
      labelCol: "sold",
      timeCol: "day",
    }).fit(remote);
    assert.equal(regressor.numNodes, 7);
    assert.match(
      d.rules(regressor).map(({ conditions }) => conditions).join(),
      /day is a Saturday or Sunday/,
    );
    assert.ok(
      Math.abs(
        regressor.predict({ day: "2025-03-01", shop: "s3", x: 0 }) - 30,
      ) < 0.5,
    );

    const twoClasses = await new d.AutoTreeClassifier({
      ...options,
      labelCol: "isBusy",
      groupCol: "customer",
    }).fit(remote);
    assert.ok(twoClasses.numNodes <= 9);
    assert.ok(
      Math.abs(
        twoClasses.probabilityOf(
          { day: "2025-03-03", shop: "s1", x: 0 },
          "yes",
        ) - 0.018,
      ) < 0.03,
    );

    const fourClasses = await new d.AutoTreeClassifier({
      ...options,
      labelCol: "tier",
    }).fit(remote);
    assert.equal((await d.report(fourClasses, local)).metrics.accuracy, 1);
    assert.equal(fourClasses.numNodes, 7);
  },

  async "what Spark cannot learn is refused with the alternatives"(spark) {
    const remote = await spark.upload(sales());
    await assertRefuses(
      () => new d.AutoGBTRegressor({ labelCol: "sold" }).fit(remote),
      /use GBTRegressor or AutoTreeRegressor, or fit locally on a sample/,
    );
    await assertRefuses(
      () =>
        new d.AutoTreeRegressor({ labelCol: "sold", interval: 0.9 }).fit(
          remote,
        ),
      /cannot learn an interval; leave it out, or fit locally/,
    );
  },

  async "ids and rows of weight 0 are left out there too"(spark) {
    const remote = await spark.upload(tableOf(120, (i) => ({
      customer_id: i,
      kind: "ab"[i % 2],
      x: i % 10,
      weight: +(i % 10 < 8),
      label: i % 10 < 8 ? +(i % 10 > 3) : 0,
    })));
    const [model, said] = await withNotices(() =>
      new d.DecisionTreeClassifier({ weightCol: "weight" }).fit(remote)
    );
    assert.match(said, /left out column "customer_id"/);
    assert.deepEqual([model.featureNames, model.rootNode.count], [
      ["kind", "x"],
      96,
    ]);
    assert.equal(model.predict({ kind: "a", x: 9 }), 1);
  },
};
