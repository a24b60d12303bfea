/** Dendro against its peers, each in a process of its own, one at a time. */

import { projectPath, run } from "../scripts/project.ts";
import { python } from "../scripts/python.ts";
import { type Job, type Order, type Outcome, SETTINGS } from "./jobs.ts";
import { jsonFrom } from "./measure.ts";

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

export function best({ seconds }: Outcome): number {
  return Math.min(...seconds);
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
  const headings = [
    "Job",
    "Ratio",
    "Target",
    "Dendro",
    "Its first run",
    ...peers,
  ];
  console.log(
    `| ${headings.join(" | ")} |\n${"| --- ".repeat(headings.length)}|`,
  );
  for (const job of jobs) {
    const suitsSpark = ["tree", "forest"].includes(job.work) &&
      job.table !== "sparse";
    const ours = await outcomeOf("Dendro", job), theirs = [];
    for (const peer of peers) {
      const runs = peer === "Spark" ? suitsSpark : job.peers.includes(peer);
      theirs.push(runs ? await outcomeOf(peer, job) : undefined);
    }
    const ratio = Math.min(...theirs.map((outcome) =>
      outcome ? best(outcome) : Infinity
    )) / best(ours);
    const cells = [
      job.title,
      `**${ratio.toFixed(2)}**`,
      `${job.target}${ratio < job.target ? ", missed" : ""}`,
      cell(ours),
      `${ours.seconds[0].toPrecision(3)} s`,
      ...theirs.map(cell),
    ];
    console.log(`| ${cells.join(" | ")} |`);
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
