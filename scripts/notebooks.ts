/** Running notebooks on the real Deno kernel, and reading what they put out. */

import { execFileSync } from "node:child_process";
import { homedir, tmpdir } from "node:os";
import { basename, join } from "node:path";
import { jupyter } from "./jupyter.ts";
import { projectPath, run } from "./project.ts";

/** As much of Jupyter's format as is read here. */
export interface Notebook {
  cells: { outputs?: Output[] }[];
}

export interface Output {
  output_type: "stream" | "display_data" | "execute_result" | "error";
  /** A stream's name. */
  name?: string;
  text?: string[];
  data?: Record<string, unknown>;
  ename?: string;
  evalue?: string;
}

const DRAWING_FAILURE = "Dendro could not draw this";

/** The paths of the project's notebooks. */
export function allNotebooks(): string[] {
  const folder = projectPath("notebooks");
  return [...Deno.readDirSync(folder)]
    .filter(({ name }) => name.endsWith(".ipynb"))
    .map(({ name }) => join(folder, name))
    .sort();
}

/** Runs a notebook on a new kernel, and gives its text with the outputs. */
export async function runNotebook(path: string): Promise<string> {
  const { python, env } = await jupyter();
  const copy = await Deno.makeTempFile({ suffix: basename(path) });
  try {
    await run(python, [projectPath("scripts", "run_notebook.py"), path, copy], {
      env: { ...env, NO_COLOR: "1" },
    });
    return await Deno.readTextFile(copy);
  } finally {
    await Deno.remove(copy);
  }
}

/**
 * A notebook's text as `deno fmt` writes it. `deno.json` hides the notebooks from
 * `deno fmt --check`, which fails every cell that ends without a line break, though
 * `deno fmt` never adds one.
 */
export function formatted(text: string): string {
  return execFileSync(Deno.execPath(), ["fmt", "--ext=ipynb", "-"], {
    input: text,
    encoding: "utf8",
    maxBuffer: Infinity,
  });
}

/** All that an output says, in all its forms. */
export function textOf({ text, data }: Output): string {
  return [text ?? [], ...Object.values(data ?? {})]
    .map((form) => Array.isArray(form) ? form.join("") : JSON.stringify(form))
    .join("\n");
}

/** What makes a notebook's outputs unfit to publish, one line for each. */
export function faultsOf({ cells }: Notebook): string[] {
  return cells.flatMap(({ outputs = [] }, i) =>
    outputs.flatMap((output) => {
      const fault = faultOf(output);
      return fault ? [`cell ${i + 1} ${fault}`] : [];
    })
  );
}

function faultOf(output: Output): string | undefined {
  if (output.output_type === "error") {
    return `throws ${output.ename}: ${output.evalue}`;
  }
  const lines = textOf(output).split("\n");
  const failure = lines.find((line) => line.startsWith(DRAWING_FAILURE));
  if (failure) return `says: ${failure}`;
  const path = lines.map((line) => line.match(MACHINE_PATH)).find(Boolean);
  return path ? `shows a path of this machine: ${path[0]}` : undefined;
}

const MACHINE_FOLDERS = [projectPath(), homedir(), tmpdir()];

/** The look behind passes over letters that only happen to spell one, as in base64. */
const MACHINE_PATH = new RegExp(
  `(?<![\\w+.])(${MACHINE_FOLDERS.map(RegExp.escape).join("|")})\\b\\S{0,60}`,
);
