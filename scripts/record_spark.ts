/**
 * Records real PySpark's answers to the cases in tests/parity/cases. It needs Java 17.
 * Only new and changed cases are run; `--all` runs every one again.
 */

import { join } from "node:path";
import { CASES } from "../tests/parity/cases/mod.ts";
import {
  decode,
  encode,
  fingerprint,
  readRecording,
  type Recording,
  tablesOf,
  writeRecording,
} from "../tests/parity/recording.ts";
import { TABLES } from "../tests/parity/tables.ts";
import type { Case } from "../tests/parity/case.ts";
import { projectPath, run } from "./project.ts";
import { python } from "./python.ts";

/** Spark's answers to the cases that it could carry out. */
async function askSpark(cases: Case[]): Promise<Recording> {
  const questions = {
    dataFolder: projectPath("data"),
    tables: Object.fromEntries(
      cases.flatMap(tablesOf).map((name) => [name, TABLES[name]]),
    ),
    cases: Object.fromEntries(cases.map((job) => [fingerprint(job), job])),
  };
  const cwd = await Deno.makeTempDir();
  try {
    await Deno.writeTextFile(join(cwd, "questions.json"), encode(questions));
    const script = projectPath("scripts", "record_spark.py");
    await run(await python("spark"), [script], { cwd, env: { TZ: "UTC" } });
    return decode(await Deno.readTextFile(join(cwd, "answers.json")));
  } finally {
    await Deno.remove(cwd, { recursive: true });
  }
}

const answers = Deno.args.includes("--all") ? {} : readRecording();
const unanswered = () => CASES.filter((job) => !(fingerprint(job) in answers));
if (unanswered().length > 0) {
  Object.assign(answers, await askSpark(unanswered()));
}
writeRecording(
  Object.fromEntries(CASES.map(fingerprint).map((key) => [key, answers[key]])),
);

const failed = unanswered();
console.log(`${CASES.length - failed.length} cases are recorded`);
for (const { name } of failed) console.error(`Spark failed on: ${name}`);
Deno.exit(failed.length > 0 ? 1 : 0);
