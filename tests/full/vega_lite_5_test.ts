import assert from "node:assert/strict";
import { join } from "node:path";
import { Chart } from "@dendro/dendro";
import { DARK, LIGHT } from "../../lib/display/theme.ts";
import { jsonFrom } from "../../bench/measure.ts";
import { SNAPSHOTS } from "../display/snapshots.ts";
import { emptyFolder } from "../package/deno.ts";
import { GALLERY } from "../report/gallery.ts";

/** The part of vega-embed's theme "dark" that a spec could fail to override. */
const DARK_CONFIG = {
  background: "#333",
  title: { color: "#fff", subtitleColor: "#fff" },
  axis: { gridColor: "#888" },
};

const THEMES = [
  { config: {}, own: LIGHT, other: DARK },
  { config: DARK_CONFIG, own: DARK, other: LIGHT },
];

Deno.test("JupyterLab's Vega-Lite draws every chart, in the colours of its theme alone", async (test) => {
  const cases = [];
  for (const [name, draw] of Object.entries({ ...GALLERY, ...SNAPSHOTS })) {
    const figure = await draw();
    if (!(figure instanceof Chart)) continue;
    cases.push(
      ...THEMES.map((theme) => ({ name, spec: figure.spec, ...theme })),
    );
  }
  await using folder = await emptyFolder();
  const file = join(folder.path, "specs.json");
  await Deno.writeTextFile(file, JSON.stringify(cases));
  const program = join(import.meta.dirname, "draw_with_vega_5.js");
  const drawings = await jsonFrom(Deno.execPath(), [
    "run",
    "-A",
    "--no-config",
    "--no-lock",
    program,
    file,
  ]);

  for (const [i, { name, own, other }] of cases.entries()) {
    await test.step(`${name}, ${own === DARK ? "dark" : "light"}`, () => {
      const { svg, warnings } = drawings[i];
      // A legend is cut short on purpose.
      assert.deepEqual(
        warnings.filter((text) => !/legend count exceeds/.test(text)),
        [],
      );
      assert.equal(/<rect [^>]*fill="([^"]*)"/.exec(svg)[1], own.background);
      assert.ok(svg.includes(`fill="${own.text}"`));
      for (const color of [...Object.values(other), "#333", "#888"]) {
        assert.ok(!svg.includes(`="${color}"`), color);
      }
      assert.doesNotMatch(svg, /NaN|undefined|\[object/);
    });
  }
});
