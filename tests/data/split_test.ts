import assert from "node:assert/strict";
import { Dataset, pl, readCsv } from "../../mod.ts";

const penguins = await readCsv("data/penguins.csv");

function valuesOf(parts, name) {
  return Promise.all(
    parts.map(async (part) => (await part.collect()).map((row) => row[name])),
  );
}

async function sortedRows(...parts) {
  const rows = await Promise.all(parts.map((part) => part.collect()));
  return rows.flat().map((row) => JSON.stringify(row)).sort();
}

const SPLITS = {
  stratified: (data, seed) =>
    data.randomSplit([3, 1], seed, { stratifyCol: "species" }),
  grouped: (data, seed) =>
    data.dropNulls("body_mass_g")
      .randomSplit([3, 1], seed, { groupCol: "body_mass_g" }),
  ordered: (data) => data.splitInOrder("year", [2, 1]),
};

for (const [name, split] of Object.entries(SPLITS)) {
  Deno.test(`a ${name} split keeps every row and column, whatever the rows' order`, async () => {
    const data = penguins.dropNulls(), parts = split(data, 1);
    assert.deepEqual(await sortedRows(...parts), await sortedRows(data));
    assert.deepEqual(await parts[0].schema(), await data.schema());
    const reversed = Dataset.fromRecords((await data.collect()).reverse());
    const test = await sortedRows(parts[1]);
    assert.deepEqual(await sortedRows(split(reversed, 1)[1]), test);
    if (name !== "ordered") {
      assert.notDeepEqual(await sortedRows(split(data, 2)[1]), test);
    }
    assert.equal(await split(data.randomSplit([0, 1])[0], 1)[0].count(), 0);
  });
}

Deno.test("a stratified part has its share of each class", async () => {
  const [, test] = await valuesOf(SPLITS.stratified(penguins, 7), "species");
  const count = (name) => test.filter((species) => species === name).length;
  // A quarter of 152, 68 and 124.
  assert.deepEqual(["Adelie", "Chinstrap", "Gentoo"].map(count), [38, 17, 31]);
});

Deno.test("grouped parts share no group, and come near their weights", async () => {
  const [train, test] = await valuesOf(
    SPLITS.grouped(penguins, 7),
    "body_mass_g",
  );
  assert.ok(new Set(train).isDisjointFrom(new Set(test)));
  assert.ok(Math.abs(test.length - 342 / 4) < 8, `${test.length}`);
});

Deno.test("ids that one double would stand for are different groups", async () => {
  const id = pl.Series("id", [`${2n ** 60n}`, `${2n ** 60n + 1n}`]).cast(
    pl.Int64,
  );
  const parts = Dataset.from(pl.DataFrame([id]))
    .randomSplit([1, 1], 1, { groupCol: "id" });
  assert.deepEqual(await Promise.all(parts.map((p) => p.count())), [1, 1]);
});

Deno.test("an ordered split cuts between two times", async () => {
  const days = [5, 1, 3, 3, 2, 4].map((day) =>
    new Date(Date.UTC(2024, 0, day))
  );
  const parts = Dataset.fromRecords(days.map((at) => ({ at })))
    .splitInOrder("at", [0.6, 0.4]);
  assert.deepEqual(
    (await valuesOf(parts, "at")).map((part) =>
      part.map((at) => at.getUTCDate())
    ),
    [[1, 3, 3, 2], [5, 4]],
  );
});

Deno.test("a split by a column refuses what it cannot go by", async () => {
  const random = (options) => penguins.randomSplit([1, 1], 1, options);
  const cases = [
    [() => random({ stratifyCol: "specis" }), /did you mean "species"/],
    [() => random({ stratify: "species" }), /did you mean "stratifyCol"/],
    [() => random({ groupCol: 3 }), /groupCol is 3; it must be a column name/],
    [() => random({ groupCol: "sex" }), /"sex" has no group in 11 rows/],
    [() => random({ groupCol: "a", stratifyCol: "b" }), /give only one/],
    [() => penguins.randomSplit([1, 1], {}), /any options after it/],
    [() => penguins.splitInOrder("island", [1, 1]), /holds text.*cast it/],
    [() => penguins.splitInOrder([1, 1]), /must be a column name/],
    [() => penguins.splitInOrder("year"), /by the weights undefined/],
  ];
  for (const [split, message] of cases) {
    await assert.rejects(async () => await split()[0].count(), message);
  }
});
