import assert from "node:assert/strict";
import { join } from "node:path";
import type { Locator, Page } from "playwright-core";
import { projectPath } from "../../scripts/project.ts";
import { GALLERY } from "../display/gallery.ts";
import {
  closeNotebook,
  launchBrowser,
  runCells,
  showLabIn,
  startLab,
  watchedPage,
  writeNotebook,
  writeUntrustedCopy,
} from "./browser.ts";

/** Something drawn, where the browser put it. */
interface Measured {
  name: string;
  left: number;
  top: number;
  right: number;
  bottom: number;
}

interface Drawing {
  page: Measured;
  /** Each with the outline of the card or label that it belongs in. */
  texts: (Measured & { holder?: Measured })[];
  /** Cards, labels, and the texts that are in neither. */
  blocks: Measured[];
}

/** Runs in the page. */
const MEASURE = `(() => {
  const measured = (element, name) => ({ name, ...element.getBoundingClientRect().toJSON() });
  const all = (selector) => [...document.querySelectorAll(selector)];
  const texts = all("text").map((text) => {
    const outline = text.closest(".card, .answer")?.querySelector("rect:not([x])");
    return { ...measured(text, text.textContent), holder: outline && measured(outline) };
  });
  const holders = all(".card, .answer").map((group) =>
    measured(group, "box of " + group.querySelector("text").textContent));
  return {
    page: measured(document.documentElement),
    texts,
    blocks: [...holders, ...texts.filter((text) => !text.holder)],
  };
})()`;

/** Boxes are rounded outwards, so neighbours may share this much of a pixel. */
const SLACK = 0.75;

function overlaps(boxes: Measured[]): string[] {
  return boxes.flatMap((a, i) =>
    boxes.slice(0, i).filter((b) =>
      Math.min(a.right, b.right) - Math.max(a.left, b.left) > SLACK &&
      Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > SLACK
    ).map((b) => `"${a.name}" overlaps "${b.name}"`)
  );
}

function isWithin(inner: Measured, outer: Measured): boolean {
  return inner.left >= outer.left - SLACK &&
    inner.right <= outer.right + SLACK &&
    inner.top >= outer.top - SLACK && inner.bottom <= outer.bottom + SLACK;
}

/** Opens the SVG as a document of its own, so that it must also be well-formed XML. */
async function faultsOf(page: Page, svg: string): Promise<string[]> {
  const url = "http://127.0.0.1/tree.svg";
  await page.route(
    url,
    (route) => route.fulfill({ contentType: "image/svg+xml", body: svg }),
    { times: 1 },
  );
  await page.goto(url);
  assert.equal(await page.locator("parsererror").count(), 0);
  const { page: whole, texts, blocks } = await page.evaluate<Drawing>(MEASURE);
  assert.ok(texts.length > 0);
  return [
    ...overlaps(texts),
    ...overlaps(blocks),
    ...texts.filter((text) => text.holder && !isWithin(text, text.holder))
      .map(({ name }) => `"${name}" spills out of its box`),
    ...blocks.filter((block) => !isWithin(block, whole)).map(({ name }) =>
      `"${name}" is cut off`
    ),
  ];
}

Deno.test("in a browser, nothing in a tree overlaps or is cut off", async (test) => {
  await using browser = await launchBrowser();
  const { page, problems } = await watchedPage(browser);

  for (const { name, draw } of GALLERY) {
    await test.step(name, async () => {
      for (const orientation of ["vertical", "horizontal"] as const) {
        const svg = await (await draw({ orientation })).toSvg();
        assert.doesNotMatch(svg, /NaN|undefined|Infinity/);
        assert.deepEqual(await faultsOf(page, svg), [], orientation);
      }
    });
  }
  await test.step("and text that is too large for its place would be noticed", async () => {
    const svg = await (await GALLERY[0].draw()).toSvg();
    const faults =
      (await faultsOf(page, svg.replace(/font-size="\d+"/g, 'font-size="30"')))
        .join();
    for (const fault of [/overlaps/, /spills out/]) assert.match(faults, fault);
  });
  assert.deepEqual(problems, []);
});

/** The red of the picture's background, as it is painted in the page. */
async function backgroundOf(picture: Locator): Promise<number> {
  const shot = await picture.screenshot();
  return picture.page().evaluate(`(async () => {
    const image = new Image();
    image.src = "data:image/png;base64,${shot.toString("base64")}";
    await image.decode();
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    return context.getImageData(10, 10, 1, 1).data[0];
  })()`);
}

Deno.test("in an untrusted notebook, a tree is a still picture with tooltips and an outline", async (test) => {
  await using lab = await startLab();
  await using browser = await launchBrowser();
  await writeNotebook(join(lab.folder, "trusted.ipynb"), [
    `import { DecisionTreeClassifier, readParquet } from "@dendro/dendro";
    const data = await readParquet(${
      JSON.stringify(projectPath("data", "churn.parquet"))
    });
    await new DecisionTreeClassifier({ labelCol: "churn", maxDepth: 6 }).fit(data)`,
  ]);

  const trusted = await lab.open(browser, "trusted.ipynb", "light");
  await runCells(trusted.page);
  await trusted.page.getByRole("tree", { name: "Decision tree for churn" })
    .waitFor();
  await writeUntrustedCopy(trusted.page, join(lab.folder, "untrusted.ipynb"));
  await closeNotebook(trusted.page);

  const { page, problems } = await lab.open(
    browser,
    "untrusted.ipynb",
    "light",
  );
  const output = page.locator(".jp-OutputArea"), image = output.locator("img");
  for (const theme of ["light", "dark"] as const) {
    await test.step(`it follows the ${theme} theme`, async () => {
      await showLabIn(page, theme);
      assert.equal(await backgroundOf(image) > 128, theme === "light");
    });
  }
  await test.step("a node has a tooltip", async () => {
    const picture = (await image.boundingBox())!;
    const tooltip =
      (await output.locator('[title^="Node #0, 7,043 rows"]').boundingBox())!;
    assert.ok(
      tooltip.height > 50 && tooltip.y > picture.y &&
        tooltip.y < picture.y + 200,
    );
  });
  await test.step("the outline opens", async () => {
    const line = output.getByText("contract is Month-to-month").first();
    assert.ok(!await line.isVisible());
    await output.getByText(/^Outline of/).click();
    assert.ok(await line.isVisible());
  });
  assert.deepEqual(problems, []);
  await closeNotebook(page);
});
