import assert from "node:assert/strict";
import { KERNELS_BASE64 } from "../../lib/tree/kernels/binary.ts";
import { compileKernels } from "../../scripts/build_kernels.ts";

Deno.test("the committed WebAssembly is what its source compiles to", async () => {
  assert.ok(
    (await compileKernels()).toBase64() === KERNELS_BASE64,
    "run `deno task kernels`",
  );
});
