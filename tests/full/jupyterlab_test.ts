import assert from "node:assert/strict";
import { join } from "node:path";
import type { Locator, Page } from "playwright-core";
import { svgDataUrl } from "../../lib/display/markup.ts";
import { projectPath } from "../../scripts/project.ts";
import { AWKWARD, GALLERY } from "../report/gallery.ts";
import {
  closeNotebook,
  launchBrowser,
  runCells,
  showLabIn,
  startLab,
  type Theme,
  watchedPage,
  writeNotebook,
  writeUntrustedCopy,
} from "./browser.ts";

/** A cell, and what it must show: a chart, so many pictures with a tree among them, or some text. */
interface Cell {
  source: string;
  isChart?: boolean;
  pictures?: number;
  text?: RegExp;
}

const dataPath = (name: string) => JSON.stringify(projectPath("data", name));
const chart = (call: string): Cell => ({
  source: `await dendro.${call}`,
  isChart: true,
});

const SETUP = `import * as dendro from "@dendro/dendro";
const penguins = (await dendro.readCsv(${
  dataPath("penguins.csv")
})).dropNulls();
const cars = (await dendro.readCsv(${dataPath("cars.csv")})).drop("name");
const estimator = new dendro.DecisionTreeClassifier({ labelCol: "species", maxDepth: 2 });
const tree = await estimator.fit(penguins);
const boosted = await new dendro.GBTRegressor({ labelCol: "mpg", maxDepth: 2 }).fit(cars);
const tuned = await new dendro.CrossValidator({
  estimator,
  estimatorParamMaps: new dendro.ParamGridBuilder().addGrid(estimator, "maxDepth", [1, 2]).build(),
  evaluator: new dendro.MulticlassClassificationEvaluator({ labelCol: "species" }),
}).fit(penguins);
const names = ${JSON.stringify(AWKWARD)};
const odd = dendro.Dataset.fromRecords(Array.from({ length: 200 }, (_, i) => ({
  image: names[i % 10],
  [names[0]]: new Date(Date.UTC(2024, 0, i)),
  [names[2]]: names[i < 100 ? i % 10 : 5],
})));
const oddTree = await new dendro.DecisionTreeClassifier({ labelCol: names[2] }).fit(odd);`;

const CONFUSION = chart("confusionMatrix(tree.transform(penguins))");
const ODD_SURFACE = chart("plotDecisionSurface(oddTree, odd)");

const CELLS: Cell[] = [
  { source: SETUP, text: /^$/ },
  { source: "tree", pictures: 1 },
  { source: "boosted", pictures: 1 },
  { source: "tuned", pictures: 1 },
  {
    source: `await new dendro.Pipeline({ stages: [
      new dendro.VectorAssembler({ inputCols: ["body_mass_g"], outputCol: "features" }),
      new dendro.StringIndexer({ inputCol: "sex", outputCol: "label" }),
      new dendro.DecisionTreeClassifier({ maxDepth: 1 }),
    ] }).fit(penguins)`,
    pictures: 1,
  },
  CONFUSION,
  chart("rocCurve(tree.transform(penguins))"),
  chart(`prCurve(tree.transform(penguins), { positiveLabel: "Gentoo" })`),
  chart("residuals(boosted.transform(cars))"),
  chart(
    `residuals(dendro.pl.concat(Array(3).fill(await boosted.transform(cars).toPolars())), { labelCol: "mpg" })`,
  ),
  chart("plotImportances(boosted)"),
  chart("plotLoss(boosted, { cars, again: cars })"),
  chart("plotTuning(tuned)"),
  chart("plotDecisionSurface(boosted, cars)"),
  chart("confusionMatrix(oddTree.transform(odd))"),
  ODD_SURFACE,
  {
    source: "await dendro.report(tree, penguins)",
    pictures: 5,
    text: /Accuracy\s+0\.9\d\d\s+beats/,
  },
  {
    source: "await dendro.report(oddTree, odd)",
    pictures: 5,
    text: /for <\/text><img src=x/,
  },
  {
    source: "await penguins.show(2)",
    text: /Torgersen.*only showing top 2 rows/s,
  },
  { source: "cars", text: /horsepower.*3504/s },
  { source: "tuned.candidates", text: /maxDepth.*best/s },
  {
    source: `cars.select("mgp")`,
    text: /could not draw this.*did you mean "mpg"/,
  },
];

/** Reports progress until the test has seen the bar, and says so by writing a file. */
const LONG_WORK =
  `const { withProgress } = await import("../../lib/display/progress.ts");
await withProgress("Fitting slowly", {}, async (run) => {
  while (!await Deno.stat("seen").catch(() => false)) {
    run.report(0.4);
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
});`;

/** The red of a picture's background, and how many colours it has, as painted in the page. */
async function paintOf(page: Page, picture: Locator) {
  const shot = await picture.screenshot();
  return page.evaluate<{ background: number; colors: number }>(`(async () => {
    const image = new Image();
    image.src = "data:image/png;base64,${shot.toString("base64")}";
    await image.decode();
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    const pixels = context.getImageData(0, 0, image.width, image.height).data;
    return {
      background: context.getImageData(8, image.height >> 1, 1, 1).data[0],
      colors: new Set(new Uint32Array(pixels.buffer)).size,
    };
  })()`);
}

function outputOf(page: Page, cell: Cell): Locator {
  return page.locator(".jp-CodeCell").nth(CELLS.indexOf(cell)).locator(
    ".jp-OutputArea",
  );
}

async function checkCell(
  page: Page,
  cell: Cell,
  isTrusted: boolean,
  theme: Theme,
) {
  const { source, isChart, pictures = +!!isChart, text } = cell;
  const output = outputOf(page, cell), isLive = isChart && isTrusted;
  if (text) assert.match(await output.innerText(), text, source);
  if (pictures === 0) return;
  // Where scripts run, a live tree takes the place of its picture.
  if (isTrusted && !isChart) await output.locator(".stage").waitFor();
  const drawn = output.locator(isLive ? "canvas" : "img:not(.summary), .stage")
    .filter({ visible: true });
  await drawn.first().waitFor();
  assert.equal(await drawn.count(), pictures, source);
  const { background, colors } = await paintOf(page, drawn.first());
  assert.ok(colors > 50, `${source} is blank`);
  // A live chart keeps the theme that it was drawn in.
  assert.equal(background > 128, isLive || theme === "light", source);
}

async function tooltipOf(page: Page, cell: Cell, x: number, y: number) {
  await outputOf(page, cell).locator("canvas").hover({ position: { x, y } });
  return await page.locator("#vg-tooltip-element.visible").innerText();
}

Deno.test("in JupyterLab every kind of output shows: trusted or not, light or dark", async (test) => {
  await using lab = await startLab();
  await using browser = await launchBrowser();
  await writeNotebook(
    join(lab.folder, "trusted.ipynb"),
    CELLS.map(({ source }) => source),
  );

  const { page, problems } = await lab.open(browser, "trusted.ipynb", "light");
  await runCells(page);
  await writeUntrustedCopy(page, join(lab.folder, "untrusted.ipynb"));
  const check = async (page: Page, problems: string[], isTrusted: boolean) => {
    for (const theme of ["light", "dark"] as const) {
      await test.step(`${isTrusted ? "trusted" : "untrusted"}, ${theme}`, async () => {
        await showLabIn(page, theme);
        for (const cell of CELLS) await checkCell(page, cell, isTrusted, theme);
        assert.deepEqual(problems, []);
      });
    }
  };

  await check(page, problems, true);
  await test.step("a live chart has tooltips", async () => {
    assert.match(
      await tooltipOf(page, CONFUSION, 130, 150),
      /Actual\W+Adelie.*Rows\W+\d+/s,
    );
    assert.match(
      await tooltipOf(page, ODD_SURFACE, 300, 200),
      /image\W.*(Predicted|Actual)/s,
    );
    assert.deepEqual(problems, []);
  });
  await closeNotebook(page);
  const untrusted = await lab.open(browser, "untrusted.ipynb", "light");
  await check(untrusted.page, untrusted.problems, false);
  await closeNotebook(untrusted.page);

  await test.step("a progress bar shows while work runs, and then goes", async () => {
    await writeNotebook(join(lab.folder, "running.ipynb"), [LONG_WORK]);
    const running = await lab.open(browser, "running.ipynb", "dark");
    const barIn = (page: Page) =>
      page.locator(".jp-OutputArea").getByText(/Fitting slowly · 40%/);
    const done = runCells(running.page);
    await barIn(running.page).waitFor();
    await writeUntrustedCopy(running.page, join(lab.folder, "midway.ipynb"));
    await Deno.writeTextFile(join(lab.folder, "seen"), "");
    await done;
    await barIn(running.page).waitFor({ state: "detached" });

    await closeNotebook(running.page);

    const saved = await lab.open(browser, "midway.ipynb", "light");
    await barIn(saved.page).waitFor();
    assert.deepEqual([...running.problems, ...saved.problems], []);
    await closeNotebook(saved.page);
  });
});

type Point = [number, number];

/** A line of text, by its four corners, since labels may be slanted. */
interface Line {
  text: string;
  corners: Point[];
}

/** Runs in the page. A font's box is taller than its letters, so a little is trimmed. */
const MEASURE = `[...document.querySelectorAll("text:not(:has(tspan)), tspan")]
  .filter((line) => line.textContent && getComputedStyle(line.closest("text")).opacity !== "0")
  .map((line) => {
    const { x, y, width, height } = line.getBBox(), matrix = line.getScreenCTM();
    const [top, bottom] = [y + 0.1 * height, y + 0.9 * height];
    const corners = [[x, top], [x + width, top], [x + width, bottom], [x, bottom]]
      .map(([x, y]) => new DOMPoint(x, y).matrixTransform(matrix))
      .map(({ x, y }) => [x, y]);
    return { text: line.textContent, corners };
  })`;

/** Two rectangles are apart if their shadows along one of their sides are. */
function overlap(a: Line, b: Line): boolean {
  return [a, b].every(({ corners }) =>
    [0, 1].every((side) => {
      const [[x1, y1], [x2, y2]] = corners.slice(side);
      const [ofA, ofB] = [a, b].map((line) =>
        line.corners.map(([x, y]) => x * (x2 - x1) + y * (y2 - y1))
      );
      return Math.max(...ofA) > Math.min(...ofB) &&
        Math.max(...ofB) > Math.min(...ofA);
    })
  );
}

/** Opens the SVG as a document of its own, so that it must also be well-formed XML. */
async function faultsOf(page: Page, svg: string): Promise<string[]> {
  await page.goto(svgDataUrl(svg));
  assert.equal(await page.locator("parsererror").count(), 0);
  const lines = await page.evaluate<Line[]>(MEASURE);
  assert.ok(lines.length > 4);
  const [, width, height] = /viewBox="0 0 (\S+) (\S+)"/.exec(svg)!.map(Number);
  return lines.flatMap((line, i) => [
    ...lines.slice(0, i).filter((other) => overlap(line, other))
      .map(({ text }) => `"${line.text}" overlaps "${text}"`),
    ...line.corners.every(([x, y]) =>
        x >= 0 && x <= width && y >= 0 && y <= height
      )
      ? []
      : [`"${line.text}" is cut off`],
  ]);
}

Deno.test("in a browser, no text of a chart or a report overlaps or is cut off", async (test) => {
  await using browser = await launchBrowser();
  const { page, problems } = await watchedPage(browser);
  for (const [name, draw] of Object.entries(GALLERY)) {
    await test.step(name, async () => {
      assert.deepEqual(await faultsOf(page, await (await draw()).toSvg()), []);
    });
  }
  await test.step("and text that is too large for its place would be noticed", async () => {
    const svg = await (await GALLERY["awkward confusion"]()).toSvg();
    const faults = await faultsOf(
      page,
      svg.replace(/font-size="\d+px"/g, 'font-size="30px"'),
    );
    for (const fault of [/overlaps/, /cut off/]) {
      assert.match(faults.join(), fault);
    }
  });
  assert.deepEqual(problems, []);
});
