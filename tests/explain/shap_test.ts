import assert from "node:assert/strict";
import * as fc from "fast-check";
import * as dendro from "../../mod.ts";
import { range, sum } from "../../lib/common/arrays.ts";
import { predictorOf } from "../../lib/pipeline/lineage.ts";
import { readRow } from "../../lib/pipeline/source.ts";
import { childFor } from "../../lib/tree/node.ts";
import { capturing, inFolder, refuses } from "../data/helpers.ts";
import { assertNear, cars, penguins, shownInNotebook } from "./helpers.ts";

const { explain, pl, shapValues } = dendro;

/** Shapley's sum over every subset of the features, for one regression tree. */
function bruteForce(root: dendro.TreeNode, x: number[]): number[] {
  const worth = (node: dendro.TreeNode, known: number): number => {
    if (!node.split) return node.prediction;
    if (known >> node.split.feature & 1) {
      return worth(childFor(node, (i) => x[i]), known);
    }
    return sum(
      [node.leftChild, node.rightChild].map((child) =>
        child.stats[0] * worth(child, known)
      ),
    ) / node.stats[0];
  };
  const factorial = (n: number): number => n < 2 ? 1 : n * factorial(n - 1);
  const worths = range(2 ** x.length).map((known) => worth(root, known));
  return x.map((_, i) =>
    sum(worths.map((without, known) => {
      if (known >> i & 1) return 0;
      const size = known.toString(2).replaceAll("0", "").length;
      const weight = factorial(size) * factorial(x.length - size - 1) /
        factorial(x.length);
      return weight * (worths[known | 1 << i] - without);
    }))
  );
}

Deno.test("SHAP values are Shapley's sum, with gaps, categories and weights", async () => {
  const number = fc.option(fc.integer({ min: 0, max: 6 }), { freq: 6 });
  const record = fc.record({
    a: number,
    b: number,
    c: number,
    d: fc.integer({ min: 0, max: 1 }),
    e: fc.option(fc.constantFrom("p", "q", "r", "s")),
    weight: fc.integer({ min: 1, max: 4 }),
    label: fc.integer({ min: -50, max: 50 }),
  });
  await fc.assert(
    fc.asyncProperty(
      fc.array(record, { minLength: 20, maxLength: 60 }),
      fc.integer({ min: 0, max: 9 }),
      async (records, maxDepth) => {
        const model = await new dendro.DecisionTreeRegressor({
          maxDepth,
          weightCol: "weight",
        })
          .fit(dendro.Dataset.fromRecords(records));
        const rows = [...records, { ...records[0], e: "unseen", a: null }];
        const { values } = await shapValues(
          model,
          dendro.Dataset.fromRecords(rows),
        );
        rows.forEach((row, i) => {
          const x = readRow(predictorOf(model, "test").sources, row);
          assertNear(values[i], bruteForce(model.rootNode, x));
        });
      },
    ),
    { seed: 9, numRuns: 25 },
  );
});

const bySex = { labelCol: "sex" }, sexed = penguins.dropNulls("sex");
const logit = (p: number) => Math.log(p / (1 - p));
const SCALES = [
  [new dendro.DecisionTreeClassifier(bySex), "probability"],
  [new dendro.RandomForestClassifier(bySex), "probability"],
  [new dendro.GBTClassifier({ ...bySex, maxIter: 5 }), "logOdds"],
] as const;

for (const [estimator, scale] of SCALES) {
  Deno.test(`${estimator.className}'s values add up to each class's ${scale}`, async () => {
    const model = await estimator.fit(sexed), rows = await sexed.collect();
    for (const [k, label] of model.classes.entries()) {
      const shap = await shapValues(model, sexed, { label });
      assert.deepEqual([shap.scale, shap.label], [scale, label]);
      const chances = rows.map((row) => model.predictProbability(row)[k]);
      assertNear(
        shap.values.map((own) => shap.baseValue + sum(own)),
        scale === "logOdds" ? chances.map(logit) : chances,
      );
    }
    assert.equal((await shapValues(model, sexed)).label, model.classes[1]);
  });
}

for (const Estimator of [dendro.RandomForestRegressor, dendro.GBTRegressor]) {
  Deno.test(`${Estimator.name}'s values add up to its prediction`, async () => {
    const model = await new Estimator({ labelCol: "mpg" }).fit(cars);
    const { baseValue, values, featureNames } = await shapValues(model, cars);
    assert.deepEqual(featureNames, model.featureNames);
    assertNear(
      values.map((own) => baseValue + sum(own)),
      (await cars.collect()).map((row) => model.predict(row)),
    );
  });
}

Deno.test("a path of 30 different features loses no precision", async () => {
  const records = range(31).map((row) => ({
    features: range(30).map((i) => +(i === row)),
    label: row,
  }));
  const data = dendro.Dataset.fromRecords(records);
  const model = await new dendro.DecisionTreeRegressor({ maxDepth: 30 }).fit(
    data,
  );
  assert.equal(model.depth, 30);
  const { baseValue, values } = await shapValues(model, data);
  assertNear(values.map((own) => baseValue + sum(own)), range(31), 1e-12);
});

Deno.test("a pipeline is explained in its raw columns' and classes' names", async () => {
  const data = penguins.dropNulls();
  const model = await new dendro.Pipeline({
    stages: [
      new dendro.StringIndexer({ inputCol: "species", outputCol: "label" }),
      new dendro.StringIndexer({ inputCol: "island", outputCol: "place" }),
      new dendro.VectorAssembler({
        inputCols: ["place", "bill_length_mm"],
        outputCol: "features",
      }),
      new dendro.RandomForestClassifier({ numTrees: 5 }),
    ],
  }).fit(data);
  const shap = await shapValues(model, data.drop("species"), {
    label: "Adelie",
  });
  assert.deepEqual(shap.featureNames, ["island", "bill_length_mm"]);
  const [first] = await data.collect(), why = explain(model, first);
  assert.deepEqual([why.prediction, why.label], ["Adelie", "Adelie"]);
  assert.equal(
    why.contributions.find(({ feature }) => feature === "island")!.value,
    "Torgersen",
  );
  assertNear(
    why.contributions.map(({ amount }) => amount).sort(),
    shap.values[0].toSorted(),
  );
  const [{ probability }] = await model.transform(data).collect<
    { probability: number[] }
  >();
  assertNear([why.value], [probability[0]]);
  await refuses(
    () => explain(model, [0, 40]),
    /would skip the pipeline's stages/,
  );
});

Deno.test("a file that counts no rows is explained with even shares, and a notice", () =>
  inFolder(async (folder) => {
    const points = [0, 1, 1, 1].map((x) => ({ label: 8 * x, features: [x] }));
    await (await dendro.mllib.DecisionTree.trainRegressor(points, {})).save(
      `${folder}/tree`,
    );
    await Deno.remove(`${folder}/tree/dendro.json`);
    const model = await dendro.mllib.DecisionTreeModel.load(`${folder}/tree`);
    const { result, lines } = await capturing(
      "warn",
      () => Promise.resolve(explain(model, [1])),
    );
    assertNear([result.baseValue, result.value], [4, 8]);
    assert.match(lines.join(), /equally likely/);
    assert.deepEqual(
      dendro.rules(model).map(({ count, share }) => [count, share]),
      [[-1, undefined], [-1, undefined]],
    );
  }));

Deno.test("the values do not depend on the threads, and a signal stops the work", async () => {
  const model = await new dendro.RandomForestRegressor({
    labelCol: "mpg",
    numTrees: 60,
    maxDepth: 8,
  }).fit(cars);
  const [one, three] = await Promise.all(
    [1, 3].map((threads) => shapValues(model, cars, { threads })),
  );
  assert.deepEqual(one, three);
  const stop = new AbortController();
  const options = { signal: stop.signal, onProgress: () => stop.abort() };
  await refuses(
    () => shapValues(model, cars, options),
    /aborted by its signal/,
  );
});

Deno.test("results draw themselves, whatever the names, and stay plain data", async () => {
  const name = `a"b'<i>$x$`,
    data = pl.DataFrame({
      [name]: ["</svg>", "y", "y", null],
      label: [1, 2, 2, 5],
    });
  for (const maxDepth of [0, 2]) {
    const model = await new dendro.DecisionTreeRegressor({ maxDepth }).fit(
      data,
    );
    const shap = await shapValues(model, data),
      why = explain(model, { [name]: "</svg>" });
    assert.deepEqual(Object.keys(shap), [
      "scale",
      "label",
      "baseValue",
      "values",
      "featureNames",
    ]);
    const svg = (await shownInNotebook(shap))["image/svg+xml"] +
      await why.figure.toSvg();
    assert.equal(svg.includes("&lt;i&gt;$x$"), maxDepth > 0);
    assert.doesNotMatch(svg, /<i>|NaN/);
    assert.match((await shownInNotebook(why))["text/html"], /<img.*<img/s);
    assert.match(Deno.inspect(why), /Average row/);
  }
});

Deno.test("bad requests are refused", async () => {
  const model = await new dendro.DecisionTreeClassifier({ labelCol: "species" })
    .fit(penguins);
  await refuses(
    () => shapValues(model, penguins, { maxRows: 343 }),
    /over 343 rows/,
  );
  await refuses(
    () => shapValues(model, penguins, { label: "Emu" }),
    /no class "Emu"/,
  );
  await refuses(
    () => shapValues(model, penguins, { lable: 1 } as never),
    /did you mean "label"/,
  );
  await refuses(
    () => shapValues(model, penguins.drop("island")),
    /no column "island"/,
  );
  await refuses(() => explain(model, { island: "Dream" }), /the row has no/);
  await refuses(() => explain(model, [1, 2]), /the vector/);
  await refuses(
    () => explain(model, {}, { tree: 1 }),
    /tree is 1; it must be a whole number from 0 to 0/,
  );
});
