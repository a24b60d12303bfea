import assert from "node:assert/strict";
import type { Locator } from "playwright-core";
import {
  type GRID,
  sexModel,
  sexTest,
  speciesTree,
  test,
  train,
} from "./figures.ts";
import { dragSlider, hasDarkText, textOf, type Trial } from "./trial.ts";

const ROWS = await sexTest.collect();
const FEMALE = sexModel.classes.indexOf("female");

/** Holds all that follows the slider to a count of the rows, and gives the threshold. */
async function checkedThreshold(output: Locator): Promise<number> {
  const threshold = Number(/Threshold (\S+)/.exec(await textOf(output))![1]);
  const calls = ROWS.map((row) =>
    sexModel.predictProbability(row)[FEMALE] > threshold ? "female" : "male"
  );
  const count = (actual: string, called: string) =>
    ROWS.filter(({ sex }, i) => sex === actual && calls[i] === called).length;
  const names = (await output.locator("th[scope=row]").allInnerTexts())
    .map((text) => text.split(/\s+/)[1]);
  assert.deepEqual(
    (await output.locator("td b").allInnerTexts()).map(Number),
    names.flatMap((actual) => names.map((called) => count(actual, called))),
  );

  const found = count("female", "female"), alarms = count("male", "female");
  const precision = found / (found + alarms);
  const recall = found / (found + count("female", "male"));
  const rates = await textOf(output.getByRole("status").first());
  for (
    const [name, share] of Object.entries({
      Precision: precision,
      Recall: recall,
    })
  ) {
    const shown = Number(new RegExp(`${name} ([\\d.]+)%`).exec(rates)![1]);
    assert.ok(
      Math.abs(shown - 100 * share) <= 0.5,
      `${name} ${share}: ${rates}`,
    );
  }
  const alarmRate = alarms / (alarms + count("male", "male"));
  const rings = output.getByRole("img", { name: "The threshold's point" });
  for (
    const [i, point] of [[alarmRate, recall], [recall, precision]].entries()
  ) {
    const shown = await pointOf(rings.nth(i));
    assert.ok(
      point.every((share, axis) => Math.abs(share - shown[axis]) < 0.01),
      `${shown} is not ${point}`,
    );
  }

  const code = await textOf(output.locator("code"));
  const copy = new Function("model", `return ${code}`)(sexModel);
  assert.deepEqual(ROWS.map((row) => copy.predict(row)), calls);
  return threshold;
}

/** Where a ring is on its chart, as measured against the grid lines of the picture under it. */
function pointOf(ring: Locator): Promise<number[]> {
  return ring.evaluate(async (ring) => {
    const image = ring.previousElementSibling,
      copy = ring.ownerDocument.createElement("div");
    copy.innerHTML = await (await fetch(image.src)).text();
    copy.style.cssText = "position:absolute;top:0;left:0";
    copy.firstElementChild.style.cssText =
      `width:${image.getBoundingClientRect().width}px;height:auto;display:block`;
    ring.after(copy);
    const grid = copy.querySelector(".role-axis-grid").getBoundingClientRect();
    const { x, y, width, height } = ring.getBoundingClientRect();
    copy.remove();
    return [
      (x + width / 2 - grid.left) / grid.width,
      (grid.bottom - y - height / 2) / grid.height,
    ];
  });
}

export const SLIDER: Trial = {
  name: "slider",
  stillText: /Accuracy 0\.\d+ beats/,
  async use(output, page) {
    const slider = output.getByRole("slider", { name: "Threshold for female" });
    await slider.waitFor();
    assert.equal(await checkedThreshold(output), 0.5);
    await slider.press("ArrowLeft");
    assert.equal(await checkedThreshold(output), 0.49);
    await dragSlider(slider, 0.8);
    assert.ok(await checkedThreshold(output) > 0.7);
    await output.getByRole("button", { name: "Reset" }).click();
    assert.equal(await checkedThreshold(output), 0.5);
    await slider.press("Home");
    assert.ok(await checkedThreshold(output) <= 0.01);
    await output.getByRole("button", { name: "Reset" }).press("Enter");
    await dragSlider(slider, 0.25);
    assert.ok(await checkedThreshold(output) < 0.3);

    await page.emulateMedia({ media: "print" });
    const onPaper = await output.locator("input, button, code").filter({
      visible: true,
    }).count();
    const isDarkOnPaper = await hasDarkText(output);
    await page.emulateMedia({ media: "screen" });
    assert.equal(onPaper, 0);
    assert.ok(isDarkOnPaper);
  },
};

/** Holds the scores and the picture to those of a tree that is fitted here. */
async function assertShows(
  output: Locator,
  maxDepth: number,
  impurity: typeof GRID.impurity[number],
) {
  const model = await speciesTree.copy({ maxDepth, impurity }).fit(train);
  const [onTrain, onTest] = await Promise.all(
    [train, test].map(async (part) => {
      const rows = await part.collect();
      const right = rows.filter((row) => model.predict(row) === row.species);
      return (right.length / rows.length).toFixed(3);
    }),
  );
  assert.match(
    await textOf(output.getByRole("status")),
    new RegExp(`Training accuracy ${onTrain} . Test accuracy ${onTest} `),
  );
  assert.match(
    await textOf(output.locator("code")),
    new RegExp(`copy\\({ maxDepth: ${maxDepth}, impurity: "${impurity}" }\\)`),
  );
  const picture = await output.locator("img").evaluate(async (image) => {
    await image.decode();
    return decodeURIComponent(image.src);
  });
  assert.ok(
    picture.includes(
      `${(model.numNodes + 1) / 2} leaves · depth ${model.depth}`,
    ),
  );
}

export const PLAYGROUND: Trial = {
  name: "playground",
  stillText: /maxDepth impurity leaves training accuracy test accuracy/,
  async use(output) {
    const depth = output.getByRole("slider", { name: "maxDepth" });
    const entropy = output.getByRole("radio", { name: "entropy" });
    await assertShows(output, 3, "gini");
    await dragSlider(depth, 0);
    await assertShows(output, 1, "gini");
    await depth.press("End");
    await assertShows(output, 6, "gini");
    await entropy.click();
    await assertShows(output, 6, "entropy");
    await depth.press("ArrowLeft");
    await assertShows(output, 3, "entropy");
    await entropy.press("ArrowLeft");
    await assertShows(output, 3, "gini");
  },
};
