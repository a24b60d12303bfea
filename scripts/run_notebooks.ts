/**
 * Runs the notebooks, and saves them with their outputs. One with an error, a failed drawing
 * or a path of this machine is left as it was.
 *
 * `deno task notebooks [name…]`, where any part of a name will do, such as `04` or `churn`.
 */

import { basename } from "node:path";
import { allNotebooks, faultsOf, formatted, runNotebook } from "./notebooks.ts";

function notebooksNamed(part: string): string[] {
  const all = allNotebooks();
  const found = all.filter((path) => basename(path).includes(basename(part)));
  if (found.length > 0) return found;
  const names = all.map((path) => basename(path)).join(", ");
  console.error(`Cannot find the notebook "${part}"; choose from ${names}`);
  Deno.exit(1);
}

const paths = Deno.args.length > 0
  ? new Set(Deno.args.flatMap(notebooksNamed))
  : allNotebooks();

for (const path of paths) {
  const text = await runNotebook(path);
  const faults = faultsOf(JSON.parse(text));
  if (faults.length > 0) {
    console.error(`${basename(path)} is not saved:\n  ${faults.join("\n  ")}`);
    Deno.exitCode = 1;
    continue;
  }
  await Deno.writeTextFile(path, formatted(text));
  console.log(`${basename(path)} is saved`);
}
