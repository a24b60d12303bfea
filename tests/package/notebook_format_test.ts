import assert from "node:assert/strict";
import { basename } from "node:path";
import { allNotebooks, formatted } from "../../scripts/notebooks.ts";

for (const path of allNotebooks()) {
  Deno.test(`${basename(path)} is formatted`, () => {
    const text = Deno.readTextFileSync(path);
    assert.ok(formatted(text) === text, "run `deno task notebooks`");
  });
}

Deno.test("a notebook's untidy code would be noticed", () => {
  const tidy = Deno.readTextFileSync(allNotebooks()[0]);
  const untidy = tidy.replace('"await report(', '"await   report(');
  assert.ok(untidy !== tidy && formatted(untidy) === tidy);
});
