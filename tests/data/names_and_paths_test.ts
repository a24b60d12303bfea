import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import * as dendro from "../../mod.ts";
import { inFolder, refuses } from "./helpers.ts";

const NAMES = ["", "constructor", "__proto__", "size", "indices", "values"];

for (const name of NAMES) {
  Deno.test(`the verbs, writers and readers take a column named "${name}"`, () =>
    inFolder(async (folder) => {
      const column = `\`${name}\``;
      const records = [2.5, null, 9].map((x) => ({ [name]: x, kind: "a" }));
      await Deno.writeTextFile(`${folder}/in`, JSON.stringify(records));
      const data = await dendro.readJson(`${folder}/in`);
      const shaped = data.union(data).fillNull({ [name]: 0.5 })
        .filter(`${column} < 5`).withColumn(name, `${column} * 3`)
        .groupBy(name).agg({ sum: `sum(${column})` })
        .orderBy(dendro.desc(name)).limit(1);
      const rowsOf = async (data) => (await data.collect()).map(Object.entries);
      const expected = (name) => [[[name, 7.5], ["sum", 15]]];

      await dendro.writeParquet(shaped, `${folder}/out`);
      assert.deepEqual(
        await rowsOf(await dendro.readParquet(`${folder}/out`)),
        expected(name),
      );
      await dendro.writeCsv(shaped, `${folder}/out`);
      assert.deepEqual(
        await rowsOf(await dendro.readCsv(`${folder}/out`)),
        expected(name || "_c0"),
      );
    }));
}

for (const format of ["Csv", "Parquet", "Libsvm"]) {
  Deno.test(`write${format}() and read${format}() take every form of a path`, () =>
    inFolder(async (folder) => {
      const path = `${folder}/new folder/a b`, url = pathToFileURL(path);
      // Spark and Java write a file's URL with one slash.
      const forms = [url, url.href, url.href.replace("///", "/")];
      for (const [label, form] of forms.entries()) {
        const data = dendro.Dataset.fromRecords([{ label, features: [1] }]);
        await dendro[`write${format}`](data, form);
        for (const source of [path, form]) {
          const [row] = await (await dendro[`read${format}`](source)).collect();
          assert.equal(row.label, label);
        }
      }
    }));
}

Deno.test("writeCsv() refuses a name that promises another format", () =>
  inFolder((folder) =>
    refuses(
      () =>
        dendro.writeCsv(
          dendro.Dataset.fromRecords([{ x: 1 }]),
          `${folder}/a.xlsx`,
        ),
      /must not be named \.xlsx/,
    )
  ));
