import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  Dataset,
  DecisionTreeClassifier,
  desc,
  pl,
  sql,
  StringIndexer,
  VectorAssembler,
} from "../../mod.ts";
import {
  checkAggregates,
  checkDifferent,
  checkRefused,
  checkSame,
  TABLE,
} from "./expressions.ts";
import { refuses } from "./helpers.ts";

const valuesOf = async (data: Dataset, name: string) =>
  (await data.collect()).map((row) => row[name]);

Deno.test("expressions give Spark's values", () => checkSame(TABLE));
Deno.test("aggregates give Spark's values", () => checkAggregates(TABLE));
Deno.test("expressions differ from Spark's as the docs say", () =>
  checkDifferent(TABLE, "here"));
Deno.test("a bad expression is quoted, with its fix", () =>
  checkRefused(TABLE));

Deno.test("any text is a value through the sql tag, and any text names a column", async () => {
  const text = fc.string({
    unit: fc.constantFrom(..."'\"`\\;-/*$^.{}()% \n\0aA\ufffc😀"),
  });
  await fc.assert(
    fc.asyncProperty(text, text, async (name, value) => {
      const data = Dataset.fromRecords([{ [name]: value, n: 1 }, {
        [name]: `${value}x`,
        n: 2,
      }])
        .withColumn("copy", `concat(\`${name.replaceAll("`", "``")}\`)`);
      assert.deepEqual(await valuesOf(data.filter(sql`copy = ${value}`), "n"), [
        1,
      ]);
    }),
    { seed: 1, numRuns: 100 },
  );
});

Deno.test("a list may be long, and is read when the tag is", async () => {
  const ids = Array.from({ length: 20_000 }, (_, i) => 2 * i);
  const even = TABLE.filter(sql`id IN ${ids}`);
  ids.length = 0;
  assert.deepEqual(await valuesOf(even, "id"), [2, 4]);
});

Deno.test("filter() drops the rows whose condition is null", async () => {
  assert.deepEqual(await valuesOf(TABLE.filter("i <> 7"), "id"), [2, 4]);
  assert.equal(await TABLE.filter("true").count(), 4);
});

Deno.test("withColumn() replaces a column where it stands", async () => {
  const data = TABLE.select("id", "b").withColumn("id", "id * 2").withColumn(
    "one",
    "1",
  ).limit(1);
  assert.equal(
    JSON.stringify(await data.collect()),
    '[{"id":2,"b":true,"one":1}]',
  );
});

Deno.test("groupBy() keeps null apart from NaN, and orders the groups", async () => {
  const data = Dataset.from(
    pl.DataFrame({ x: [NaN, 0, null, -0, NaN], k: ["b", "b", "b", "b", "a"] }),
  );
  assert.deepEqual(await data.groupBy("k", "x").count().collect(), [
    { k: "a", x: NaN, count: 1 },
    { k: "b", x: null, count: 1 },
    { k: "b", x: 0, count: 2 },
    { k: "b", x: NaN, count: 1 },
  ]);
  assert.deepEqual(await data.groupBy().count().collect(), [{ count: 5 }]);
});

Deno.test("orderBy() puts null below all values and NaN above, and keeps ties in order", async () => {
  for (
    const [columns, ids] of [
      [["x"], [3, 4, 1, 2]],
      [[desc("x")], [2, 1, 4, 3]],
      [[desc("b")], [1, 4, 2, 3]],
      [[desc("year"), "s"], [3, 4, 1, 2]],
      [[desc("t")], [4, 1, 2, 3]],
    ]
  ) assert.deepEqual(await valuesOf(TABLE.orderBy(...columns), "id"), ids);
});

Deno.test("sample() keeps about its share of the rows, in order, by the seed", async () => {
  const data = Dataset.from(pl.DataFrame({ id: [...Array(4000).keys()] }));
  const [a, again, b] = await Promise.all(
    [1, 1, 2].map((seed) => valuesOf(data.sample(0.25, seed), "id")),
  );
  assert.ok(Math.abs(a.length - 1000) < 100);
  assert.deepEqual(again, a.toSorted((x, y) => x - y));
  assert.notDeepEqual(b, a);
  assert.deepEqual(
    [await data.sample(0).count(), await data.sample(1).count()],
    [0, 4000],
  );
});

Deno.test("fillNull() fills null and NaN, and widens a type only if it must", async () => {
  const [day, time] = [new Date("2000-01-01"), new Date(1500)];
  for (
    const [name, value, type, expected] of [
      ["x", 9, "double", [2.5, 9, 9, -0.5]],
      ["i", 1000, "integer", [7, -7, 1000, 0]],
      ["i", 0.5, "double", [7, -7, 0.5, 0]],
      ["s", "?", "string", ["Ab", "it's", "?", " é😀 "]],
      ["b", false, "boolean", [true, false, false, true]],
      ["date", day, "date"],
      ["date", time, "timestamp"],
      ["t", day, "timestamp"],
    ]
  ) {
    const filled = TABLE.fillNull({ [name]: value }).select(name);
    assert.equal((await filled.schema())[0].type, type);
    const values = await valuesOf(filled, name);
    assert.deepEqual(expected ? values : values[2], expected ?? value);
  }
  const blank = Dataset.fromRecords([{ note: null }]).fillNull({
    note: "none",
  });
  assert.deepEqual(await blank.collect(), [{ note: "none" }]);
});

Deno.test("union() matches columns by name, and finds a type for both", async () => {
  const sparse = { size: 2, indices: [1], values: [9] };
  const first = Dataset.fromRecords([{ n: 1, note: null, v: [0, 2] }]);
  const second = Dataset.fromRecords([{ v: sparse, note: "a", n: 0.5 }]);
  assert.deepEqual(
    await first.union(second).union(await first.toPolars()).collect(),
    [
      { n: 1, note: null, v: [0, 2] },
      { n: 0.5, note: "a", v: sparse },
      { n: 1, note: null, v: [0, 2] },
    ],
  );
  const rows = await TABLE.collect();
  assert.deepEqual(await TABLE.union(TABLE).collect(), [...rows, ...rows]);
});

const PETS = Dataset.fromRecords(
  [["cat", 4], ["dog", 20], ["dog", 30], ["eel", 1]].map(([pet, kg]) => ({
    pet,
    kg,
  })),
);
const index = async (data: Dataset) =>
  (await new StringIndexer({ inputCol: "pet", outputCol: "kind" }).fit(data))
    .transform(data);
const assembled = new VectorAssembler({
  inputCols: ["kind", "kg"],
  outputCol: "features",
}).transform(await index(PETS));
const scored =
  (await new DecisionTreeClassifier({ labelCol: "pet" }).fit(assembled))
    .transform(assembled);

Deno.test("categories, slots and classes are kept by every verb, with or without rows", async () => {
  const schema = await scored.schema();
  assert.deepEqual(schema[2].attribute.categories, ["dog", "cat", "eel"]);
  for (const data of [scored, scored.filter("kg < 0")]) {
    for (
      const result of [
        data.filter("kg > 3"),
        data.withColumn("one", "1").drop("one"),
        data.orderBy(desc("kind")),
        data.limit(0),
        data.sample(0.5),
        data.fillNull({ kind: 0 }),
        data.union(scored),
      ]
    ) assert.deepEqual(await result.schema(), schema);
    assert.deepEqual(
      (await data.groupBy("kind").count().schema())[0],
      schema[2],
    );
    assert.deepEqual(
      (await data.withColumn("copy", "features").schema()).at(-1),
      { ...schema[3], name: "copy" },
    );
  }
  const [shifted] = await scored.withColumn("kind", "kind + 1").select("kind")
    .schema();
  assert.deepEqual(shifted, { name: "kind", type: "double" });
});

Deno.test("an entry of a vector is found by its class or its slot's name", async () => {
  const dogs = scored.filter(
    sql`probability[${"dog"}] > 0.5 AND features['kg'] > 25`,
  );
  assert.deepEqual(await valuesOf(dogs, "kg"), [30]);
});

Deno.test("the verbs refuse what they cannot do, with the fix", async () => {
  const indexed = await index(PETS), other = await index(PETS.limit(2));
  for (
    const [make, message] of [
      [
        () => PETS.filter((row) => row.kg > 1),
        /filter by a function; give SQL text/,
      ],
      [
        () => PETS.withColumn("one", 1),
        /compute column "one" as 1; give SQL text/,
      ],
      [() => PETS.withColumn(undefined, "1"), /it must be a column name/],
      [() => PETS.filter(sql("kg > 1")), /sql\(\) as a function/],
      [
        () => PETS.groupBy("pet").agg("avg(kg)"),
        /as in \{ mean: "avg\(price\)" \}/,
      ],
      [() => PETS.groupBy("pet").agg({ kg: "avg" }), /no column "avg"/],
      [
        () => PETS.groupBy("pet").agg({ pet: "count(*)" }),
        /grouped by a column of that name/,
      ],
      [
        () => PETS.groupBy().agg({ most: "max(kg)", all: "kg" }),
        /"all" as "kg": it has a value for each row/,
      ],
      [() => PETS.groupBy("pets").count(), /did you mean "pet"/],
      [() => PETS.orderBy("kg DESC"), /give desc\("kg"\)/],
      [() => PETS.orderBy("kg", { ascending: false }), /or desc\(name\)/],
      [() => scored.orderBy("probability"), /holds vectors/],
      [() => PETS.limit(-1), /whole number from 0 up/],
      [() => PETS.sample(100), /use limit\(\)/],
      [() => PETS.sample(0.5, 0.5), /seed 0.5/],
      [() => PETS.fillNull(0), /for each column/],
      [
        () => PETS.fillNull({ kg: "0" }),
        /column "kg" holds numbers; give a value of that type/,
      ],
      [() => indexed.fillNull({ kind: 3 }), /categories, from 0 to 2/],
      [
        () => PETS.union(indexed.drop("kg")),
        /only the first table has "kg", and only the second table has "kind"/,
      ],
      [
        () => PETS.union(PETS.withColumn("kg", "pet")),
        /"kg" holds numbers in the first table, and text in the second/,
      ],
      [() => indexed.union(other), /column "kind" has different categories/],
    ]
  ) await refuses(() => make().count(), message);
});
