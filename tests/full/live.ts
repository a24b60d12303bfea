/** Tries a live output in each place that a reader meets it. */

import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Locator, Page } from "playwright-core";
import { projectPath } from "../../scripts/project.ts";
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

export interface LiveTrial {
  /** The name of its screenshots, in `out/screenshots`. */
  name: string;
  /** A cell that makes `figure`. It can use `dendro`, and `data` for the path of `data/`. */
  source: string;
  /** Works the controls of a fresh output, and asserts on what follows. */
  use(output: Locator, page: Page, theme: Theme): Promise<void>;
  /** Asserts on what an untrusted notebook shows. */
  still(output: Locator): Promise<void>;
}

/** A missing control should fail soon. */
const PATIENCE_MS = 20_000;

/**
 * Runs a trial in JupyterLab and in a saved page, light and dark, and then untrusted. No error
 * may be logged, no request may leave, and a second output of the figure must stay as it was.
 */
export async function tryLive(
  test: Deno.TestContext,
  { name, source, use, still }: LiveTrial,
): Promise<void> {
  await using lab = await startLab();
  await using browser = await launchBrowser();
  const inLab = (file: string) => join(lab.folder, file);
  const outputOf = (page: Page, cell: number) =>
    page.locator(".jp-CodeCell").nth(cell).locator(".jp-OutputArea-output");
  const useAndShoot = async (output: Locator, place: string, theme: Theme) => {
    const page = output.page();
    page.setDefaultTimeout(PATIENCE_MS);
    await use(output, page, theme);
    await output.screenshot({
      path: projectPath("out", "screenshots", `${name}-${place}-${theme}.png`),
    });
  };

  await writeNotebook(inLab("live.ipynb"), [
    `import * as dendro from "@dendro/dendro";
    const data = ${JSON.stringify(projectPath("data"))};
    ${source};
    await figure.save("saved.html");`,
    ...Array(3).fill("figure"),
  ]);
  const { page, problems } = await lab.open(browser, "live.ipynb", "light");
  await runCells(page);
  await writeUntrustedCopy(page, inLab("untrusted.ipynb"));
  await outputOf(page, 3).locator("input, button").first().waitFor();
  await page.waitForTimeout(500);
  const bystander = await outputOf(page, 3).innerHTML();
  for (const [cell, theme] of [[1, "light"], [2, "dark"]] as const) {
    await test.step(`JupyterLab, ${theme}`, async () => {
      await showLabIn(page, theme);
      await useAndShoot(outputOf(page, cell), "lab", theme);
      assert.ok(await outputOf(page, 3).innerHTML() === bystander);
      assert.deepEqual(problems, []);
    });
  }
  await closeNotebook(page);

  for (const theme of ["light", "dark"] as const) {
    await test.step(`a saved page, ${theme}`, async () => {
      const { page, problems } = await watchedPage(browser, theme);
      await page.goto(pathToFileURL(inLab("saved.html")).href);
      await useAndShoot(page.locator("body"), "saved", theme);
      assert.deepEqual(problems, []);
      await page.close();
    });
  }

  await test.step("an untrusted notebook", async () => {
    const { page, problems } = await lab.open(
      browser,
      "untrusted.ipynb",
      "light",
    );
    await still(outputOf(page, 1));
    assert.deepEqual(problems, []);
    await closeNotebook(page);
  });
}
