import assert from "node:assert/strict";
import { compile, type TopLevelSpec } from "vega-lite";
import { Chart } from "@dendro/dendro";
import { bundleOf } from "../display/kernel.ts";
import { AWKWARD, GALLERY } from "./gallery.ts";

function warningsOf(chart: Chart): unknown[] {
  const warnings: unknown[] = [];
  const ignore = () => logger;
  const note = (...message: unknown[]) => (warnings.push(message), logger);
  const logger: never = {
    level: ignore,
    debug: ignore,
    info: ignore,
    warn: note,
    error: note,
  } as never;
  compile(structuredClone(chart.spec) as unknown as TopLevelSpec, { logger });
  return warnings;
}

for (const [name, draw] of Object.entries(GALLERY)) {
  Deno.test(`${name} is drawn soundly`, async () => {
    const figure = await draw(), svg = await figure.toSvg();
    assert.equal(/NaN|undefined|Infinity|\[object/.exec(svg)?.[0], undefined);
    assert.ok(!svg.includes(AWKWARD[2]));
    assert.match(svg, /prefers-color-scheme:dark/);
    assert.ok(String(figure).startsWith(figure.title));
    if (!(figure instanceof Chart)) return;

    assert.deepEqual(warningsOf(figure), []);
    assert.match(svg, /role-axis-title/);
    assert.match(JSON.stringify(figure.spec), /"tooltip"/);
    const bundle = await bundleOf(figure);
    assert.deepEqual(Object.keys(bundle), [
      "application/vnd.vegalite.v5+json",
      "text/markdown",
      "image/svg+xml",
      "text/plain",
    ]);
    assert.match(
      bundle["text/markdown"],
      /^!\[[\p{L}\p{N} ]+\]\(data:[^()]+\)$/u,
    );
  });
}
