import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Figure } from "../../lib/display/figure.ts";
import { element } from "../../lib/display/markup.ts";
import { bundleOf } from "./kernel.ts";

class Dot extends Figure {
  title = "A <dot>";
  toSvg = () => Promise.resolve("<svg>●</svg>");
  toString() {
    return "dot";
  }
}

Deno.test("markup escapes text, attributes and styles, and drops what XML forbids", () => {
  const markup = element(
    "p",
    { title: '"<', x: 1 / 3, y: undefined, style: { a: '"' } },
    "<&\0\ud800",
    false,
    [element("br")],
  );
  assert.equal(
    markup.text,
    '<p title="&quot;&lt;" x="0.33" style="a:&quot;">&lt;&amp;\ufffd\ufffd<br/></p>',
  );
});

Deno.test("a figure's page holds its picture and its title", async () => {
  const html = await new Dot().toHtml();
  assert.match(html, /^<!doctype html>.*<title>A &lt;dot&gt;<\/title>/s);
  const source = html.match(/src="(data:[^"]+)"/)![1];
  assert.equal(await (await fetch(source)).text(), "<svg>●</svg>");
});

Deno.test("save() picks the format by extension and makes the folders", async () => {
  const folder = await Deno.makeTempDir();
  try {
    const svg = join(folder, "a", "b", "dot.SVG"),
      html = pathToFileURL(join(folder, "c", "dot.html"));
    await new Dot().save(svg);
    await new Dot().save(html);
    assert.equal(await Deno.readTextFile(svg), "<svg>●</svg>");
    assert.match(await Deno.readTextFile(html), /^<!doctype html>/);
    await assert.rejects(
      new Dot().save(join(folder, "dot.png")),
      /end the path in ".svg" or ".html"/,
    );
    await assert.rejects(new Dot().save(join(svg, "dot.svg")), {
      name: "DendroError",
    });
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
});

Deno.test("a failure while drawing is shown as a message", async () => {
  const figure = Object.assign(new Dot(), {
    toSvg: () => Promise.reject(new Error("No <ink>")),
  });
  const bundle = await bundleOf(figure);
  assert.equal(bundle["text/plain"], "Dendro could not draw this. No <ink>");
  assert.match(bundle["text/html"], /No &lt;ink&gt;/);
});
