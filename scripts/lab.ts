/**
 * Opens JupyterLab, which only this machine can reach, on the project's notebooks or on a folder
 * or notebook of the user's. Options go on to JupyterLab: `deno task lab ~/work --port 9000`.
 */

import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { jupyter } from "./jupyter.ts";
import { prepareFolder } from "./own_folder.ts";
import { projectPath } from "./project.ts";

/** Whether an argument is a path, and neither an option nor the value of one. */
function isPath(arg: string, i: number, args: string[]): boolean {
  const takesValue = /^-(?!-no-browser$)[^=]+$/;
  return !arg.startsWith("-") && !takesValue.test(args[i - 1] ?? "");
}

/** Where JupyterLab starts, and the arguments that say what it shows first. */
async function placeOf(
  given?: string,
): Promise<{ cwd: string; opening: string[] }> {
  if (given === undefined) {
    // The whole project is served, so that data/ and docs/ can be browsed too.
    const opening = ["--LabApp.default_url=/lab/tree/notebooks"];
    return { cwd: projectPath(), opening };
  }
  // A task runs in the project's root, wherever it was typed.
  const path = resolve(Deno.env.get("INIT_CWD") ?? ".", given);
  const info = statSync(path, { throwIfNoEntry: false });
  if (!info) {
    console.error(
      `Cannot open ${path}: there is no such folder; make it first`,
    );
    Deno.exit(1);
  }
  const cwd = await Deno.realPath(info.isDirectory() ? path : dirname(path));
  const advice = await prepareFolder(cwd);
  if (advice) {
    console.error(advice);
    // Or JupyterLab's log would push it off the screen. Only a terminal is made to wait.
    alert("Start JupyterLab");
  }
  return { cwd, opening: [path] };
}

const at = Deno.args.findIndex(isPath);
const { cwd, opening } = await placeOf(Deno.args[at]);
const { python, env } = await jupyter();
const lab = new Deno.Command(python, {
  args: [
    // -P: a file of the user's, such as random.py, must not stand in for one of Python's.
    ...["-P", "-m", "jupyterlab", ...opening, "--ServerApp.ip=127.0.0.1"],
    "--MappingKernelManager.default_kernel_name=deno",
    // In a container, root is often the only user.
    "--ServerApp.allow_root=True",
    ...Deno.args.filter((_, i) => i !== at),
  ],
  cwd,
  env,
}).spawn();

// Ctrl-C reaches JupyterLab from the terminal, and it asks before it stops: wait for it.
Deno.addSignalListener("SIGINT", () => {});
if (Deno.build.os !== "windows") {
  Deno.addSignalListener("SIGTERM", () => lab.kill("SIGTERM"));
}
Deno.exit((await lab.status).code);
