/** Running Deno as a user would, in a folder of their own. */

import assert from "node:assert/strict";
import { projectPath } from "../../scripts/project.ts";

export interface Outcome {
  success: boolean;
  stdout: string;
  stderr: string;
}

/** Runs `deno`, by default in the project's root. */
export async function deno(
  args: string[],
  { cwd = projectPath(), env = {} }: Deno.CommandOptions = {},
): Promise<Outcome> {
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args,
    cwd,
    env: { NO_COLOR: "1", ...env },
  }).output();
  const decoder = new TextDecoder();
  return {
    success,
    stdout: decoder.decode(stdout),
    stderr: decoder.decode(stderr),
  };
}

/** The outcome of a run, which must have ended well. */
export async function succeeded(run: Promise<Outcome>): Promise<Outcome> {
  const outcome = await run;
  assert.ok(outcome.success, outcome.stdout + outcome.stderr);
  return outcome;
}

/** An empty folder outside the project, for `await using`. */
export async function emptyFolder(): Promise<
  { path: string } & AsyncDisposable
> {
  const path = await Deno.realPath(await Deno.makeTempDir());
  return {
    path,
    [Symbol.asyncDispose]: () => Deno.remove(path, { recursive: true }),
  };
}

/** The folder in which Deno keeps npm packages. */
export async function npmCache(): Promise<string> {
  const { stdout } = await succeeded(deno(["info", "--json"]));
  return JSON.parse(stdout).npmCache;
}

/** The least that lets Polars load, as docs/install.md gives it. */
export function polarsFlags(cache: string): string[] {
  return [
    `--allow-ffi=${cache}`,
    `--allow-read=${cache}`,
    "--allow-sys=cpus,hostname,networkInterfaces",
  ];
}
