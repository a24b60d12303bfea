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

/** The least time of several runs, in seconds. */
export async function bestTime(
  runs: number,
  work: () => Promise<unknown>,
): Promise<number> {
  return Math.min(...(await measure(runs, work)).seconds);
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
