/** Making `"@dendro/dendro"` resolve in a user's folder. The kernel takes it only from a `deno.json`. */

import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { projectPath } from "./project.ts";

const NAME = "@dendro/dendro";
const IMPORTS = { [NAME]: pathToFileURL(projectPath("mod.ts")).href };

/**
 * Writes a `deno.json` into the folder, unless one applies there already: that is never changed.
 *
 * @returns What the user must do, if the name still does not resolve.
 */
export async function prepareFolder(
  folder: string,
): Promise<string | undefined> {
  const config = configFor(folder);
  if (config) {
    if (await resolvesIn(folder)) return undefined;
    return `To import "${NAME}", put this among the "imports" of ${config}:\n` +
      `  "${NAME}": "${IMPORTS[NAME]}"`;
  }
  // Beside a package.json, Deno would otherwise look for Polars in node_modules alone.
  const settings = { imports: IMPORTS, nodeModulesDir: "none" };
  const path = join(folder, "deno.json");
  try {
    await Deno.writeTextFile(path, `${JSON.stringify(settings, null, 2)}\n`, {
      createNew: true,
    });
  } catch (error) {
    return `Cannot write ${path} (${error}). Import "${
      IMPORTS[NAME]
    }" in place of "${NAME}".`;
  }
  console.error(`Wrote ${path}, so that "${NAME}" resolves there.`);
}

/** The file that Deno would take its settings from: the nearest in the folder or above it. */
function configFor(folder: string): string | undefined {
  const own = ["deno.json", "deno.jsonc"].map((name) => join(folder, name));
  return own.find((path) => existsSync(path)) ??
    (dirname(folder) === folder ? undefined : configFor(dirname(folder)));
}

/** Deno is asked, since a workspace or an import map may give the name too. */
async function resolvesIn(folder: string): Promise<boolean> {
  const probe = `const url = new URL(import.meta.resolve("${NAME}"));
    if (url.protocol === "file:") Deno.statSync(url);`;
  const { success } = await new Deno.Command(Deno.execPath(), {
    args: ["eval", "--no-lock", probe],
    cwd: folder,
  }).output();
  return success;
}
