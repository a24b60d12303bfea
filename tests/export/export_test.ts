import assert from "node:assert/strict";
import * as dendro from "../../mod.ts";
import { refuses } from "../data/helpers.ts";
import {
  assertSqlAgrees,
  CASES,
  expressionsOf,
  suitsOneKindOfGap,
} from "./cases.ts";
import { inSqlite, moduleOf } from "./run.ts";
import { withNotices } from "../notices.ts";

const { pl, toJavaScript, toOnnx, toSql } = dendro;

const named = (name: string) => CASES.find((test) => test.name === name)!;

for (const test of CASES) {
  Deno.test(`SQLite agrees with ${test.name}`, () => {
    assertSqlAgrees(
      test,
      inSqlite(test, expressionsOf(test, "sqlite")),
      suitsOneKindOfGap,
    );
  });

  Deno.test(`JavaScript agrees with ${test.name}, bit for bit`, async () => {
    const { default: predict, probability, predictInterval } = await moduleOf(
      test.model,
    );
    test.rows.forEach((row, i) => {
      if (!test.answers[i]) {
        return assert.throws(() => predict(row), /does not take/);
      }
      const found = {
        prediction: predict(row),
        probability: probability?.(row),
        interval: predictInterval?.(row),
      };
      assert.deepEqual(found, test.answers[i], Deno.inspect(row));
    });
  });
}

Deno.test("the cases are as hard as their names say", () => {
  assert.equal(named("a tree of depth 30").model.depth, 30);
  const { featureImportances } =
    named("an AutoTree on the parts of dates").model;
  assert.equal(
    featureImportances.slice(2).filter((share) => share > 0).length,
    7,
  );
  const { answers } = named("a pipeline that refuses odd values");
  assert.ok(answers.includes(null) && answers.filter(Boolean).length > 300);
  const ties = named("a forest with many classes and ties").answers.filter(
    (answer) => {
      const [first, second] = answer!.probability!.toSorted((a, b) => b - a);
      return first === second;
    },
  );
  assert.ok(ties.length > 0);
});

Deno.test("a deep tree's CASEs do not nest deeply", async () => {
  const x = Array.from({ length: 40 }, (_, i) => i);
  for (const sign of [1, -1]) {
    const data = pl.DataFrame({
      x: x.map((i) => sign * i),
      label: x.map((i) => (-4) ** i),
    });
    const model = await new dendro.DecisionTreeRegressor({
      maxDepth: 30,
      maxBins: 64,
    }).fit(data);
    let depth = 0;
    for (const [word] of toSql(model).matchAll(/CASE|END/g)) {
      depth += word === "CASE" ? 1 : -1;
      assert.ok(depth <= 5);
    }
  }
});

Deno.test("a forest's prediction names each class's score at most twice", () => {
  const { model, labels } = named("a forest with many classes and ties");
  for (const dialect of ["sqlite", "postgresql", "duckdb", "spark"] as const) {
    const once = labels.map((probabilityOf) =>
      toSql(model, { dialect, probabilityOf })
    );
    assert.ok(toSql(model, { dialect }).length < 2.1 * once.join("").length);
  }
});

Deno.test("an ONNX file holds one number for each leaf that feeds one class", async () => {
  const [three, nine] = await Promise.all(
    ["a softmax link", "a softmax link with more classes than trees"]
      .map((name) => toOnnx(named(name).model)),
  );
  const numLeaves = named("a softmax link").model.totalNumNodes / 2;
  // Six more numbers in each leaf would take this many bytes.
  assert.ok(nine.length - three.length < 6 * 8 * numLeaves);
});

Deno.test("a threshold of -Infinity, which Spark can save, is kept", async () => {
  const model = await new dendro.DecisionTreeRegressor().fit(
    pl.DataFrame({ x: [-5, 5], label: [1, 2] }),
  );
  Object.assign(model.learned.ensemble.trees[0].split!, {
    threshold: -Infinity,
  });
  const rows = [-Infinity, -1e308, 7, Infinity].map((x) => ({ x }));
  const expected = [1, 2, 2, 2];
  assert.deepEqual(rows.map((await moduleOf(model)).default), expected);
  const columns = [{ name: "x", type: "double" }];
  assert.deepEqual(
    inSqlite({ columns, rows }, [toSql(model)]).flat(),
    expected,
  );
});

Deno.test("SQLite reports a missing column, and does not read its name as text", () => {
  const sql = toSql(named("a tree of depth 30").model);
  const table = { columns: [{ name: "y", type: "double" }], rows: [] };
  assert.throws(() => inSqlite(table, [sql]), /no such column: x/);
});

Deno.test("the module takes ISO text, sparse vectors and BigInts, as predict does", async () => {
  const { model, rows } = named("boosted regression");
  const { default: predict } = await moduleOf(model);
  for (const row of rows.slice(0, 50)) {
    const written = { ...JSON.parse(JSON.stringify(row)), n: BigInt(row.n) };
    assert.equal(predict(written), model.predict(row));
  }
  const forest = named("a voting forest").model;
  const features = { size: 4, indices: [0, 3], values: [300, 35] };
  assert.equal(
    (await moduleOf(forest)).default({ features }),
    forest.predict(features),
  );
});

Deno.test("the module refuses a record that it would misread", async () => {
  const { default: predict } = await moduleOf(
    named("a tree of depth 30").model,
  );
  assert.throws(() => predict({ X: 1 }), /the record has no "x"/);
  assert.throws(
    () => predict({ x: "1" }),
    /"x" is "1", but the model was fitted on numbers/,
  );
  const forest = await moduleOf(named("a voting forest").model);
  assert.throws(() => forest.default({ features: [1] }), /vectors of 4/);
});

Deno.test("the module cannot end a script element", () => {
  assert.doesNotMatch(
    toJavaScript(named("a tree with text classes").model),
    /<\/script/,
  );
});

Deno.test("what cannot be exported is refused", async () => {
  const { model } = named("a tree with text classes");
  const fit = (name: string) =>
    new dendro.DecisionTreeRegressor().fit(
      pl.DataFrame({ [name]: [1, 2], label: [1, 2] }),
    );
  await refuses(
    () => toSql(model, { dialect: "oracle" as never }),
    /must be one of "sqlite"/,
  );
  await refuses(
    () => toSql(model, { dialet: "spark" } as never),
    /did you mean "dialect"/,
  );
  await refuses(
    () => toSql(model, { probabilityOf: "Mars" }),
    /no class "Mars"; choose from/,
  );
  await refuses(() => toJavaScript(fit("x") as never), /await it first/);
  await refuses(
    async () => toSql(await fit("x"), { probabilityOf: 1 }),
    /it is a regressor/,
  );
  await refuses(
    async () => toSql(await fit("${x}"), { dialect: "spark" }),
    /variable/,
  );
  await refuses(
    async () => toOnnx(await fit("probability")),
    /no input can be called/,
  );
});

Deno.test("only very large SQL gets a notice, with its size and its database's limit", async () => {
  const x = Array.from({ length: 2000 }, (_, i) => i);
  const data = pl.DataFrame({ x, label: x.map(Math.sin) });
  const noticeFor = async (numTrees: number, dialect: dendro.SqlDialect) => {
    const forest = new dendro.RandomForestRegressor({
      numTrees,
      maxDepth: 20,
      maxBins: 512,
    });
    const model = await forest.fit(data);
    return await withNotices(() => Promise.resolve(toSql(model, { dialect })));
  };
  assert.equal((await noticeFor(2, "postgresql"))[1], "");
  const [sql, said] = await noticeFor(60, "postgresql");
  assert.ok(said.includes(`${(sql.length / 1e6).toFixed(1)} MB`));
  assert.match(said, /SET jit = off/);
});
