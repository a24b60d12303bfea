/** Timing and peak memory, for a process that measures itself. */

import { sum } from "../lib/common/arrays.ts";
import type { Outcome } from "./jobs.ts";

/** As in peers.py: no further run starts once this much has been timed. */
const LONG_SECONDS = 10;

/** Runs `work` up to `runs` times. Also gives the last run's result. */
export async function measure<T>(
  runs: number,
  work: () => Promise<T>,
): Promise<Omit<Outcome, "score"> & { result: T }> {
  const isLinux = Deno.build.os === "linux";
  // Writing 5 there resets the peak.
  if (isLinux) Deno.writeTextFileSync("/proc/self/clear_refs", "5");
  const before = isLinux ? memory("VmRSS") : 0, seconds: number[] = [];
  let megabytes = null, result!: T;
  for (let run = 0; run < runs && sum(seconds) < LONG_SECONDS; run++) {
    const start = performance.now();
    result = await work();
    seconds.push((performance.now() - start) / 1000);
    if (isLinux) megabytes ??= memory("VmHWM") - before;
  }
  return { seconds, megabytes, result };
}

function memory(field: string): number {
  const status = Deno.readTextFileSync("/proc/self/status");
  return Number(status.match(`${field}:\\s+(\\d+)`)![1]) / 1024;
}

type Timed = Pick<Outcome, "seconds">;

export function best({ seconds }: Timed): number {
  return Math.min(...seconds);
}

const ROUNDS = 3;

/** The best round of each. They take turns, since a shared machine's speed drifts by the minute. */
export async function inTurns<T extends Timed>(
  entries: readonly (() => Promise<T>)[],
  goesAgain: (outcome: T, all: readonly T[]) => boolean = () => true,
): Promise<T[]> {
  const outcomes: T[] = [];
  for (const enter of entries) outcomes.push(await enter());
  for (let round = 1; round < ROUNDS; round++) {
    for (const [i, enter] of entries.entries()) {
      if (!goesAgain(outcomes[i], outcomes)) continue;
      const outcome = await enter();
      if (best(outcome) < best(outcomes[i])) outcomes[i] = outcome;
    }
  }
  return outcomes;
}

/** The least time of several runs, in seconds. */
export async function bestTime(
  runs: number,
  work: () => Promise<unknown>,
): Promise<number> {
  return best(await measure(runs, work));
}

/** Runs a program, and parses the JSON on the last line that it prints. */
export async function jsonFrom<T>(program: string, args: string[]): Promise<T> {
  const { success, stdout, stderr } = await new Deno.Command(program, { args })
    .output();
  const decode = (bytes: Uint8Array) => new TextDecoder().decode(bytes).trim();
  if (!success) throw new Error(`${args.join(" ")} failed:\n${decode(stderr)}`);
  return JSON.parse(decode(stdout).split("\n").at(-1)!);
}

export function printRow(cells: readonly (string | number)[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

/** Starts a Markdown table. */
export function printTableHead(headings: readonly string[]): void {
  printRow(headings);
  printRow(headings.map(() => "---"));
}
