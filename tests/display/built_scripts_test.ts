import assert from "node:assert/strict";
import { packed, unpacked } from "../../lib/display/packing.ts";
import {
  builtModule,
  builtPath,
  scriptNames,
} from "../../scripts/build_browser.ts";
import { deno, succeeded } from "../package/deno.ts";

for (const name of scriptNames()) {
  Deno.test(`the committed script "${name}" is what its source builds to`, async () => {
    assert.ok(
      await builtModule(name) === await Deno.readTextFile(builtPath(name)),
      "run `deno task browser`",
    );
  });
}

Deno.test("browser code has no type errors against the DOM", async () => {
  await succeeded(deno(["check", "lib/display/browser"]));
});

Deno.test("data reaches a page whole, as text that cannot end a script", async () => {
  const data = {
    names: ["</script><!--", "\u2028", "\0", "日本", "\ud800"],
    numbers: [0.1 + 0.2, NaN, Infinity, -Infinity, null],
    gaps: new Map([[Infinity, [1, NaN]]]),
  };
  const text = await packed(data);
  assert.match(text, /^[\w+/=]+$/);
  assert.deepEqual(await unpacked(text), data);
});
