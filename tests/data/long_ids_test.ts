import assert from "node:assert/strict";
import { Dataset, readCsv, readJson } from "../../mod.ts";
import { withFile } from "./helpers.ts";

const arff = (type) => (ids) =>
  withFile(
    `@relation r\n@attribute id ${type}\n@data\n${ids.join("\n")}`,
    readCsv,
  );

const SOURCES = {
  "CSV": (ids) => withFile(`id\n${ids.join("\n")}`, readCsv),
  "quoted CSV": (ids) => withFile(`id;x\n"${ids.join('";0,5\n"')}";1`, readCsv),
  "spaced columns": (ids) => withFile(`id x\n${ids.join(" 1.5\n")} 2`, readCsv),
  "ARFF's integer": arff("integer"),
  "ARFF's numeric": arff("numeric"),
  "JSON": (ids) =>
    withFile(ids.map((id) => `{"id": ${id}}\n`).join(""), readJson),
  "text records": (ids) => Dataset.fromRecords(ids.map((id) => ({ id }))),
};

const IDS = {
  integer: [
    "1234567890123456789",
    "1234567890123456788",
    "-9223372036854775807",
    "7",
  ],
  string: ["9999999999999999999", "9223372036854775808", "7"],
};

for (const [source, read] of Object.entries(SOURCES)) {
  Deno.test(`19-digit ids keep every digit in ${source}`, async () => {
    for (const [type, ids] of Object.entries(IDS)) {
      const column = (await (await read(ids)).plan.table()).column(
        "id",
        "test",
      );
      assert.deepEqual([column.type, column.toTexts()], [type, ids]);
    }
  });
}

Deno.test("a long id as nullValue matches no other id", async () => {
  const [id, other] = IDS.integer;
  const data = Dataset.fromRecords([{ id }, { id: other }], { nullValue: id });
  assert.equal(await data.dropNulls().count(), 1);
});
