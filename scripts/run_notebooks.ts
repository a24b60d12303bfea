/**
 * Runs the notebooks whose paths are given, or all, and saves them with their outputs.
 * One with an error, a failed drawing or a path of this machine is left as it was.
 */

import { basename } from "node:path";
import { allNotebooks, faultsOf, runNotebook } from "./notebooks.ts";
import { run } from "./project.ts";

for (const path of Deno.args.length > 0 ? Deno.args : allNotebooks()) {
  const text = await runNotebook(path);
  const faults = faultsOf(JSON.parse(text));
  if (faults.length > 0) {
    console.error(`${basename(path)} is not saved:\n  ${faults.join("\n  ")}`);
    Deno.exitCode = 1;
    continue;
  }
  await Deno.writeTextFile(path, text);
  await run(Deno.execPath(), ["fmt", "--quiet", path]);
  console.log(`${basename(path)} is saved`);
}
