/**
 * The benchmark: `deno task bench [part…] [--spark]`. A part is a job's id from jobs.ts, or
 * `threads`, `scaling`, `chores` or `shap`. With none, it runs them all. Close other programs
 * first: the peers' threads wait for each other, and suffer more than ours on a busy machine.
 */

import { cpus } from "node:os";
import { suggest } from "../lib/common/error.ts";
import { chores } from "./chores.ts";
import { JOBS } from "./jobs.ts";
import { race, THREADS } from "./races.ts";
import { scaling, threading } from "./scaling.ts";

const OTHER_PARTS = {
  threads: threading,
  scaling,
  chores,
  shap: () => import("./shap.ts"),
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
