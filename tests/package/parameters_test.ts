import assert from "node:assert/strict";
import * as dendro from "../../mod.ts";
import { PAGE, parametersPage } from "../../scripts/document_params.ts";
import {
  commentedStages,
  MEANINGS_MODULE,
  meaningsModule,
} from "../../scripts/param_comments.ts";

const commented = await commentedStages();
const page = await Deno.readTextFile(PAGE);

Deno.test("docs/parameters.md is current", async () => {
  assert.ok(page === await parametersPage(commented), "run `deno task docs`");
});

Deno.test("the meanings that explainParams() reads are current", async () => {
  const text = await Deno.readTextFile(MEANINGS_MODULE);
  assert.ok(text === await meaningsModule(commented), "run `deno task docs`");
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
