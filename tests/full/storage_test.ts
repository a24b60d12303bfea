import assert from "node:assert/strict";
import { join } from "node:path";
import { load } from "../../lib/load.ts";
import { capturing, inFolder } from "../data/helpers.ts";
import { askSpark, assertScores, saveAll, scoresOf } from "../storage/spark.ts";
import { LOADABLE, PORTABLE } from "../storage/stages.ts";
import { SCORING_ROWS } from "../storage/table.ts";

for (const [version, group] of [["4.3", "spark"], ["3.5", "spark35"]]) {
  Deno.test(`models go to Spark ${version} and come from it`, (t) =>
    inFolder(async (folder) => {
      await saveAll(PORTABLE, join(folder, "portable"));
      await saveAll(LOADABLE, join(folder, "loadable"));
      const answers = await askSpark(group, folder);

      for (const [name, make] of Object.entries(PORTABLE)) {
        await t.step(
          `Spark predicts the same from Dendro's ${name}`,
          async () => {
            assertScores(
              await scoresOf(await make(), SCORING_ROWS),
              answers.portable[name],
            );
          },
        );
      }
      for (const name of Object.keys(LOADABLE)) {
        await t.step(`Spark loads Dendro's ${name}`, async () => {
          const { uid } = await load(join(folder, "loadable", name));
          assert.deepEqual(answers.loadable[name], { uid });
        });
      }
      for (const [name, expected] of Object.entries(answers.spark)) {
        await t.step(
          `Dendro predicts the same from Spark's ${name}`,
          async () => {
            const { result, lines } = await capturing(
              "warn",
              () => load(join(folder, "spark", name)),
            );
            assertScores(await scoresOf(result, SCORING_ROWS), expected);
            assert.deepEqual(lines, []);
          },
        );
      }
    }));
}
