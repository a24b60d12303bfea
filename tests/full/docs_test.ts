// The `ts` blocks of a page are joined in order into one module, and run from the project's root.

import { globSync } from "node:fs";
import { basename, join } from "node:path";
import { projectPath } from "../../scripts/project.ts";
import { deno, emptyFolder, succeeded } from "../package/deno.ts";

const CONFIG = `--config=${projectPath("deno.json")}`;

interface Block {
  code: string;
  /** Where the code starts on its page, from 0. */
  line: number;
  /** It is marked `ignore`, as code that needs a cluster is. */
  isIgnored: boolean;
}

function blocksOf(page: string): Block[] {
  const text = Deno.readTextFileSync(projectPath(page));
  const fenced = /^( *)```(?:ts|typescript)\b(.*)\n([^]*?)^\1```$/gm;
  return [...text.matchAll(fenced)].map(({ 2: marks, 3: code, index }) => ({
    code,
    line: text.slice(0, index).split("\n").length,
    isIgnored: marks.includes("ignore"),
  }));
}

/** Each line keeps its number, so that an error points into the page. */
async function writeModule(folder: string, page: string, blocks: Block[]) {
  const lines = [];
  for (const { code, line } of blocks) {
    lines.length = line;
    lines.push(...code.trimEnd().split("\n"));
  }
  const path = join(folder, `${basename(page)}.ts`);
  await Deno.writeTextFile(path, `${lines.join("\n")}\nexport {};\n`);
  return path;
}

/** A user's own clone, a URL or JSR may be out of reach. */
function importsFromAfar({ code }: Block): boolean {
  return /\bfrom "(?!@dendro\/dendro"|node:)/.test(code);
}

const PAGES = globSync(["README.md", "docs/**/*.md"], { cwd: projectPath() })
  .sort().map((page) => ({ page, blocks: blocksOf(page) }));

Deno.test("the manual's code has the right types, even where it is not run", async () => {
  await using folder = await emptyFolder();
  const modules = await Promise.all(PAGES.map(({ page, blocks }) =>
    writeModule(
      folder.path,
      page,
      blocks.filter((block) => !block.isIgnored || !importsFromAfar(block)),
    )
  ));
  await succeeded(deno(["check", CONFIG, ...modules]));
});

for (const { page, blocks } of PAGES) {
  const runnable = blocks.filter(({ isIgnored }) => !isIgnored);
  if (runnable.length === 0) continue;
  Deno.test(`the code of ${page} runs`, async () => {
    await using folder = await emptyFolder();
    const module = await writeModule(folder.path, page, runnable);
    await succeeded(deno(["run", "--allow-all", CONFIG, module]));
  });
}
