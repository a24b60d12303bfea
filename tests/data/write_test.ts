import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  Dataset,
  DecisionTreeClassifier,
  pl,
  readCsv,
  readLibsvm,
  readParquet,
  StringIndexer,
  VectorAssembler,
  writeCsv,
  writeParquet,
} from "../../mod.ts";
import { projectPath } from "../../scripts/project.ts";
import { TABLE } from "./expressions.ts";
import { inFolder, refuses } from "./helpers.ts";

const textOf = (data, options?) =>
  inFolder(async (folder) => {
    await writeCsv(data, `${folder}/a.csv`, options);
    return new TextDecoder("utf-8", { ignoreBOM: true }).decode(
      await Deno.readFile(`${folder}/a.csv`),
    );
  });

async function assertSame(actual: Dataset, expected: Dataset) {
  assert.deepEqual(await actual.schema(), await expected.schema());
  assert.deepEqual(await actual.collect(), await expected.collect());
}

const assertCsvReadsBack = (data: Dataset, name = "a.csv", options = {}) =>
  inFolder(async (folder) => {
    await writeCsv(data, `${folder}/${name}`, options);
    await assertSame(await readCsv(`${folder}/${name}`), data);
  });

const penguins = await readCsv(projectPath("data", "penguins.csv"));
const indexed =
  (await new StringIndexer({ inputCol: "island", outputCol: "place" }).fit(
    penguins,
  ))
    .transform(penguins.dropNulls());
const assembled = new VectorAssembler({
  inputCols: ["place", "year"],
  outputCol: "features",
}).transform(indexed);
const scored =
  (await new DecisionTreeClassifier({ labelCol: "species" }).fit(assembled))
    .transform(assembled);

Deno.test("a CSV file reads back the same, in each of its forms", async () => {
  await assertCsvReadsBack(penguins);
  await assertCsvReadsBack(penguins, "a.tsv.gz");
  await assertCsvReadsBack(penguins, "a.csv", {
    sep: ";",
    decimal: ",",
    bom: true,
  });
  await assertCsvReadsBack(
    TABLE.drop("v", "x", "s").withColumn("far", "7 / i"),
  );
});

Deno.test("any numbers, times and words read back from a CSV file", async () => {
  const orNull = (values) => fc.option(values, { freq: 4 });
  const word = fc.string({ unit: fc.constantFrom(...`ab ,;|"'\\#\n\té😀`) })
    .map((text) => `a${text}z`);
  const row = fc.record({
    number: orNull(fc.double({ noNaN: true })),
    word: orNull(word),
    time: orNull(
      fc.date({
        min: new Date("1000-01-01"),
        max: new Date("9999-01-01"),
        noInvalidDate: true,
      }),
    ),
  }, { noNullPrototype: true });
  const full = { number: 0.5, word: "a", time: new Date(1) };
  await fc.assert(
    fc.asyncProperty(
      fc.array(row),
      fc.subarray(Object.keys(full), { minLength: 1 }),
      (rows, names) =>
        assertCsvReadsBack(
          Dataset.fromRecords([...rows, full]).select(...names),
        ),
    ),
    { seed: 1, numRuns: 100 },
  );
});

Deno.test("writeCsv() keeps every digit, and rows of nothing but nulls", async () => {
  const data = Dataset.from(
    pl.DataFrame({ id: [2n ** 63n - 1n, null], x: [0.1 + 0.2, null] }),
  );
  assert.equal(
    await textOf(data),
    'id,x\n9223372036854775807,0.30000000000000004\n"",\n',
  );
  assert.equal(await textOf(data.limit(0), { bom: true }), "\ufeffid,x\n");
  assert.equal(
    await textOf(data.select("x").limit(1), { header: false }),
    "0.30000000000000004\n",
  );
});

Deno.test("writeCsv() gives each class and each slot a column", async () => {
  const [header, first] =
    (await textOf(scored.select("features", "probability", "prediction")))
      .split("\n");
  assert.equal(
    header,
    "features_place,features_year,probability_Adelie,probability_Gentoo,probability_Chinstrap,prediction",
  );
  // Only Adelies live on Torgersen, the rarest island.
  assert.equal(first, "2.0,2007.0,1.0,0.0,0.0,Adelie");
});

Deno.test("writeCsv() keeps formulas as text, unless told not to", async () => {
  const formulas = ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\t1", "＝1"],
    plain = ["-5", "-1.5e3", "-", "a=1"];
  const data = pl.DataFrame({ "=name": [...formulas, ...plain] });
  assert.deepEqual((await textOf(data)).split("\n"), [
    ...["=name", ...formulas].map((text) => `"'${text}"`),
    ...plain,
    "",
  ]);
  assert.match(
    await textOf(data, { escapeFormulas: false }),
    /^=name\n=1\+1\n\+A1\n/,
  );
});

Deno.test("a Parquet file reads back with its types, vectors, categories and classes", () =>
  inFolder(async (folder) => {
    const sparse = await readLibsvm(
      projectPath("data", "sample_libsvm_data.txt"),
    );
    const nested = Dataset.from(
      pl.DataFrame({ "": ["ARROW:schema"], tags: [["a", "b"]] }),
    );
    for (const data of [TABLE, scored, sparse, nested, penguins.limit(0)]) {
      await writeParquet(data, `${folder}/a.parquet`);
      await assertSame(await readParquet(`${folder}/a.parquet`), data);
    }
  }));

Deno.test("what cannot be written is refused, and the old file stays", () =>
  inFolder(async (folder) => {
    const path = `${folder}/old`;
    await Deno.writeTextFile(path, "old");
    for (
      const [write, message] of [
        [
          () => writeCsv(pl.DataFrame({ tags: [["a"]] }), path),
          /column "tags" holds nested.*writeParquet/,
        ],
        [
          () => writeCsv(TABLE.withColumn("v_1", "1"), path),
          /would both be named "v_1"/,
        ],
        [() => writeCsv(TABLE, path, { decimal: "," }), /pass \{ sep: ";" \}/],
        [
          () => writeCsv(TABLE, path, { seperator: ";" }),
          /no option "seperator"/,
        ],
        [() => writeCsv(TABLE.filter("nosuch"), path), /no column "nosuch"/],
        [() => writeParquet(TABLE.select(), path), /no columns/],
        [() => writeParquet(TABLE, "s3://bucket/a"), /not on this machine/],
      ]
    ) await refuses(write, message);
    assert.equal(await Deno.readTextFile(path), "old");
  }));
