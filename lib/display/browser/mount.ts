// What every script does first: find its output in the page, and give it the theme.

import { unpacked } from "../packing.ts";
import { ACCENT, DARK, LIGHT } from "../theme.ts";
import { html } from "./dom.ts";

/** The default export of a `.main.ts` file. `root` holds the still HTML. */
export type Start<Data> = (
  root: HTMLElement,
  data: Data,
) => void | Promise<void>;

/** A root, with a mark that is seen by every copy of the script but is not saved with the page. */
type Root = HTMLElement & { isStarted?: boolean };

/** Starts each copy of the output that is in the page: a notebook can show one twice. */
export function mount<Data>(
  id: string,
  data: string,
  start: Start<Data>,
): void {
  document.querySelectorAll<Root>(`[id="${id}"]`).forEach(async (root) => {
    if (root.isStarted) return;
    root.isStarted = true;
    // Or JupyterLab would take the arrow keys and Enter. It looks at the focused element itself.
    root.addEventListener("focusin", ({ target }) => {
      (target as HTMLElement).dataset.lmSuppressShortcuts = "true";
    });
    root.before(html("style", {}, themeCss(`#${id}`)));
    await start(root, await unpacked(data) as Data);
  });
}

/** Sets `--dendro-text` and the like. `light-dark()` follows a notebook's theme, as images do. */
function themeCss(selector: string): string {
  const colors = Object.entries(LIGHT).map(([role, light]) =>
    `--dendro-${role}:light-dark(${light},${DARK[role as keyof typeof LIGHT]})`
  );
  return `${selector}{${colors.join(";")};--dendro-accent:${ACCENT};` +
    `accent-color:${ACCENT}}`;
}
