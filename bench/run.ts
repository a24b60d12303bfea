/**
 * The benchmark: `deno task bench [part…] [--spark]`. A part is a job's id from jobs.ts, or
 * `threads`, `scaling`, `chores`, `shap` or `pictures`. With none, it runs all those.
 * `quality` is run only if it is named: on the tables of real_tables.ts that follow it, or on all.
 * Close other programs first.
 */

import { cpus } from "node:os";
import { suggest } from "../lib/common/error.ts";
import { chores } from "./chores.ts";
import { JOBS } from "./jobs.ts";
import { pictures } from "./pictures.ts";
import { quality } from "./quality.ts";
import { TABLES } from "./real_tables.ts";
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
const known = [...ALL, "quality", ...Object.keys(TABLES)];
const unknown = asked.find((part) => !known.includes(part));
if (unknown) {
  console.error(`There is no part "${unknown}"; ${suggest(unknown, known)}`);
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
const tables = asked.filter((part) => Object.hasOwn(TABLES, part));
if (tables.length > 0) await quality(tables);
else if (asked.includes("quality")) await quality(Object.keys(TABLES));
