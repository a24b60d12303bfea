/**
 * Adds a set of saved models to tests/storage/fixtures, with what real Spark predicts from them:
 * `deno run -A --no-check tests/storage/freeze_models.ts format_2`.
 * Run it when the format changes, and leave the older sets as they
 * are, since every later Dendro must load them. It needs Java 17.
 */

import { cpSync, existsSync } from "node:fs";
import { basename, join } from "node:path";
import { askSpark, saveAll, scoresOf } from "./spark.ts";
import { DENDRO_ONLY, LOADABLE, PORTABLE } from "./stages.ts";
import { SCORING_ROWS } from "./table.ts";
import { projectPath, run } from "../../scripts/project.ts";

const [name = ""] = Deno.args;
const home = projectPath("tests", "storage", "fixtures", name);
if (!name || existsSync(home)) {
  throw new Error("Cannot freeze the models: give a name that no set has yet");
}

const scratch = await Deno.makeTempDir();
try {
  await saveAll(PORTABLE, join(scratch, "portable"));
  await saveAll(LOADABLE, join(scratch, "loadable"));
  const answers = await askSpark("spark", scratch);
  // Spark's own are kept as a cloud store would keep them, without markers and checksums.
  const filter = (path: string): boolean =>
    !path.startsWith(join(scratch, "spark")) || !/^[._]/.test(basename(path));
  for (const group of Object.keys(answers)) {
    cpSync(join(scratch, group), join(home, group), {
      recursive: true,
      filter,
    });
  }
  // Spark cannot score these, so the answers are those of the models before they were saved.
  const dendroOnly = {};
  for (const [name, make] of Object.entries(DENDRO_ONLY)) {
    const stage = await make();
    await stage.save(join(home, "dendroOnly", name));
    dendroOnly[name] = stage.transform
      ? await scoresOf(stage, SCORING_ROWS)
      : { uid: stage.uid };
  }
  const frozen = JSON.stringify({ rows: SCORING_ROWS, ...answers, dendroOnly });
  await Deno.writeTextFile(join(home, "answers.json"), frozen);
  await run(Deno.execPath(), ["fmt", "--quiet", home]);
} finally {
  await Deno.remove(scratch, { recursive: true });
}
