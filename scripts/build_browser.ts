// Bundles each lib/display/browser/<name>.main.ts into lib/display/built/<name>.ts, the module
// that the library imports: `deno task browser`, or `deno task browser <name>` for one.

import { build, stop } from "esbuild";
import { projectPath } from "./project.ts";

const SOURCES = projectPath("lib/display/browser");
const ENTRY = ".main.ts";

/** The names of the scripts. */
export function scriptNames(): string[] {
  return [...Deno.readDirSync(SOURCES)]
    .filter(({ name }) => name.endsWith(ENTRY))
    .map(({ name }) => name.slice(0, -ENTRY.length));
}

/** Where a script's module is kept. */
export function builtPath(name: string): string {
  return projectPath("lib/display/built", `${name}.ts`);
}

/** The text of a script's module, built afresh. `live` gives the script its `id` and `data`. */
export async function builtModule(name: string): Promise<string> {
  const { outputFiles: [{ text }] } = await build({
    stdin: {
      contents: `import { mount } from "./mount.ts";
        import start from "./${name}${ENTRY}";
        mount(id, data, start);`,
      resolveDir: SOURCES,
    },
    bundle: true,
    minify: true,
    format: "iife",
    target: "es2022",
    write: false,
  }).finally(stop);
  if (/<!--|<\/script/i.test(text)) {
    throw new Error(`The script "${name}" holds text that would end its tag`);
  }
  return `// Made from browser/${name}${ENTRY} by \`deno task browser\`. Do not edit.\n` +
    "// deno-fmt-ignore-file\n\n" +
    `export const SCRIPT: string = ${JSON.stringify(text.trim())};\n`;
}

if (import.meta.main) {
  await Deno.mkdir(projectPath("lib/display/built"), { recursive: true });
  for (const name of Deno.args.length > 0 ? Deno.args : scriptNames()) {
    await Deno.writeTextFile(builtPath(name), await builtModule(name));
  }
}
