/** A real browser and a real JupyterLab, for tests of what a reader sees. */

import { dirname, join } from "node:path";
import type { Browser, Page } from "playwright-core";
import { jupyter } from "../../scripts/jupyter.ts";
import { projectPath } from "../../scripts/project.ts";

export { launchBrowser } from "../../scripts/chromium.ts";

/** A page, and what went wrong in it so far. */
export interface WatchedPage {
  page: Page;
  /** Console errors, uncaught exceptions, and requests that tried to leave this machine. */
  problems: string[];
}

/** A running JupyterLab. Disposing of it stops it and deletes its folder. */
export interface Lab extends AsyncDisposable {
  /** What it serves. It lies inside the project, so notebooks there can import `@dendro/dendro`. */
  folder: string;
  /** Opens a notebook of that folder in a fresh tab. */
  open(browser: Browser, notebook: string, theme: Theme): Promise<WatchedPage>;
}

export type Theme = "light" | "dark";

const PATIENCE_MS = 120_000;
/** The open notebook, in the page's own code. */
const PANEL = "window.jupyterapp.shell.currentWidget";

/** A new tab that notes its problems, and lets no request leave this machine. */
export async function watchedPage(
  browser: Browser,
  colorScheme: Theme = "light",
): Promise<WatchedPage> {
  const page = await browser.newPage({
    colorScheme,
    viewport: { width: 1280, height: 900 },
  });
  page.setDefaultTimeout(PATIENCE_MS);
  const problems: string[] = [];
  page.on("console", (message) => {
    if (message.type() === "error") problems.push(`console: ${message.text()}`);
  });
  page.on("pageerror", (error) => problems.push(`uncaught: ${error.message}`));
  await page.route(
    (url) => url.protocol.startsWith("http") && url.hostname !== "127.0.0.1",
    (route) => {
      problems.push(`outside request: ${route.request().url()}`);
      return route.abort();
    },
  );
  return { page, problems };
}

/** Starts JupyterLab on loopback, with settings and a record of trust that are its own. */
export async function startLab(): Promise<Lab> {
  const { python, env } = await jupyter();
  await Deno.mkdir(projectPath("out"), { recursive: true });
  const folder = await Deno.makeTempDir({
    dir: projectPath("out"),
    prefix: "lab-",
  });
  const home = await Deno.makeTempDir();
  await writeSettings(join(home, "settings"));
  const token = crypto.randomUUID();
  const server = new Deno.Command(python, {
    args: [
      ...["-m", "jupyterlab", "--no-browser", "--ServerApp.allow_root=True"],
      ...["--ServerApp.ip=127.0.0.1", "--ServerApp.port=0"],
      "--LabApp.expose_app_in_browser=True",
      // These two would ask other hosts for updates and extensions.
      "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
      "--LabApp.extension_manager=readonly",
    ],
    cwd: folder,
    env: {
      ...env,
      JUPYTER_TOKEN: token,
      JUPYTER_CONFIG_DIR: join(home, "config"),
      JUPYTER_DATA_DIR: join(home, "data"),
      JUPYTER_RUNTIME_DIR: join(home, "runtime"),
      JUPYTERLAB_SETTINGS_DIR: join(home, "settings"),
      JUPYTERLAB_WORKSPACES_DIR: join(home, "workspaces"),
    },
    stdin: "null",
    stdout: "null",
    stderr: "null",
  }).spawn();
  let isRunning = true;
  const ended = server.status.then(() => isRunning = false);
  const stop = async (): Promise<void> => {
    if (isRunning) server.kill("SIGTERM");
    await ended;
    for (const path of [folder, home]) {
      await Deno.remove(path, { recursive: true });
    }
  };

  const deadline = Date.now() + PATIENCE_MS;
  let address: string | undefined;
  while (!(address = addressIn(join(home, "runtime")))) {
    if (!isRunning || Date.now() > deadline) {
      await stop();
      throw new Error(
        `Cannot start JupyterLab; "${python} -m jupyterlab" will say why`,
      );
    }
    await new Promise((resolve) => setTimeout(resolve, 200));
  }
  return {
    folder,
    async open(browser, notebook, theme) {
      const { page, problems } = await watchedPage(browser, theme);
      const workspace = crypto.randomUUID();
      await page.goto(
        `${address}doc/workspaces/${workspace}/tree/${notebook}?token=${token}`,
      );
      await page.locator(".jp-Notebook .jp-Cell").first().waitFor();
      await showLabIn(page, theme);
      return { page, problems };
    },
    [Symbol.asyncDispose]: stop,
  };
}

/** Gives JupyterLab a theme, and waits until it has it. */
export async function showLabIn(page: Page, theme: Theme): Promise<void> {
  await page.emulateMedia({ colorScheme: theme });
  await page.locator(`body[data-jp-theme-light="${theme === "light"}"]`)
    .waitFor({ state: "attached" });
  await page.locator("#jupyterlab-splash").waitFor({ state: "detached" });
}

/** Ends the tab's kernel too, once it has started: a server stopped before then can hang. */
export async function closeNotebook(page: Page): Promise<void> {
  await kernelIsIdle(page);
  await page.evaluate(`${PANEL}.sessionContext.shutdown()`);
  await page.close();
}

async function kernelIsIdle(page: Page): Promise<void> {
  await page.waitForFunction(
    `${PANEL}.sessionContext.session?.kernel?.status === "idle"`,
    undefined,
    { timeout: PATIENCE_MS },
  );
}

/** Writes a notebook of code cells for the Deno kernel. */
export function writeNotebook(
  path: string,
  sources: readonly string[],
): Promise<void> {
  const cells = sources.map((source, i) => ({
    id: `cell-${i}`,
    cell_type: "code",
    source,
    metadata: {},
    outputs: [],
    execution_count: null,
  }));
  const metadata = {
    kernelspec: { name: "deno", display_name: "Deno", language: "typescript" },
  };
  return Deno.writeTextFile(
    path,
    JSON.stringify({ nbformat: 4, nbformat_minor: 5, metadata, cells }),
  );
}

/**
 * Runs each cell of the open notebook, whose outputs are then trusted. It pauses after each,
 * since the kernel's last value can otherwise land in the next cell.
 */
export async function runCells(page: Page): Promise<void> {
  await kernelIsIdle(page);
  const count = await page.evaluate<number>(`${PANEL}.content.widgets.length`);
  for (let cell = 0; cell < count; cell++) {
    await page.evaluate(`${PANEL}.content.activeCellIndex = ${cell}`);
    await page.evaluate(
      `window.jupyterapp.commands.execute("notebook:run-cell").then(() => {})`,
    );
    await page.waitForTimeout(300);
  }
}

/** Writes the open notebook with its outputs. Not being signed, the copy opens untrusted. */
export async function writeUntrustedCopy(
  page: Page,
  path: string,
): Promise<void> {
  const notebook = await page.evaluate<
    { cells: { metadata: object }[]; metadata: object }
  >(
    `${PANEL}.model.toJSON()`,
  );
  for (const cell of notebook.cells) cell.metadata = {};
  // Trust goes by content, and an autosave on a slow run would sign that of the open notebook.
  const metadata = { ...notebook.metadata, title: "An untrusted copy" };
  await Deno.writeTextFile(path, JSON.stringify({ ...notebook, metadata }));
}

/** The server writes its address to a file once it listens. */
function addressIn(runtime: string): string | undefined {
  try {
    const file = [...Deno.readDirSync(runtime)].find(({ name }) =>
      /^jpserver-\d+\.json$/.test(name)
    );
    return file &&
      JSON.parse(Deno.readTextFileSync(join(runtime, file.name))).url;
  } catch {
    return undefined; // The folder is not there yet, or the file is half written.
  }
}

async function writeSettings(folder: string): Promise<void> {
  const settings = {
    // The theme follows the tab's colour scheme.
    "apputils-extension/themes": { "adaptive-theme": true },
    "apputils-extension/notification": { fetchNews: "false" },
    // Or cells out of sight would not be in the page.
    "notebook-extension/tracker": { windowingMode: "none" },
  };
  for (const [plugin, values] of Object.entries(settings)) {
    const path = join(folder, "@jupyterlab", `${plugin}.jupyterlab-settings`);
    await Deno.mkdir(dirname(path), { recursive: true });
    await Deno.writeTextFile(path, JSON.stringify(values));
  }
}
