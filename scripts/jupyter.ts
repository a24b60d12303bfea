/** The project's own Jupyter, with the running Deno as its kernel. */

import { join } from "node:path";
import { projectPath } from "./project.ts";
import { python } from "./python.ts";

/** How to start Jupyter: `python -m jupyterlab`, say, with `env` added. */
export interface Jupyter {
  python: string;
  env: Record<string, string>;
}

/** Installs Jupyter if need be, and gives it the kernel `deno`. */
export async function jupyter(): Promise<Jupyter> {
  const interpreter = await python("jupyter");
  await writeKernelSpec();
  // Without this, a `deno` kernel in the user's home would win over ours.
  return { python: interpreter, env: { JUPYTER_PREFER_ENV_PATH: "1" } };
}

/**
 * `deno jupyter --install` can only write to the user's home, so the file is made here.
 * It is made on every start, since Deno moves when it is upgraded or comes from npx.
 */
async function writeKernelSpec(): Promise<void> {
  const spec = {
    argv: [
      Deno.execPath(),
      ...["jupyter", "--quiet", "--kernel", "--conn", "{connection_file}"],
    ],
    display_name: "Deno",
    language: "typescript",
  };
  const folder = projectPath(".venv", "share", "jupyter", "kernels", "deno");
  await Deno.mkdir(folder, { recursive: true });
  // A rename, so that a Jupyter that is starting never reads half a file.
  const draft = await Deno.makeTempFile({ dir: folder });
  await Deno.writeTextFile(draft, JSON.stringify(spec, null, 2));
  await Deno.rename(draft, join(folder, "kernel.json"));
}
