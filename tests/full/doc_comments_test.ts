import assert from "node:assert/strict";
import { deno, succeeded } from "../package/deno.ts";

Deno.test("the examples in doc comments have the right types, and run", async () => {
  const { stdout } = await succeeded(
    deno(["test", "--doc", "--allow-all", "mod.ts", "lib"]),
  );
  assert.match(stdout, /^ok \| [1-9]\d+ passed/m);
});
