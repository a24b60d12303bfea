import assert from "node:assert/strict";
import type { Locator, Page } from "playwright-core";
import {
  FIGURES,
  forest,
  huge,
  ODD,
  oddTree,
  penguins,
  tree,
} from "./figures.ts";
import { dragSlider, eventually, textOf, type Trial } from "./trial.ts";

const PENGUINS = await penguins.collect();

const cardsOf = (output: Locator) => output.getByRole("treeitem");
const rootOf = (output: Locator) => output.locator(`[data-node="0"]`);
const chosenOf = (output: Locator) => output.locator("[aria-selected=true]");
const pathOf = (output: Locator) => textOf(output.locator(".path"));
const answerOf = (output: Locator) =>
  output.locator(".prediction b").textContent();
const field = (output: Locator, name: string) =>
  output.getByLabel(name, { exact: true });
const button = (output: Locator, name: string) =>
  output.getByRole("button", { name, exact: true });

/** The nodes down to a depth. */
function nodesOf(node, depth = Infinity) {
  return node.split && depth > 0
    ? [
      node,
      ...[node.leftChild, node.rightChild].flatMap((child) =>
        nodesOf(child, depth - 1)
      ),
    ]
    : [node];
}

/** Where the root's card is within the frame, and how wide. */
function placeOf(
  output: Locator,
): Promise<{ x: number; y: number; width: number }> {
  return rootOf(output).evaluate((card) => {
    const { x, y, width } = card.getBoundingClientRect();
    const frame = card.closest(".stage").getBoundingClientRect();
    return { x: x - frame.x, y: y - frame.y, width };
  });
}

function assertNear(actual: number, expected: number, margin = 1.5): void {
  assert.ok(
    Math.abs(actual - expected) <= margin,
    `${actual} is not ${expected}`,
  );
}

async function foldByMouse(output: Locator) {
  const root = rootOf(output), { rootNode, numNodes } = tree;
  assert.equal(await cardsOf(output).count(), numNodes);
  assert.equal(
    await output.locator("[role=treeitem]:not([aria-expanded])").count(),
    (numNodes + 1) / 2,
  );
  const left = output.locator(`[aria-level="2"]`).first();
  await left.click();
  assert.equal(await left.getAttribute("aria-expanded"), "false");
  assert.equal(
    await cardsOf(output).count(),
    2 + nodesOf(rootNode.rightChild).length,
  );
  await root.click();
  assert.equal(await cardsOf(output).count(), 1);
  await root.click();
  assert.equal(await root.getAttribute("aria-expanded"), "true");
  assert.equal(await left.getAttribute("aria-expanded"), "false");
  await left.click();
  assert.equal(await cardsOf(output).count(), numNodes);
}

async function foldAndWalkByKeys(output: Locator, { keyboard }: Page) {
  await button(output, "Fit").focus();
  await keyboard.press("Tab");
  await keyboard.press("ArrowUp");
  assert.match(await pathOf(output), /^all rows → Adelie .*344 rows/);
  for (const [key, isOpen] of [["Enter", "false"], ["Space", "true"]]) {
    await keyboard.press(key);
    assert.equal(await rootOf(output).getAttribute("aria-expanded"), isOpen);
  }
  for (const key of ["Down", "Right", "Down"]) {
    await keyboard.press(`Arrow${key}`);
  }
  const count =
    PENGUINS.filter((row) =>
      row.flipper_length_mm > 206 && row.island === "Biscoe"
    ).length;
  assert.match(
    await pathOf(output),
    new RegExp(
      `^flipper_length_mm > 206 AND island is Biscoe → Gentoo \\(100%, ${count} rows`,
    ),
  );
  assert.equal(await output.locator("[aria-selected=true]:focus").count(), 1);
}

async function panAndZoom(output: Locator, { mouse, keyboard }: Page) {
  const fit = () => button(output, "Fit").click();
  await fit();
  const start = await placeOf(output);

  await rootOf(output).hover();
  const box = (await rootOf(output).boundingBox())!;
  await mouse.down();
  await mouse.move(box.x + box.width / 2 + 70, box.y + box.height / 2 + 30, {
    steps: 2,
  });
  await mouse.up();
  const dragged = await placeOf(output);
  assertNear(dragged.x, start.x + 70);
  assertNear(dragged.y, start.y + 30);
  assert.equal(await rootOf(output).getAttribute("aria-expanded"), "true");
  await mouse.wheel(50, 0);
  await eventually(async () =>
    assertNear((await placeOf(output)).x, dragged.x - 50)
  );
  await keyboard.down("Control");
  await mouse.wheel(0, -100);
  await keyboard.up("Control");
  await eventually(async () =>
    assert.ok((await placeOf(output)).width > 1.2 * start.width)
  );

  await fit();
  assert.deepEqual(await placeOf(output), start);
  await button(output, "Zoom in").click();
  assert.ok((await placeOf(output)).width > 1.2 * start.width);
  await button(output, "Zoom out").click();
  assertNear((await placeOf(output)).width, start.width);

  await rootOf(output).press("0");
  const focused = await placeOf(output);
  await keyboard.press("Shift+ArrowLeft");
  assert.ok((await placeOf(output)).x > focused.x + 40);
  await keyboard.press("+");
  assert.ok((await placeOf(output)).width > 1.2 * start.width);
  await keyboard.press("-");
  assertNear((await placeOf(output)).width, focused.width);
  await keyboard.press("0");
  assert.deepEqual(await placeOf(output), focused);
}

async function scrollPast(output: Locator, page: Page) {
  const size = page.viewportSize()!;
  // In a low window, even a saved page has to scroll.
  await page.setViewportSize({ ...size, height: 500 });
  await rootOf(output).hover();
  const top = async () => (await output.boundingBox())!.y;
  const [before, place] = [await top(), await placeOf(output)];
  await page.mouse.wheel(0, 60);
  await eventually(async () => assertNear(await top(), before - 60));
  assertNear((await placeOf(output)).y, place.y);
  assertNear((await placeOf(output)).width, place.width);
  await page.setViewportSize(size);
}

async function setDepth(output: Locator) {
  const depth = output.getByRole("slider", { name: "Depth" });
  const assertDepth = async (levels: number) =>
    assert.equal(
      await cardsOf(output).count(),
      nodesOf(tree.rootNode, levels).length,
    );
  await dragSlider(depth, 1 / 3);
  await assertDepth(1);
  await depth.press("ArrowRight");
  await assertDepth(2);
  await depth.press("Home");
  await assertDepth(0);
}

/** It starts with the tree folded, so a match has to be unfolded. */
async function find(output: Locator) {
  const search = field(output, "Find a feature"),
    status = output.locator(".bar output");
  const count =
    tree.toDebugString({ names: true }).match(/If \(bill_length_mm/g)!.length;
  await search.pressSequentially("BILL_l");
  assert.equal(await textOf(status), `1 of ${count} splits`);
  assert.equal(await output.locator(".holds-found").count(), 1);
  const first = await chosenOf(output).textContent();
  await search.press("Enter");
  assert.equal(await textOf(status), `2 of ${count} splits`);
  assert.equal(await output.locator(".found").count(), count);
  assert.match((await chosenOf(output).textContent())!, /bill_length_mm ≤/);
  await button(output, "Previous match").click();
  assert.equal(await chosenOf(output).textContent(), first);
  await search.fill("wings");
  assert.equal(await textOf(status), "0 splits");
  await search.fill("");
  assert.equal(await output.locator(".found").count(), 0);
}

async function editRow(output: Locator) {
  await button(output, "Try a row").click();
  const [flipper, bill, island] = [
    "flipper_length_mm",
    "bill_length_mm",
    "island",
  ]
    .map((name) => field(output, name));
  const answers = new Set();
  const check = async () => {
    const numberIn = async (box: Locator) =>
      await box.inputValue() ? +await box.inputValue() : null;
    const expected = tree.predict({
      ...PENGUINS[0],
      flipper_length_mm: await numberIn(flipper),
      bill_length_mm: await numberIn(bill),
      island: await island.inputValue(),
    });
    assert.equal(await answerOf(output), expected);
    assert.match(await pathOf(output), new RegExp(`→ ${expected} `));
    assert.equal(await chosenOf(output).getAttribute("aria-expanded"), null);
    answers.add(expected);
  };
  await island.selectOption("Biscoe");
  await bill.fill("38");
  await flipper.fill("206");
  await check();
  await flipper.press("ArrowUp");
  await check();
  await dragSlider(field(output, "flipper_length_mm, as a slider"), 0.1);
  assert.ok(+await flipper.inputValue() < 190);
  await check();
  await flipper.fill("");
  await bill.fill("50");
  await island.press("D");
  await check();
  assert.equal(answers.size, 3);
}

export const TREE: Trial = {
  name: "tree",
  async use(output, page) {
    for (
      const step of [
        foldByMouse,
        foldAndWalkByKeys,
        panAndZoom,
        scrollPast,
        setDepth,
        find,
        editRow,
      ]
    ) {
      await step(output, page);
    }
  },
};

export const FOREST: Trial = {
  name: "forest",
  async use(output) {
    const row = { species: "Gentoo", flipper_length_mm: 221 };
    await button(output, "Try a row").press("Enter");
    await field(output, "species").selectOption(row.species);
    await field(output, "flipper_length_mm").fill(`${row.flipper_length_mm}`);
    const number = field(output, "Tree"), last = forest.numTrees - 1;
    const assertTree = async (index: number) => {
      assert.equal(await number.inputValue(), `${index}`);
      const own = forest.trees[index], path = await pathOf(output);
      assert.equal(await cardsOf(output).count(), own.numNodes);
      assertNear(numberOf(/→ (\S+)/.exec(path)![1]), own.predict(row), 5);
      assertNear(
        numberOf((await answerOf(output))!),
        forest.predict(row),
        0.01,
      );
    };
    assert.ok(await button(output, "Previous tree").isDisabled());
    await button(output, "Previous tree").click({ force: true });
    await assertTree(0);
    await button(output, "Next tree").click();
    await assertTree(1);
    await number.press("ArrowUp");
    await assertTree(2);
    await number.fill(`${last}`);
    await button(output, "Next tree").press("Enter");
    await assertTree(last);
    await number.fill("99");
    await number.blur();
    await assertTree(last);
  },
};

function numberOf(text: string): number {
  return Number(text.replaceAll(",", ""));
}

export const HUGE: Trial = {
  name: "huge",
  async use(output, { keyboard }) {
    assert.ok(huge.numNodes > 10_000);
    const page = await (await FIGURES.huge()).toHtml();
    assert.ok(new Blob([page]).size < 1_000_000);
    // Moving stays smooth because the page holds only what is near the frame.
    const assertFewElements = async () =>
      assert.ok(await output.locator(".stage *").count() < 6000);
    await output.getByRole("slider", { name: "Depth" }).press("End");
    assert.match(
      await textOf(output.locator(".bar")),
      new RegExp(`${huge.depth} of ${huge.depth}`),
    );
    assert.equal(await cardsOf(output).count(), 1);
    await assertFewElements();
    await output.locator(".stage").click({ position: { x: 300, y: 200 } });
    assert.match(await pathOf(output), /^.*[abc] [≤>].* → /);
    await keyboard.press("ArrowUp");
    await keyboard.press("Shift+ArrowRight");
    await assertFewElements();

    const row = { a: 0.31, b: 0.77, c: 0.52 };
    await button(output, "Try a row").click();
    for (const [name, value] of Object.entries(row)) {
      await field(output, name).fill(`${value}`);
    }
    assertNear(numberOf((await answerOf(output))!), huge.predict(row), 1e-4);
    const leaf = (await chosenOf(output).boundingBox())!;
    const frame = (await output.locator(".stage").boundingBox())!;
    assertNear(leaf.x + leaf.width / 2, frame.x + frame.width / 2, 5);
    assert.ok(
      leaf.y > frame.y && leaf.y + leaf.height < frame.y + frame.height,
    );
    await assertFewElements();
  },
};

export const NAMES: Trial = {
  name: "names",
  stillText: /<\/script><img src=x onerror=alert\(1\)>/,
  async use(output) {
    await button(output, "Try a row").click();
    const select = field(output, ODD.text);
    await field(output, ODD.number).fill("0.9");
    for (const category of [ODD.categories[2], ODD.categories[5]]) {
      await select.selectOption({ label: category });
      assert.equal(
        await answerOf(output),
        oddTree.predict({ [ODD.number]: 0.9, [ODD.text]: category }),
      );
    }
    const path = await pathOf(output);
    for (const name of [ODD.number, ODD.text]) {
      assert.ok(path.includes(name), path);
    }
    await field(output, "Find a feature").fill("</script>");
    assert.equal(await output.locator(".found").count(), 1);
    await output.getByRole("slider", { name: "Threshold" }).press("Home");
    assert.ok((await textOf(output.locator("table"))).includes(ODD.classes[1]));
    const code = await textOf(output.locator("code"));
    assert.ok(code.includes(JSON.stringify(ODD.classes[1])), code);
    assert.equal(
      await output.locator(`i, u, [src=x], mjx-container`).count(),
      0,
    );
  },
};
