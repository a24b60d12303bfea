import assert from "node:assert/strict";
import * as dendro from "../../mod.ts";
import { range, sum } from "../../lib/common/arrays.ts";
import { XorShiftRandom } from "../../lib/common/spark_random.ts";
import { assertNear, cars, penguins, shownInNotebook } from "./helpers.ts";

const { DecisionTreeClassifier, DecisionTreeRegressor, explain, pl, rules } =
  dendro;

const textsOf = (model: dendro.Traceable) =>
  rules(model).map(({ conditions }) => conditions.join(" and ")).sort();

/** Reads a condition as a person would. */
function holds(condition: string, row: dendro.Row): boolean {
  const [, low, name, test, orMissing] =
    /^(?:(\S+) < )?(\w+) (.+?)( or is missing)?$/.exec(condition)!;
  const value = row[name];
  if (value === null) return test === "is missing" || orMissing !== undefined;
  if (test === "is present") return true;
  const [sign, ...words] = test.split(" "), rest = words.join(" ");
  if (sign === "is") {
    const names = rest.replace(/^not /, "").split(/, | or /);
    return names.includes(String(value)) !== rest.startsWith("not ");
  }
  const x = value as number;
  return sign === ">" ? x > +rest : x <= +rest && !(x <= +low);
}

for (
  const [data, labelCol] of [
    [penguins.dropNulls("body_mass_g"), "body_mass_g"],
    [cars, "mpg"],
  ] as const
) {
  Deno.test(`each row meets the words of its own leaf's rule for ${labelCol}, and no other`, async () => {
    const model = await new DecisionTreeRegressor({ labelCol, maxDepth: 7 })
      .fit(data);
    const list = rules(model), counts = list.map(() => 0);
    for (const row of await data.collect()) {
      const met = list.filter(({ conditions }) =>
        conditions.every((text) => holds(text, row))
      );
      assert.deepEqual(met.map(({ leaf }) => leaf), [model.predictLeaf(row)]);
      assert.equal(met[0].prediction, model.predict(row));
      counts[met[0].leaf]++;
    }
    assert.deepEqual(list.map(({ count }) => count), counts);
    assertNear(
      list.map(({ share }) => share!),
      counts.map((count) => count / sum(counts)),
    );
  });
}

Deno.test("printed thresholds put each of many close rows on its true side", async () => {
  const random = new XorShiftRandom(1);
  const xs = range(5000).map(() => 48.8566 + random.nextDouble() / 1000);
  const model = await new DecisionTreeRegressor({ maxDepth: 4 })
    .fit(pl.DataFrame({ x: xs, label: xs.map((x) => (x - 48.8566) * 1e5) }));
  const list = rules(model);
  for (const x of xs) {
    const met = list.find(({ conditions }) => holds(conditions[0], { x }));
    assert.equal(met?.leaf, model.predictLeaf({ x }));
  }
});

Deno.test("a category that a node never saw is named nowhere", async () => {
  const homes = [[1, "flat", 400], [1, "flat", 400], [1, "penthouse", 500], [
    30,
    "flat",
    10,
  ], [30, "cottage", 10]] as const;
  const model = await new DecisionTreeRegressor().fit(
    dendro.Dataset.fromRecords(
      homes.map(([km, kind, label]) => ({ km, kind, label })),
    ),
  );
  assert.deepEqual(textsOf(model), [
    "km > 15",
    "km ≤ 15 and kind is flat",
    "km ≤ 15 and kind is penthouse",
  ]);
  assert.doesNotMatch(await (await dendro.plotTree(model)).toSvg(), /cottage/);
  assert.deepEqual(explain(model, { km: 1, kind: "cottage" }).path, [
    "km ≤ 15",
    "kind is not penthouse",
  ]);
});

Deno.test("rules and pictures say when shares are by weight", async () => {
  const data = pl.DataFrame({
    x: [1, 1, 2, 2],
    w: [0.5, 0.5, 1.5, 1.5],
    label: ["a", "b", "b", "b"],
  });
  for (
    const [options, isWeighted] of [
      [{}, undefined],
      [{ weightCol: "w" }, true],
      [{ classWeight: "balanced", maxDepth: 0 }, true],
    ] as const
  ) {
    const model = await new DecisionTreeClassifier({
      ...options,
      pruneTree: false,
    }).fit(data);
    assert.equal(rules(model)[0].isWeighted, isWeighted);
    for (const shown of [rules(model), model]) {
      assert.equal(Deno.inspect(shown).includes("by weight"), !!isWeighted);
    }
  }
});

Deno.test("the table of rules tells apart predictions that share their first digits", async () => {
  const data = pl.DataFrame({ x: [1, 2], label: [48.85661, 48.85673] });
  const model = await new DecisionTreeRegressor().fit(data);
  assert.match(Deno.inspect(rules(model)), /48\.85661.*48\.85673/s);
});

const day = (n: number) => new Date(Date.UTC(2024, 0, n));
const WORDINGS = [
  [[30, 31, 45, 46], [1, 2, 2, 9], ["30 < x ≤ 45", "x > 45", "x ≤ 30"]],
  [[1.5, 1.5, null, null], [1, 1, 2, 2], ["x is missing", "x is present"]],
  [[1, 2, 3, null], [1, 1, 5, 5], ["x > 2 or is missing", "x ≤ 2"]],
  [[0, 0, 1], [1, 1, 5], ["x is 0", "x is 1"]],
  [[true, false], [1, 2], ["x is false", "x is true"]],
  [["a", "b", "c", "c"], [1, 1, 5, 5], ["x is a or b", "x is c"]],
  [["a", "b", null], [1, 2, 9], ["x is a", "x is b", "x is missing"]],
  [[day(1), day(3)], [1, 2], [
    "x > 2024-01-02 00:00 UTC",
    "x ≤ 2024-01-02 00:00 UTC",
  ]],
] as const;

for (const [values, labels, expected] of WORDINGS) {
  Deno.test(`rules can say ${expected[0]}`, async () => {
    const data = dendro.Dataset.fromRecords(
      values.map((x, i) => ({ x, label: labels[i] })),
    );
    assert.deepEqual(
      textsOf(await new DecisionTreeRegressor().fit(data)),
      expected,
    );
  });
}

Deno.test("one-hot slots and imputed values are told in their columns' terms", async () => {
  const data = pl.DataFrame({
    sky: ["sun", "sun", "sun", "rain", "rain", "fog", "fog", "snow"],
    wind: [1, 1, 9, 1, 1, 1, 1, 1],
    label: [100, 100, 110, 30, 30, 5, 5, 0],
  });
  const model = await new dendro.Pipeline({
    stages: [
      new dendro.StringIndexer({ inputCol: "sky", outputCol: "index" }),
      new dendro.OneHotEncoder({ inputCol: "index", outputCol: "flags" }),
      new dendro.Imputer({ inputCol: "wind", outputCol: "filled" }),
      new dendro.VectorAssembler({
        inputCols: ["flags", "filled"],
        outputCol: "features",
      }),
      new DecisionTreeRegressor({ maxDepth: 2 }),
    ],
  }).fit(data);
  assert.deepEqual(textsOf(model), [
    "sky is not sun or rain",
    "sky is rain",
    "sky is sun and wind > 5",
    "sky is sun and wind ≤ 5 or is missing",
  ]);
  assert.match(
    Deno.inspect(model),
    /sky is sun .*wind ≤ 5 or is missing.*sky is not sun/s,
  );
});

Deno.test("a tree's rules heed its thresholds", async () => {
  const data = pl.DataFrame({
    x: [1, 1, 1, 1],
    label: ["no", "no", "no", "yes"],
  });
  const model = await new DecisionTreeClassifier({ thresholds: [0.9, 0.1] })
    .fit(data);
  assert.deepEqual([...rules(model)], [
    {
      tree: 0,
      leaf: 0,
      conditions: [],
      prediction: "yes",
      probability: 0.25,
      share: 1,
      count: 4,
    },
  ]);
});

Deno.test("the rules that a row meets in boosted trees add up to its prediction", async () => {
  const model = await new dendro.GBTRegressor({ labelCol: "mpg", maxIter: 4 })
    .fit(cars);
  const [row] = await cars.collect();
  const met = model.predictLeaf(row).map((leaf, tree) =>
    rules(model, { tree })[leaf]
  );
  assertNear([sum(met.map(({ prediction }) => prediction as number))], [
    model.predict(row),
  ]);
  assert.deepEqual(explain(model, row, { tree: 2 }).path, met[2].conditions);
  assert.match(Deno.inspect(rules(model)), /only showing 64 of \d+ rules/);
});

Deno.test("rules show as a table", async () => {
  const model = await new DecisionTreeClassifier({
    labelCol: "species",
    maxDepth: 1,
  }).fit(penguins);
  const shown = await shownInNotebook(rules(model));
  assert.match(
    shown["text/html"],
    /<table.*flipper_length_mm &gt; \d+.*Gentoo/,
  );
});
