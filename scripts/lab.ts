/**
 * Opens the notebooks in JupyterLab, which only this machine can reach. Arguments go on to
 * JupyterLab: `deno task lab --no-browser --port 9000`.
 */

import { jupyter } from "./jupyter.ts";
import { projectPath } from "./project.ts";

const { python, env } = await jupyter();
const lab = new Deno.Command(python, {
  args: [
    ...["-m", "jupyterlab", "--ServerApp.ip=127.0.0.1"],
    // The whole project is served, so that data/ and docs/ can be browsed too.
    "--LabApp.default_url=/lab/tree/notebooks",
    "--MappingKernelManager.default_kernel_name=deno",
    // In a container, root is often the only user.
    "--ServerApp.allow_root=True",
    ...Deno.args,
  ],
  cwd: projectPath(),
  env,
}).spawn();

// Ctrl-C reaches JupyterLab from the terminal, and it asks before it stops: wait for it.
Deno.addSignalListener("SIGINT", () => {});
if (Deno.build.os !== "windows") {
  Deno.addSignalListener("SIGTERM", () => lab.kill("SIGTERM"));
}
Deno.exit((await lab.status).code);
