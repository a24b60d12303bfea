// The permissions of docs/install.md: each is enough, and without it the user is told to grant it.

import assert from "node:assert/strict";
import { join } from "node:path";
import { projectPath } from "../../scripts/project.ts";
import { deno, emptyFolder, npmCache, polarsFlags, succeeded } from "./deno.ts";
import * as programs from "./programs.ts";

const POLARS = polarsFlags(await npmCache());

async function run(flags: string[], ...pieces: string[]) {
  await using folder = await emptyFolder();
  await Deno.writeTextFile(
    join(folder.path, "main.ts"),
    programs.programOf(import.meta.resolve("../../mod.ts"), ...pieces),
  );
  return await deno([
    "run",
    "--no-prompt",
    `--config=${projectPath("deno.json")}`,
    ...flags,
    "main.ts",
  ], {
    cwd: folder.path,
  });
}

/** A piece that prints the message of the `DendroError` that `code` must throw. */
function refused(code: string): string {
  return `await assert.rejects(async () => { ${code} }, (error) => {
    console.log(error.message);
    return error instanceof dendro.DendroError;
  });`;
}

Deno.test("training and drawing need only what Polars needs", async () => {
  const { stderr } = await succeeded(run(POLARS, programs.FIT, programs.DRAW));
  assert.equal(stderr, "");
});

for (const flag of POLARS) {
  const [name] = flag.split("=");
  Deno.test({
    name: `without ${name}, the import says to grant it`,
    // Elsewhere Polars has no C library to ask about.
    ignore: name === "--allow-sys" && Deno.build.os !== "linux",
    async fn() {
      const others = POLARS.filter((other) => other !== flag);
      const { stderr } = await run(others, programs.FIT);
      assert.match(stderr, new RegExp(`run again with the ${name} flag`));
    },
  });
}

Deno.test("reading files needs --allow-read for their folder", async () => {
  const piece = [
    ["readCsv", "penguins.csv", 344],
    ["readParquet", "churn.parquet", 7043],
    ["readLibsvm", "sample_libsvm_data.txt", 100],
  ].map(([reader, file, rows]) => {
    const path = JSON.stringify(projectPath("data", file));
    return `assert.equal(await (await dendro.${reader}(${path})).count(), ${rows});`;
  });
  const flag = `--allow-read=${projectPath("data")}`;
  await succeeded(run([...POLARS, flag], ...piece));
  const { stdout } = await succeeded(run(POLARS, ...piece.map(refused)));
  assert.equal(stdout.match(/--allow-read/g)?.length, 3, stdout);
});

Deno.test("reading a URL needs --allow-net for its host", async () => {
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response("a,b\n1,2\n"),
  );
  const host = `127.0.0.1:${server.addr.port}`;
  const piece = `const data = await dendro.readCsv("http://${host}/t.csv");
    assert.deepEqual(await data.collect(), [{ a: 1, b: 2 }]);`;
  await succeeded(run([...POLARS, `--allow-net=${host}`], piece));
  const { stdout } = await succeeded(run(POLARS, refused(piece)));
  assert.match(stdout, /--allow-net/);
});

Deno.test("saving needs --allow-read and --allow-write for the folder above", async () => {
  const { FIT, SAVE_AND_LOAD } = programs;
  const flags = ["--allow-read=out", "--allow-write=out"];
  await succeeded(run([...POLARS, ...flags], FIT, SAVE_AND_LOAD));
  for (const [i, name] of ["--allow-write", "--allow-read"].entries()) {
    const { stdout } = await succeeded(
      run([...POLARS, flags[i]], FIT, refused(SAVE_AND_LOAD)),
    );
    assert.ok(stdout.includes(name), stdout);
  }
});

const READ_LIB = `--allow-read=${projectPath("lib/")}`;

Deno.test("workers need --allow-read for lib/", async () => {
  const { stderr } = await succeeded(
    run([...POLARS, READ_LIB], programs.FIT, programs.FIT_WITH_A_WORKER),
  );
  assert.equal(stderr, "");
});

for (
  const [lack, flags] of Object.entries({
    "is not granted": [],
    "is denied in part": [READ_LIB, `--deny-read=${projectPath("lib/tree")}`],
  })
) {
  Deno.test(`if lib/ ${lack}, one thread goes on and says what to grant`, async () => {
    const { stderr } = await succeeded(
      run([...POLARS, ...flags], programs.FIT, programs.FIT_FOREST),
    );
    assert.equal(
      stderr,
      `Dendro: going on in one thread, since workers need ${READ_LIB}\n`,
    );
  });
}
