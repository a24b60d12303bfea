// Dendro as users get it, from a URL or a clone, in a folder outside the project with no deno.json.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { runNotebook, textOf } from "../../scripts/notebooks.ts";
import { projectPath, run } from "../../scripts/project.ts";
import {
  deno,
  emptyFolder,
  npmCache,
  polarsFlags,
  succeeded,
} from "../package/deno.ts";
import * as programs from "../package/programs.ts";

const { FIT, FIT_FOREST, FIT_WITH_A_WORKER, DRAW, SAVE_AND_LOAD } = programs;
const EVERYTHING = [FIT, FIT_WITH_A_WORKER, DRAW, SAVE_AND_LOAD];
const NPM_CACHE = await npmCache();
const OUT = ["--allow-read=out", "--allow-write=out"];

/** Paths from the project's root, each with a leading slash. */
async function publishedFiles(): Promise<string[]> {
  const { stderr } = await succeeded(
    deno(["publish", "--dry-run", "--allow-dirty", "--no-check"]),
  );
  return [...stderr.matchAll(/^ +(file:\S+) \(/gm)].map(([, url]) =>
    fileURLToPath(url).slice(projectPath().length).replaceAll("\\", "/")
  );
}

const PUBLISHED = await publishedFiles();

function serve(files: string[]): Deno.HttpServer<Deno.NetAddr> {
  const options = { hostname: "127.0.0.1", port: 0, onListen() {} };
  return Deno.serve(options, async ({ url }) => {
    const { pathname } = new URL(url);
    if (!files.includes(pathname)) return new Response(null, { status: 404 });
    return new Response(await Deno.readFile(projectPath(pathname)), {
      headers: { "content-type": "text/typescript" },
    });
  });
}

/** Runs a program with a cache of its own, which holds npm's packages and nothing else. */
async function runIn(folder: string, flags: string[], program: string) {
  await using cache = await emptyFolder();
  await Deno.symlink(NPM_CACHE, join(cache.path, "npm"), { type: "dir" });
  await Deno.writeTextFile(join(folder, "main.ts"), program);
  const all = ["--quiet", "--no-prompt", ...polarsFlags(NPM_CACHE), ...flags];
  return await succeeded(
    deno(["run", ...all, "main.ts"], {
      cwd: folder,
      env: { DENO_DIR: cache.path },
    }),
  );
}

async function runFromServer(files: string[], ...pieces: string[]) {
  await using server = serve(files);
  await using folder = await emptyFolder();
  const host = `127.0.0.1:${server.addr.port}`;
  return await runIn(
    folder.path,
    [`--allow-import=${host}`, ...OUT],
    programs.programOf(`http://${host}/mod.ts`, ...pieces),
  );
}

Deno.test("the package holds the library, its README and its licence", () => {
  assert.deepEqual(PUBLISHED.filter((file) => !/^\/lib\/.*\.ts$/.test(file)), [
    "/LICENSE",
    "/README.md",
    "/deno.json",
    "/mod.ts",
  ]);
});

Deno.test("the published files train on two threads, draw, save and load", async () => {
  const { stderr } = await runFromServer(PUBLISHED, ...EVERYTHING);
  assert.equal(stderr, "");
});

Deno.test("if a worker's code cannot be fetched, one thread goes on", async () => {
  const { stderr } = await runFromServer(
    PUBLISHED.filter((file) => !file.endsWith("/worker.ts")),
    FIT,
    `const failed = new Promise((resolve) =>
      process.on("worker", (worker) => worker.on("error", resolve)));`,
    FIT_FOREST,
    `const awake = setInterval(() => {}, 100);
    await failed;
    clearInterval(awake);
    assert.equal((await forest.fit(table, { threads: 2 })).toDebugString(), alone);`,
  );
  assert.match(stderr, /going on in one thread, since a worker did not start/);
});

Deno.test("after deno cache, a fit has its threads with no server", async () => {
  await using folder = await emptyFolder();
  const server = serve(PUBLISHED), host = `127.0.0.1:${server.addr.port}`;
  const program = programs.programOf(
    `http://${host}/mod.ts`,
    FIT,
    FIT_WITH_A_WORKER,
  );
  await Deno.writeTextFile(join(folder.path, "main.ts"), program);
  await Deno.mkdir(join(folder.path, "cache"));
  await Deno.symlink(NPM_CACHE, join(folder.path, "cache", "npm"), {
    type: "dir",
  });
  const place = {
    cwd: folder.path,
    env: { DENO_DIR: join(folder.path, "cache") },
  };
  try {
    await succeeded(
      deno(["cache", `--allow-import=${host}`, "main.ts"], place),
    );
  } finally {
    await server.shutdown();
  }
  const { stderr } = await succeeded(
    deno(["run", "--quiet", "--allow-all", "--cached-only", "main.ts"], place),
  );
  assert.equal(stderr, "");
});

/** Clones the working tree, committed or not, to `dendro` in a folder. */
async function cloneInto(folder: string): Promise<void> {
  await using origin = await emptyFolder();
  const { stdout } = await new Deno.Command("git", {
    args: ["ls-files", "-z", "--cached", "--others", "--exclude-standard"],
    cwd: projectPath(),
  }).output();
  for (const file of new TextDecoder().decode(stdout).split("\0")) {
    if (!file || !existsSync(projectPath(file))) continue;
    await Deno.mkdir(dirname(join(origin.path, file)), { recursive: true });
    await Deno.copyFile(projectPath(file), join(origin.path, file));
  }
  const git = (...args: string[]) => run("git", args, { cwd: origin.path });
  await git("init", "--quiet");
  await git("add", "--all");
  await git(
    ...["-c", "user.name=Dendro", "-c", "user.email=dendro@example.invalid"],
    ...["commit", "--quiet", "--no-gpg-sign", "--message=The working tree"],
  );
  await git("clone", "--quiet", `file://${origin.path}`, `${folder}/dendro`);
}

Deno.test("a clone trains on two threads, draws, saves and loads", async (t) => {
  await using folder = await emptyFolder();
  await cloneInto(folder.path);
  const programOf = (...pieces: string[]) =>
    programs.programOf("./dendro/mod.ts", ...pieces);

  await t.step("in a script", async () => {
    const flags = ["--allow-read=dendro/lib", ...OUT];
    const { stderr } = await runIn(
      folder.path,
      flags,
      programOf(...EVERYTHING),
    );
    assert.equal(stderr, "");
    await Deno.remove(join(folder.path, "out"), { recursive: true });
  });

  await t.step(
    "with the manual's deno.json, beside a package.json",
    async () => {
      const page = await Deno.readTextFile(projectPath("docs", "install.md"));
      const files = {
        "deno.json": /```json\n([^]*?)```/.exec(page)![1],
        "package.json": '{ "dependencies": {} }',
      };
      for (const [name, text] of Object.entries(files)) {
        await Deno.writeTextFile(join(folder.path, name), text);
      }
      const { stderr } = await runIn(
        folder.path,
        ["--allow-read=dendro/lib"],
        programs.programOf("@dendro/dendro", FIT, FIT_WITH_A_WORKER, DRAW),
      );
      assert.equal(stderr, "");
      for (const name of Object.keys(files)) {
        await Deno.remove(
          join(folder.path, name),
        );
      }
    },
  );

  await t.step("in a notebook", async () => {
    const cells = [programOf(), ...EVERYTHING, "tree"].map((source, i) => ({
      id: `cell-${i}`,
      cell_type: "code",
      source,
      metadata: {},
      outputs: [],
      execution_count: null,
    }));
    const path = join(folder.path, "mine.ipynb");
    await Deno.writeTextFile(
      path,
      JSON.stringify({ cells, metadata: {}, nbformat: 4, nbformat_minor: 5 }),
    );
    const outputs = JSON.parse(await runNotebook(path)).cells
      .flatMap((cell) => cell.outputs);
    assert.deepEqual(outputs.filter(({ ename }) => ename), []);
    assert.ok(outputs.at(-1).data["text/html"], "the model draws itself");
    assert.match(textOf(outputs.at(-1)), /adult/);
  });
});
