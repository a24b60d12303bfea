/**
 * The benchmark: `deno task bench [part…] [--spark]`. A part is a job's id from jobs.ts, or
 * `threads`, `scaling`, `chores`, `shap` or `pictures`. With none, it runs them all.
 * Close other programs first.
 */

import { cpus } from "node:os";
import { suggest } from "../lib/common/error.ts";
import { chores } from "./chores.ts";
import { JOBS } from "./jobs.ts";
import { pictures } from "./pictures.ts";
import { race, THREADS } from "./races.ts";
import { scaling, threading } from "./scaling.ts";
import { shap } from "./shap.ts";

const OTHER_PARTS = {
  threads: threading,
  scaling,
  chores,
  shap,
  pictures,
};
const ALL = [...JOBS.map(({ id }) => id), ...Object.keys(OTHER_PARTS)];

const asked = Deno.args.filter((arg) => arg !== "--spark");
const unknown = asked.find((part) => !ALL.includes(part));
if (unknown) {
  console.error(`There is no part "${unknown}"; ${suggest(unknown, ALL)}`);
  Deno.exit(2);
}
const parts = asked.length > 0 ? asked : ALL;

console.log(
  `${cpus()[0].model}, ${THREADS} threads, Deno ${Deno.version.deno}\n`,
);
const jobs = JOBS.filter(({ id }) => parts.includes(id));
if (jobs.length > 0) await race(jobs, Deno.args.includes("--spark"));
for (const [name, run] of Object.entries(OTHER_PARTS)) {
  if (!parts.includes(name)) continue;
  console.log();
  await run();
}
