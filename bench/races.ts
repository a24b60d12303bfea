/** Dendro against its peers, each in a process of its own, one at a time. */

import { type pl, readParquet } from "../mod.ts";
import { projectPath, run } from "../scripts/project.ts";
import { python } from "../scripts/python.ts";
import { type Job, type Order, type Outcome, SETTINGS } from "./jobs.ts";
import {
  best,
  inTurns,
  jsonFrom,
  printRow,
  printTableHead,
} from "./measure.ts";

export const FOLDER = projectPath("out", "bench");
export const THREADS = navigator.hardwareConcurrency;

/** Makes a table's files if they are not there yet, and gives the training part's path. */
export async function tableFile(name: string): Promise<string> {
  await run(await python("bench"), [
    projectPath("bench", "tables.py"),
    FOLDER,
    name,
  ]);
  return `${FOLDER}/${name}.train`;
}

export async function frameOf(table: string): Promise<pl.DataFrame> {
  return await (await readParquet(await tableFile(table))).toPolars();
}

export async function outcomeOf(
  contestant: string,
  job: Job,
  threads = THREADS,
): Promise<Outcome> {
  await tableFile(job.table);
  const order: Order = {
    ...job,
    settings: SETTINGS,
    folder: FOLDER,
    threads,
    runs: 5,
  };
  if (contestant === "Dendro") {
    return await jsonFrom(Deno.execPath(), [
      "run",
      "--allow-all",
      projectPath("bench", "dendro.ts"),
      JSON.stringify(order),
    ]);
  }
  const interpreter =
    await (contestant === "Spark" ? python("bench", "spark") : python("bench"));
  return await jsonFrom(interpreter, [
    projectPath("bench", "peers.py"),
    contestant,
    JSON.stringify(order),
  ]);
}

/** One that takes over twice as long as the second fastest cannot change a ratio. */
function isInTheRunning(outcome: Outcome, all: readonly Outcome[]): boolean {
  return best(outcome) <= 2 * all.map(best).sort((a, b) => a - b)[1];
}

/** Prints a Markdown table: for each contestant its time, peak memory and test score. */
export async function race(
  jobs: readonly Job[],
  withSpark: boolean,
): Promise<void> {
  const peers = [
    "LightGBM",
    "XGBoost",
    "scikit-learn",
    ...(withSpark ? ["Spark"] : []),
  ];
  printTableHead([
    "Job",
    "Ratio",
    "Dendro",
    "Its first run",
    ...peers,
  ]);
  for (const job of jobs) {
    const suitsSpark = ["tree", "forest"].includes(job.work) &&
      job.table !== "sparse";
    const rivals = peers.filter((peer) =>
      peer === "Spark" ? suitsSpark : job.peers.includes(peer)
    );
    const [ours, ...theirs] = await inTurns(
      ["Dendro", ...rivals].map((contestant) => () =>
        outcomeOf(contestant, job)
      ),
      isInTheRunning,
    );
    const ratio = Math.min(...theirs.map(best)) / best(ours);
    printRow([
      job.title,
      `**${ratio.toFixed(2)}**`,
      cell(ours),
      `${ours.seconds[0].toPrecision(3)} s`,
      ...peers.map((peer) => cell(theirs[rivals.indexOf(peer)])),
    ]);
  }
}

function cell(outcome: Outcome | undefined): string {
  if (!outcome) return "not run";
  const memory = outcome.megabytes === null
    ? ""
    : `${Math.round(outcome.megabytes)} MB, `;
  return `${best(outcome).toPrecision(3)} s, ${memory}${
    outcome.score.toFixed(3)
  }`;
}
