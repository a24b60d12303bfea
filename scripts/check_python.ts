/** Checks the format, lint and types of the Python files that ruff.toml does not exclude. */

import { projectPath, run } from "./project.ts";
import { python } from "./python.ts";

const interpreter = await python("lint");
Deno.chdir(projectPath());

await run(interpreter, ["-m", "ruff", "format", "--check"]);
await run(interpreter, ["-m", "ruff", "check"]);

const { stdout } = await new Deno.Command(interpreter, {
  args: ["-m", "ruff", "check", "--show-files"],
}).output();
await run(interpreter, [
  ...["-m", "mypy", "--strict", "--ignore-missing-imports"],
  ...["--cache-dir", projectPath("out", "mypy")],
  ...new TextDecoder().decode(stdout).trim().split(/\r?\n/),
]);
