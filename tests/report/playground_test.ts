import assert from "node:assert/strict";
import * as d from "../../mod.ts";
import { unpacked } from "../../lib/display/packing.ts";
import { scoreText } from "../../lib/display/playground/page.ts";
import { withNotices } from "../notices.ts";

async function split(file: string, ...unused: string[]) {
  const data = (await d.readCsv(`data/${file}`)).drop(...unused).dropNulls();
  const [train, test] = data.randomSplit([0.7, 0.3], 42);
  return { train, test };
}
const penguins = await split("penguins.csv");
const cars = await split("cars.csv", "name");
const tree = new d.DecisionTreeClassifier({ labelCol: "species" });

/** What a live playground hands to its script. */
async function pageOf(figure) {
  const [, data] = /"([\w+/=]+)"\)<\/script>/.exec(await figure.liveHtml());
  return await unpacked(data);
}

Deno.test("each combination has the scores and the picture of a model fitted by itself", async () => {
  const figure = await d.playground(tree, penguins, {
    maxDepth: [4, 1, 2, 2],
    impurity: ["gini", "entropy"],
  });
  assert.deepEqual(
    figure.results.map(({ params }) => Object.values(params).join()),
    [1, 2, 4].flatMap((depth) => [`${depth},gini`, `${depth},entropy`]),
  );
  const { controls, outcomes, pictures, pieces } = await pageOf(figure);
  // Depth 4 is the nearest to the default of 5.
  assert.deepEqual(controls.map(({ start }) => start), [2, 0]);
  for (const [i, result] of figure.results.entries()) {
    const model = await tree.copy(result.params).fit(penguins.train);
    for (const part of ["train", "test"]) {
      const rows = await penguins[part].collect();
      const right = rows.filter((row) => model.predict(row) === row.species);
      assert.equal(result[part], right.length / rows.length);
      assert.equal(outcomes[i][part], result[part]);
    }
    assert.equal(result.numLeaves, (model.numNodes + 1) / 2);
    assert.equal(
      pictures[outcomes[i].picture].map((piece) => pieces[piece]).join(""),
      (await (await d.plotTree(model)).toSvg())
        .replace(/<title>.*?<\/title>/gs, ""),
    );
  }
});

const USUAL_GRIDS = [
  [tree, penguins, ["maxDepth", "minInstancesPerNode", "impurity"]],
  [d.DecisionTreeRegressor, cars, ["maxDepth", "minInstancesPerNode"]],
  [d.RandomForestRegressor, cars, ["numTrees", "maxDepth"]],
  [d.GBTRegressor, cars, ["maxIter", "maxDepth"]],
  [d.AutoTreeRegressor, cars, ["maxLeaves"]],
];
for (const [kind, data, names] of USUAL_GRIDS) {
  const estimator = kind === tree
    ? tree
    : new kind({ labelCol: "mpg", maxDepth: 6 });
  Deno.test(`with no grid, ${estimator.className} gets a useful one that holds its own values`, async () => {
    const [{ results }] = await withNotices(() =>
      d.playground(estimator, data)
    );
    assert.deepEqual(Object.keys(results[0].params), names);
    assert.ok(new Set(results.map(({ test }) => test)).size > 2);
    const own = names.filter((name) => name in estimator.params);
    assert.ok(
      results.some(({ params }) =>
        own.every((name) => params[name] === estimator.params[name])
      ),
    );
  });
}

Deno.test("a pipeline's tree takes the grid, and an evaluator gives the scores", async () => {
  const regressor = new d.DecisionTreeRegressor({ labelCol: "mpg" });
  const pipelineOf = (last) =>
    new d.Pipeline({
      stages: [
        new d.VectorAssembler({ inputCols: ["weight"], outputCol: "features" }),
        last,
      ],
    });
  const evaluator = new d.RegressionEvaluator({ metricName: "mae" });
  const figure = await d.playground(pipelineOf(regressor), cars, {
    maxDepth: [2],
  }, { evaluator });
  const model = await pipelineOf(regressor.copy({ maxDepth: 2 }))
    .fit(cars.train);
  assert.equal(
    figure.results[0].test,
    await evaluator.evaluate(model.transform(cars.test)),
  );
  assert.match(String(figure), /test MAE.*weight ≤/s);
});

Deno.test("a playground that cannot be made says why", async () => {
  const upTo = (n: number) => Array.from({ length: n }, (_, i) => i + 2);
  const model = await tree.fit(penguins.train);
  const CASES = [
    [
      [tree, penguins, { maxDepth: upTo(25), maxBins: upTo(50) }],
      /1,250 combinations \(25 × 50\), over the limit of 200/,
    ],
    [[tree, penguins, { maxDeph: [1] }], /did you mean "maxDepth"/],
    [[tree, penguins, { maxDepth: [1, 99] }], /maxDepth is 99/],
    [[tree, penguins, { maxDepth: 3 }], /as in \{ maxDepth: \[1, 2, 3\] \}/],
    [[tree, penguins, { maxDepth: [] }], /a list of values/],
    [[tree, penguins.train], /pass \{ train, test \}/],
    [[model, penguins], /DecisionTreeClassificationModel; .* not yet fitted/],
    [[tree, penguins, undefined, { metric: "f1" }], /no option "metric"/],
    [[tree, penguins, undefined, { signal: AbortSignal.abort() }], /aborted/],
  ];
  for (const [args, message] of CASES) {
    await assert.rejects(d.playground(...args), {
      name: "DendroError",
      message,
    });
  }
});

Deno.test("the still playground has no script, and users' text stays text", async () => {
  const odd = "</script><img src=x>";
  const rows = d.pl.DataFrame({ x: [1, 2, 3, 4], [odd]: [odd, odd, "b", "b"] });
  const figure = await d.playground(
    tree.copy({ labelCol: odd }),
    { train: rows, test: rows },
    { classWeight: [{ [odd]: 2 }, "balanced"] },
  );
  assert.doesNotMatch(await figure.toHtmlFragment(), /<\/?script|<img src=x/);
  assert.equal((await figure.toHtml()).split("</script>").length, 2);
});

Deno.test("the largest playground is a modest output", async () => {
  const figure = await d.playground(
    new d.DecisionTreeRegressor({ labelCol: "mpg" }),
    cars,
    {
      maxDepth: [0, 1, 2, 3, 4, 5, 6, 8, 12, 20],
      maxBins: [3, 4, 8, 32, 128],
      minInstancesPerNode: [1, 5, 10, 50],
    },
  );
  assert.ok(JSON.stringify(await figure.bundle()).length < 400_000);
});

Deno.test("scores are written to the places that the largest needs", () => {
  const CASES = [
    [0.95, 1, "0.950"],
    [2.5e-15, 8.1, "0.000"],
    [12.345, 27, "12.35"],
    [0.001234, 0.004, "0.001234"],
    [23456.7, 50_000, "23,457"],
    [0, 0, "0.000"],
  ];
  for (const [score, largest, text] of CASES) {
    assert.equal(scoreText(score, [0, largest]), text);
  }
});
