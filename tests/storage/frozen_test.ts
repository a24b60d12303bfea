// Folders that were saved once, by Dendro and by Spark, and must load for ever.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { load } from "../../mod.ts";
import { assertScores, scoresOf } from "./spark.ts";

const FIXTURES = `${import.meta.dirname}/fixtures`;

for (const set of readdirSync(FIXTURES)) {
  const { rows, portable, spark, loadable, dendroOnly = {} } = JSON.parse(
    readFileSync(`${FIXTURES}/${set}/answers.json`, "utf8"),
  );

  for (const [group, answers] of Object.entries({ portable, spark })) {
    for (const [name, expected] of Object.entries(answers)) {
      Deno.test(`${set}/${group}/${name} predicts what Spark did from it`, async () => {
        const model = await load(`${FIXTURES}/${set}/${group}/${name}`);
        assertScores(await scoresOf(model, rows), expected);
      });
    }
  }

  for (const [name, expected] of Object.entries(dendroOnly)) {
    Deno.test(`${set}/dendroOnly/${name} is what it was when it was saved`, async () => {
      const stage = await load(`${FIXTURES}/${set}/dendroOnly/${name}`);
      if (expected.uid) assert.equal(stage.uid, expected.uid);
      else assertScores(await scoresOf(stage, rows), expected);
    });
  }

  for (const [name, { uid }] of Object.entries(loadable)) {
    Deno.test(`${set}/loadable/${name} loads`, async () => {
      assert.equal(
        (await load(`${FIXTURES}/${set}/loadable/${name}`)).uid,
        uid,
      );
    });
  }

  Deno.test(`${set}'s tree on plain columns predicts what Spark did from its pipeline`, async () => {
    const name = set === "format_1" ? "short_way_tree" : "plain_columns_tree";
    const model = await load(`${FIXTURES}/${set}/loadable/${name}`);
    assertScores(
      { ...await scoresOf(model, rows), trees: undefined },
      portable.raw_table_tree,
    );
  });
}
