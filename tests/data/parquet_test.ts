import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import * as fc from "fast-check";
import pl from "nodejs-polars";
import { readParquet } from "../../lib/data/read/mod.ts";
import {
  metadataFromSpark,
  metadataToSpark,
} from "../../lib/data/spark_attributes.ts";
import {
  fixture,
  inFolder,
  refuses,
  SPARK,
  withFile,
  withServer,
  worksOrRefuses,
} from "./helpers.ts";

const [PART] = Deno.readDirSync(fixture("mixed")).filter(({ name }) =>
  name.endsWith(".parquet")
);
const MIXED = await Deno.readFile(
  `${fileURLToPath(fixture("mixed"))}/${PART.name}`,
);
const PET = { numCategories: 2, categories: ["cat", "dog"] };

Deno.test("readParquet() reads Spark's partitioned folder, with its attributes", async () => {
  const data = await readParquet(fixture("pets"));
  assert.deepEqual(await data.collect(), [
    {
      pet: "cat",
      kg: 4.5,
      petIndex: 0,
      features: [0, 4.5],
      year: 2023,
      shop: "a/b",
    },
    {
      pet: "cat",
      kg: 3,
      petIndex: 0,
      features: [0, 3],
      year: 2024,
      shop: null,
    },
    {
      pet: "dog",
      kg: 20,
      petIndex: 1,
      features: [1, 20],
      year: 2024,
      shop: "a/b",
    },
  ]);
  assert.deepEqual(await data.select("petIndex", "features").schema(), [
    { name: "petIndex", type: "double", attribute: PET },
    {
      name: "features",
      type: "vector",
      size: 2,
      slots: [{ name: "petIndex", ...PET }, { name: "kg" }],
    },
  ]);
});

Deno.test("readParquet() keeps each of Spark's vectors dense or sparse, from a URL too", () =>
  withServer({ "/a": MIXED }, async (origin) => {
    const rows =
      await (await readParquet(`${origin}/a`, { columns: ["id", "v"] }))
        .collect();
    assert.deepEqual(rows.slice(0, 2), [
      { id: 0, v: [0, 2, 0] },
      { id: 37, v: { size: 3, indices: [0, 2], values: [1, -1] } },
    ]);
  }));

Deno.test("attributes go back to the very JSON that Spark wrote", async () => {
  const data = await readParquet(fixture("pets"), {
    columns: ["petIndex", "features"],
  });
  for (const field of await data.schema()) {
    assert.deepEqual(metadataToSpark(field), SPARK.metadata[field.name]);
  }
});

Deno.test("metadataFromSpark() reads binary and unnamed categories, and skips nonsense", () => {
  const attrs = {
    binary: [{ idx: 2 }],
    nominal: [{ idx: 0, num_vals: 5 }, { idx: -1 }],
  };
  assert.deepEqual(metadataFromSpark({ ml_attr: { attrs } }), {
    slots: [{ numCategories: 5 }, {}, { numCategories: 2 }],
  });
  assert.deepEqual(
    metadataFromSpark({ ml_attr: { type: "numeric", name: "x" } }),
    {},
  );
  assert.throws(
    () =>
      metadataFromSpark({ ml_attr: { attrs: { numeric: [{ idx: 2e9 }] } } }),
    /over the limit/,
  );
});

Deno.test("readParquet() picks columns whose names look like patterns", () =>
  inFolder(async (folder) => {
    pl.DataFrame({ "ab": [1], "^a.*$": [2], "*": [3] }).writeParquet(
      `${folder}/[a]*`,
    );
    const data = await readParquet(`${folder}/[a]*`, {
      columns: ["*", "^a.*$"],
    });
    assert.deepEqual(await data.collect(), [{ "*": 3, "^a.*$": 2 }]);
  }));

Deno.test("readParquet() names what is wrong with a folder", () =>
  inFolder(async (folder) => {
    await refuses(() => readParquet(folder), /holds no data files/);
    pl.DataFrame({ x: [1] }).writeParquet(`${folder}/a`);
    await refuses(
      () => readParquet(folder, { columns: ["X"] }),
      /did you mean "x"/,
    );
    pl.DataFrame({ x: ["one"] }).writeParquet(`${folder}/b`);
    await refuses(
      () => readParquet(folder),
      /b": column "x" is str here but f64/,
    );
    pl.DataFrame({ x: [1], y: [2] }).writeParquet(`${folder}/b`);
    await refuses(() => readParquet(folder), /first file has "y"/);
    await Deno.mkdir(`${folder}/_delta_log`);
    await refuses(() => readParquet(folder), /Delta table/);
  }));

Deno.test("readParquet() refuses text and a file cut short", async () => {
  await refuses(() => withFile("a,b\n1,2", readParquet), /not Parquet/);
  await refuses(
    () => withFile(MIXED.subarray(0, -9), readParquet),
    /cut short/,
  );
});

Deno.test("readParquet() reads or refuses a file whose Spark schema is damaged", () => {
  const start = new TextDecoder("latin1").decode(MIXED).indexOf(
    '{"type":"struct"',
  );
  return fc.assert(
    fc.asyncProperty(
      fc.nat(600),
      fc.constantFrom(...'"{}[],:0x'),
      (at, character) =>
        worksOrRefuses(() =>
          withFile(MIXED.with(start + at, character.charCodeAt(0)), readParquet)
        ),
    ),
    { seed: 5, numRuns: 40 },
  );
});

Deno.test("readParquet() reads pandas' periods as the times at which they start", async () => {
  const data = await readParquet(fixture("periods.parquet"));
  for (const row of await data.collect()) {
    for (const name of Object.keys(row).filter((x) => !x.endsWith("start"))) {
      assert.deepEqual(row[name], row[`${name} start`], name);
    }
  }
  const types = (await data.select("M", "h").schema()).map(({ type }) => type);
  assert.deepEqual(types, ["date", "timestamp"]);
});

Deno.test("readParquet() reads INT96 times of any year, nested ones too", async () => {
  const data = await readParquet(fixture("int96.parquet"));
  assert.deepEqual(await data.columns(), ["until", "n", "visits"]);
  assert.deepEqual(await data.select("until").collect(), [
    { until: new Date("9999-12-31T23:59:59Z") },
    { until: null },
    { until: new Date("1600-01-01") },
  ]);
  const visits = (await data.plan.table()).column("visits", "test");
  assert.equal(visits.toTexts()[0], "[{9999-12-31 23:59:59}]");
});

Deno.test("readParquet() reads Arrow's own types as plain ones, or names the column", async () => {
  const file = fixture("arrow_types.parquet");
  await refuses(() => readParquet(file), /column "huge" .* option columns/);
  const data = await readParquet(file, { columns: ["india", "wait", "flag"] });
  assert.deepEqual(await data.drop("wait").collect(), [
    { india: new Date("2024-05-01T10:00+05:30"), flag: 1 },
  ]);
  assert.equal((await data.schema())[1].type, "other");
});
