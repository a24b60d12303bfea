import assert from "node:assert/strict";
import { join } from "node:path";
import { prepareFolder } from "../../scripts/own_folder.ts";
import { projectPath } from "../../scripts/project.ts";
import { deno, emptyFolder } from "../package/deno.ts";
import { outputsOf } from "./cells.ts";

const namesIn = (folder: string) =>
  [...Deno.readDirSync(folder)].map(({ name }) => name).sort();

Deno.test("deno task lab serves a user's folder, whose kernels can import Dendro", async () => {
  await using parent = await emptyFolder();
  const folder = join(parent.path, "my work"),
    runtime = join(parent.path, "runtime");
  await Deno.mkdir(join(folder, "week 1"), { recursive: true });
  await Deno.writeTextFile(join(folder, "package.json"), "{}");
  await Deno.writeTextFile(join(folder, "random.py"), "raise SystemExit");
  const lab = new Deno.Command(Deno.execPath(), {
    args: [
      ...["task", "--config", projectPath("deno.json"), "lab"],
      ...["--no-browser", "my work", "--port", "0"],
      "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
      "--LabApp.extension_manager=readonly",
    ],
    cwd: parent.path,
    // The outer task's own would win over the folder that this one is typed in.
    env: { JUPYTER_RUNTIME_DIR: runtime, INIT_CWD: parent.path },
    stdin: "null",
    stdout: "null",
    stderr: "piped",
  }).spawn();
  let log = "";
  try {
    const lines = lab.stderr.pipeThrough(new TextDecoderStream());
    for await (const text of lines.values({ preventCancel: true })) {
      if ((log += text).includes("Use Control-C")) break;
    }
    lines.pipeTo(new WritableStream());
  } finally {
    lab.kill("SIGTERM");
    await lab.status;
  }
  assert.ok(
    log.includes(`Serving notebooks from local directory: ${folder}\n`),
    log,
  );

  const [[output]] = await outputsOf(
    [`import { DendroError } from "@dendro/dendro"; console.log(DendroError.name)`],
    join(folder, "week 1"),
  );
  assert.equal(output.text, "DendroError\n");
  assert.equal(await prepareFolder(folder), undefined);
});

Deno.test("a user's own deno.json is never changed or hidden", async () => {
  for (const name of ["deno.json", "deno.jsonc"]) {
    await using own = await emptyFolder();
    const path = join(own.path, name), inner = join(own.path, "inner");
    const text = '{ "imports": { "mine": "./mine.ts" } }';
    await Deno.writeTextFile(path, text);
    await Deno.mkdir(inner);
    const advice = await prepareFolder(own.path);
    assert.ok(advice.includes(path));
    assert.equal(await prepareFolder(inner), advice);
    assert.deepEqual([namesIn(own.path), namesIn(inner)], [
      [name, "inner"],
      [],
    ]);
    assert.equal(await Deno.readTextFile(path), text);

    await Deno.writeTextFile(
      path,
      `{ "imports": { ${advice.split("\n")[1]} } }`,
    );
    assert.equal(await prepareFolder(inner), undefined);
  }
  assert.equal(await prepareFolder(projectPath("notebooks")), undefined);
});

Deno.test("deno task lab refuses a folder that is not there", async () => {
  const { success, stderr } = await deno(["task", "lab", "no such place"]);
  assert.match(stderr, /Cannot open .*no such place: there is no such folder/);
  assert.ok(!success);
});
