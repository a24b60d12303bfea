/** What the scripts share: the project's paths, and running another program. */

import { join } from "node:path";

/** The absolute path of something in the project, given from its root. */
export function projectPath(...parts: string[]): string {
  return join(import.meta.dirname!, "..", ...parts);
}

/** Runs a program on this terminal, and throws if it fails. */
export async function run(
  program: string,
  args: string[],
  options: Deno.CommandOptions = {},
): Promise<void> {
  const command = new Deno.Command(program, { args, ...options });
  const { success, code } = await command.spawn().status;
  if (success) return;
  throw new Error(`${[program, ...args].join(" ")} ended with code ${code}`);
}
