/** Writes peers.json: `deno run -A --no-check tests/auto/record_peers.ts`. */

import { join } from "node:path";
import { run } from "../../scripts/project.ts";
import { python } from "../../scripts/python.ts";
import { inFolder } from "../data/helpers.ts";
import { boostingRows, LOSSES, pruningRows } from "./peer_tables.ts";

await inFolder(async (folder) => {
  const boosting = Object.fromEntries(
    LOSSES.map((loss) => [loss, boostingRows(loss)]),
  );
  const tables = join(folder, "tables.json"),
    recording = join(import.meta.dirname, "peers.json");
  await Deno.writeTextFile(
    tables,
    JSON.stringify({ boosting, pruning: pruningRows() }),
  );
  await run(await python("bench"), [
    join(import.meta.dirname, "record_peers.py"),
    tables,
    recording,
  ]);
  await run(Deno.execPath(), ["fmt", "--quiet", recording]);
});
