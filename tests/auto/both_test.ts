// What AutoTree and AutoGBT share: dates, rows set aside, `monotone` and intervals.

import assert from "node:assert/strict";
import * as d from "../../mod.ts";
import { refuses } from "../data/helpers.ts";
import { withNotices } from "../notices.ts";
import { drawsOf, mean, tableOf } from "../synthetic.ts";

const dayAt = (i) => new Date(Date.UTC(2024, 0, i));
const days = (from, count) =>
  tableOf(
    count,
    (i) => ({
      day: dayAt(from + i),
      label: (dayAt(from + i).getUTCDay() % 6 ? 50 : 20) + i % 3 - 1,
    }),
  );

Deno.test("a rule names the days of the week", async () => {
  const model = await new d.AutoTreeRegressor().fit(days(1, 300));
  assert.deepEqual(
    d.rules(model).flatMap(({ conditions }) => conditions).sort(),
    [
      "day is a Saturday or Sunday",
      "day is not a Saturday or Sunday",
    ],
  );
});

Deno.test("a part is offered only if it varies and recurs", async () => {
  const namesFor = async (hours, count, options) => {
    const data = tableOf(
      count,
      (i) => ({ t: new Date(i * hours * 3.6e6), label: i }),
    );
    return (await new d.AutoTreeRegressor(options).fit(data)).featureNames;
  };
  assert.deepEqual(await namesFor(1, 100), ["t", "hour of t (UTC)"]);
  assert.deepEqual(await namesFor(7 * 24, 100), [
    "t",
    "month of t",
    "day of t",
  ]);
  assert.deepEqual(await namesFor(25, 400, { dateParts: false }), ["t"]);
  assert.deepEqual(await namesFor(25, 400, { monotone: { t: 1 } }), ["t"]);
});

for (const Regressor of [d.AutoTreeRegressor, d.AutoGBTRegressor]) {
  const test = (name, check) => Deno.test(`${Regressor.name}: ${name}`, check);

  test("later days follow their weekday, with no notice", async () => {
    const [scored, said] = await withNotices(async () =>
      await (await new Regressor({ timeCol: "day" }).fit(days(1, 300)))
        .transform(days(301, 14)).collect()
    );
    assert.equal(said, "");
    for (const { day, prediction } of scored) {
      assert.ok(Math.abs(prediction - (day.getUTCDay() % 6 ? 50 : 20)) < 2);
    }
  });

  test("with groupCol, what tells only of the group is not learnt", async () => {
    const { normal } = drawsOf(1);
    const people = Array.from(
      { length: 60 },
      (_, person) => ({ person, height: normal(), mood: normal() }),
    );
    const data = tableOf(1200, (i) => {
      const { person, height, mood } = people[i % 60];
      return { person, height, label: mood + normal() / 4 };
    });
    const r2Of = async (options) => {
      const [model] = await withNotices(() => new Regressor(options).fit(data));
      assert.deepEqual(model.featureNames, ["height"]);
      return (await d.report(model, data)).metrics.r2;
    };
    assert.ok(await r2Of({ featuresCol: ["height"] }) > 0.85);
    assert.ok(await r2Of({ groupCol: "person" }) < 0.5);
  });

  test("monotone holds where the rows go against it", async () => {
    const { uniform, normal } = drawsOf(2);
    const data = tableOf(1500, () => {
      const up = uniform(), down = uniform(), free = uniform();
      return {
        up,
        down,
        free,
        label: 3 * up + Math.sin(15 * up) - 2 * down * free +
          Math.cos(12 * down) + normal() / 3,
      };
    });
    const losses = Regressor === d.AutoGBTRegressor
      ? ["squared", "absolute"]
      : [undefined];
    for (const lossType of losses) {
      const model = await new Regressor({
        monotone: { up: 1, down: -1 },
        ...lossType && { lossType, maxIter: 40 },
      }).fit(data);
      assert.ok((await d.report(model, data)).metrics.r2 > 0.4);
      for (let i = 0; i < 500; i++) {
        const row = { up: uniform(), down: uniform(), free: uniform() },
          step = uniform() / 5;
        assert.ok(
          model.predict({ ...row, up: row.up + step }) >= model.predict(row),
        );
        assert.ok(
          model.predict({ ...row, down: row.down + step }) <=
            model.predict(row),
        );
      }
    }
  });

  test("an interval is wide only where the label is uncertain", async () => {
    const { uniform, normal } = drawsOf(3);
    const row = (i) => {
      const x = uniform(), risk = uniform();
      return {
        day: dayAt(i),
        x,
        risk,
        label: 10 * x + (risk > 0.8 ? 8 : 1) * normal(),
      };
    };
    const model = await new Regressor({
      interval: 0.9,
      featuresCol: ["x", "risk"],
    }).fit(tableOf(4000, row));
    const rows = tableOf(4000, row),
      scored = await model.transform(rows).collect();
    const holds = ({ lower, label, upper }) =>
      +(lower <= label && label <= upper);
    const { noisy, calm } = Object.groupBy(
      scored,
      ({ risk }) => risk > 0.8 ? "noisy" : "calm",
    );
    assert.ok(
      Math.abs(mean(scored.map(holds)) - 0.9) < 0.025 &&
        mean(noisy.map(holds)) > 0.82,
    );
    // The true widths are 3.3 and 26.
    assert.ok(mean(calm.map(({ lower, upper }) => upper - lower)) < 5);
    assert.deepEqual(model.predictInterval(scored[0]), [
      scored[0].lower,
      scored[0].upper,
    ]);

    const { metrics, charts, warnings } = await d.report(
      model.copy({ timeCol: "day" }),
      rows,
    );
    assert.equal(metrics.coverage, mean(scored.map(holds)));
    assert.deepEqual(charts.coverage.data.groups[0].middle, +dayAt(167));
    assert.deepEqual(warnings, []);
    const shifted = rows.withColumns(d.pl.col("label").add(2));
    assert.match(
      (await d.report(model, shifted)).warnings.join(),
      /Interval too narrow/,
    );
  });

  test("a pipeline gives the interval of its last stage", async () => {
    const data = tableOf(
      100,
      (i) => ({ x: i % 9 ? i : null, label: i + i % 7 }),
    );
    const stages = [
      new d.Imputer({ inputCol: "x", outputCol: "z" }),
      new Regressor({ featuresCol: ["z"], interval: 0.8 }),
    ];
    const pipeline = await new d.Pipeline({ stages }).fit(data);
    const [{ lower, upper }] = await pipeline.transform(data).collect();
    assert.deepEqual(pipeline.predictInterval({ x: null }), [lower, upper]);
    await refuses(
      () => new Regressor({ interval: 0.8 }).fit(data.rename({ x: "upper" })),
      /"upper" already; rename it/,
    );
  });

  test("tiny tables fit", async () => {
    for (const numRows of [1, 2, 7, 50]) {
      const data = tableOf(numRows, (i) => ({ x: i, label: 2 * i }));
      const [model] = await withNotices(() => new Regressor().fit(data));
      const prediction = model.predict({ x: numRows - 1 });
      assert.ok(
        numRows === 50
          ? prediction > 85
          : prediction >= 0 && prediction <= 2 * numRows,
      );
      await refuses(() => model.predictInterval({ x: 0 }), /interval: 0.9/);
    }
  });
}
