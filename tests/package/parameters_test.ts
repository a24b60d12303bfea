import assert from "node:assert/strict";
import * as dendro from "../../mod.ts";
import { PAGE, parametersPage } from "../../scripts/document_params.ts";

const page = await Deno.readTextFile(PAGE);

Deno.test("docs/parameters.md is current", async () => {
  assert.ok(page === await parametersPage(), "run `deno task docs`");
});

Deno.test("docs/parameters.md leaves out no stage and no parameter", () => {
  const stages = Object.values(dendro).filter((value) => value.spec);
  assert.ok(stages.includes(dendro.GBTClassifier));
  const words = stages.flatMap(({ name, spec }) => [
    ...name.endsWith("Model") ? [] : [name],
    ...Object.keys(spec.params).map((param) => `| \`${param}\``),
  ]);
  assert.deepEqual(words.filter((word) => !page.includes(word)), []);
});
