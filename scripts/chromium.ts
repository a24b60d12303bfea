import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";

const PROGRAMS = [
  "chromium",
  "chromium-browser",
  "google-chrome",
  "chrome.exe",
];

/** Starts the Chromium that `CHROMIUM_PATH` names, or else the one on the PATH. */
export function launchBrowser(): Promise<Browser> {
  const executablePath = Deno.env.get("CHROMIUM_PATH") ??
    (Deno.env.get("PATH") ?? "").split(delimiter)
      .flatMap((folder) => PROGRAMS.map((program) => join(folder, program)))
      .find((path) => existsSync(path));
  if (!executablePath) {
    throw new Error(
      "Cannot find Chromium; install it (on Debian, the package chromium) or set CHROMIUM_PATH",
    );
  }
  return chromium.launch({ executablePath });
}
