import assert from "node:assert/strict";

Deno.test("the docs show the example script as it is", async () => {
  const [docs, script] = await Promise.all(
    ["docs/data.md", "tests/jsr/std_csv_example.ts"]
      .map((path) =>
        Deno.readTextFile(new URL(`../../${path}`, import.meta.url))
      ),
  );
  assert.ok(docs.includes(script));
});
