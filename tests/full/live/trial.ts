/** Tries live outputs in each place that a reader meets them. */

import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Locator, Page } from "playwright-core";
import { projectPath } from "../../../scripts/project.ts";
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
} from "../browser.ts";
import type { FIGURES } from "./figures.ts";

export interface Trial {
  /** The figure. Its screenshots have this name too, in `out/screenshots`. */
  name: keyof typeof FIGURES;
  /** Uses the controls of a fresh output, and asserts on what follows. */
  use(output: Locator, page: Page): Promise<void>;
  /** What an untrusted notebook must say, beside its pictures. */
  stillText?: RegExp;
}

const THEMES = ["light", "dark"] as const;
const PATIENCE_MS = 120_000;
const CONTROLS = "input, button, select";

/** Repeats a check until it passes, for what a browser does after an event has been sent. */
export async function eventually(check: () => Promise<void>): Promise<void> {
  const deadline = Date.now() + PATIENCE_MS;
  while (true) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  }
}

/** An element's text, with single spaces. */
export async function textOf(element: Locator): Promise<string> {
  return (await element.innerText()).replace(/\s+/g, " ").trim();
}

/** Whether the first live part of an output is written for a light page. */
export async function hasDarkText(output: Locator): Promise<boolean> {
  const color = await output.locator("[id^=dendro-] > div").first()
    .evaluate((element) => globalThis.getComputedStyle(element).color);
  return Number(color.match(/\d+/)[0]) < 128;
}

/** Drags a slider's thumb with the mouse, from where it is to a share of its track. */
export async function dragSlider(slider: Locator, to: number): Promise<void> {
  const from = await slider.evaluate(({ min, max, value }) =>
    (value - min) / (max - min)
  );
  const { width, height } = (await slider.boundingBox())!, thumb = 16;
  const at = (share: number) => ({
    x: thumb / 2 + share * (width - thumb),
    y: height / 2,
  });
  await slider.dragTo(slider, {
    sourcePosition: at(from),
    targetPosition: at(to),
  });
}

/**
 * Runs the trials in JupyterLab and in saved pages, light and dark, and then untrusted. No error
 * may be logged, no request may leave, and a second output of a figure must stay as it was.
 */
export async function tryLive(
  test: Deno.TestContext,
  trials: readonly Trial[],
): Promise<void> {
  await using lab = await startLab();
  await using browser = await launchBrowser();
  const inLab = (file: string) => join(lab.folder, file);
  const outputOf = (page: Page, trial: Trial, copy: number) =>
    page.locator(".jp-CodeCell").nth(trials.indexOf(trial))
      .locator(
        ".jp-OutputArea-output:has(> div > [id^=dendro-], .dendro-page, img)",
      )
      .nth(copy);

  await writeNotebook(
    inLab("live.ipynb"),
    trials.map(({ name }) =>
      `{
        const { FIGURES } = await import("${
        import.meta.resolve("./figures.ts")
      }");
        const figure = await FIGURES.${name}();
        await figure.save("${name}.html");
        for (const _ of [0, 1]) await figure.show();
      }`
    ),
  );
  const { page, problems } = await lab.open(browser, "live.ipynb", "light");
  await runCells(page);
  await writeUntrustedCopy(page, inLab("untrusted.ipynb"));
  for (const [copy, theme] of THEMES.entries()) {
    await showLabIn(page, theme);
    for (const trial of trials) {
      await test.step(`${trial.name} in JupyterLab, ${theme}`, async () => {
        const other = outputOf(page, trial, 1 - copy);
        await other.locator(CONTROLS).first().waitFor();
        const before = await stateOf(other);
        await useIn(outputOf(page, trial, copy), trial, "lab", theme);
        assert.deepEqual(await stateOf(other), before);
        assert.deepEqual(problems.splice(0), []);
      });
    }
  }
  await test.step("JupyterLab took no key as a command", async () => {
    assert.equal(await page.locator(".jp-CodeCell").count(), trials.length);
    assert.equal(await page.locator(".jp-MarkdownCell").count(), 0);
  });
  await closeNotebook(page);

  for (const theme of THEMES) {
    for (const trial of trials) {
      await test.step(`${trial.name} in a saved page, ${theme}`, async () => {
        const watched = await watchedPage(browser, theme);
        await using page = watched.page;
        await page.goto(pathToFileURL(inLab(`${trial.name}.html`)).href);
        await useIn(page.locator("body"), trial, "saved", theme);
        assert.deepEqual(watched.problems, []);
      });
    }
  }

  await test.step("an untrusted notebook shows still pictures", async () => {
    const { page, problems } = await lab.open(
      browser,
      "untrusted.ipynb",
      "light",
    );
    for (const trial of trials) {
      const output = outputOf(page, trial, 0);
      await output.locator("img").first().evaluate((image) => image.decode());
      assert.equal(await output.locator(CONTROLS).count(), 0, trial.name);
      assert.match(await textOf(output), trial.stillText ?? /^/);
    }
    assert.deepEqual(problems, []);
    await closeNotebook(page);
  });
}

async function useIn(
  output: Locator,
  { name, use }: Trial,
  place: string,
  theme: Theme,
): Promise<void> {
  const page = output.page(), requests: string[] = [];
  // JupyterLab talks to its own server all the time.
  const note = (request) => {
    if (
      !/^data:|^http:\/\/127\.0\.0\.1:\d+\/(api|lab|static)\//.test(
        request.url(),
      )
    ) {
      requests.push(request.url());
    }
  };
  page.on("request", note).setDefaultTimeout(PATIENCE_MS);
  const control = output.locator(CONTROLS).first();
  await control.scrollIntoViewIfNeeded();
  assert.equal(await hasDarkText(output), theme === "light");
  await use(output, page);
  await page.screenshot({
    fullPage: true,
    path: projectPath("out", "screenshots", `${name}-${place}-${theme}.png`),
  });
  page.off("request", note);
  assert.deepEqual(requests, []);
}

/** What an output says, and how its controls and cards stand. */
function stateOf(output: Locator): Promise<unknown> {
  return output.evaluate((root) => [
    root.textContent,
    [...root.querySelectorAll("input, select, [role=treeitem]")].map((
      { value, checked, ariaExpanded, ariaSelected },
    ) => [value, checked, ariaExpanded, ariaSelected]),
  ]);
}
