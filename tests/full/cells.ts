/** Running cells on a real kernel, with no browser. */

import { execFileSync } from "node:child_process";
import { jupyter } from "../../scripts/jupyter.ts";
import { projectPath } from "../../scripts/project.ts";

/** Code, and the text of an output at which Stop is pressed. */
export type Cell = string | { code: string; stopAt: string };

/** One message of the kernel: an error, printed text, a display or a cell's last value. */
export interface Output {
  type: string;
  traceback?: string[];
  text?: string;
  data?: Record<string, string>;
}

/** The outputs of each cell, on one new kernel that starts in `cwd`. */
export async function outputsOf(
  cells: readonly Cell[],
  cwd = projectPath(),
): Promise<Output[][]> {
  const { python, env } = await jupyter();
  return JSON.parse(
    execFileSync(python, [projectPath("tests", "full", "run_cells.py")], {
      cwd,
      input: JSON.stringify(
        cells.map((cell) => typeof cell === "string" ? { code: cell } : cell),
      ),
      env: { ...Deno.env.toObject(), ...env, NO_COLOR: "1" },
      encoding: "utf8",
      maxBuffer: Infinity,
    }),
  );
}
