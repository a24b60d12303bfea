import assert from "node:assert/strict";
import { join } from "node:path";
import { deno, emptyFolder } from "./deno.ts";

Deno.test({
  name: "the tasks find a newer Python beside an old python3",
  ignore: Deno.build.os === "windows",
  async fn() {
    await using folder = await emptyFolder();
    const find = () =>
      deno([
        "eval",
        `console.log(await (await import("./scripts/python.ts")).findPython())`,
      ], { env: { PATH: folder.path } });
    const install = (name: string, isNewEnough: boolean) =>
      Deno.writeTextFile(
        join(folder.path, name),
        `#!/bin/sh\nexit ${+!isNewEnough}`,
        { mode: 0o755 },
      );
    await install("python3", false);
    assert.match((await find()).stderr, /Cannot find Python 3\.11 or newer/);
    await install("python3.12", true);
    assert.equal((await find()).stdout, "python3.12\n");
  },
});
