import assert from "node:assert/strict";
import { deno } from "./deno.ts";

Deno.test("the examples in doc comments have the right types, and run", async () => {
  const { success, stdout, stderr } = await deno(
    ["test", "--doc", "--allow-all", "mod.ts", "lib"],
  );
  assert.ok(success, stdout + stderr);
  assert.match(stdout, /^ok \| [1-9]\d+ passed/m);
});
