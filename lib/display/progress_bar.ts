import { inNotebook } from "../common/jupyter.ts";
import type { Progress } from "../common/progress.ts";
import { element } from "./markup.ts";
import { type Bundle, updatableDisplay } from "./notebook.ts";
import { ACCENT, ON_ANY_PAGE, themed } from "./theme.ts";

/** A bar that redraws itself in place. */
export interface ProgressBar {
  readonly show: (progress: Progress) => void;
  /** Takes the bar away, if it was ever shown. */
  readonly remove: () => void | Promise<void>;
}

/** Work that ends sooner than this shows no bar. */
const QUIET_MS = 500;
const TERMINAL_CELLS = 16;
const CLEAR_LINE = "\r\x1b[2K";

/** The bar that suits where this runs; none if the output is piped. */
export function progressBar(): ProgressBar | undefined {
  if (inNotebook()) return afterQuietStart(notebookBar());
  return Deno.stderr.isTerminal() ? afterQuietStart(terminalBar()) : undefined;
}

function afterQuietStart(bar: ProgressBar): ProgressBar {
  let shown = false;
  return {
    show(progress) {
      shown = progress.elapsedMs >= QUIET_MS;
      if (shown) bar.show(progress);
    },
    remove: () => shown ? bar.remove() : undefined,
  };
}

function notebookBar(): ProgressBar {
  const update = updatableDisplay();
  let sending: Promise<void> | undefined;
  return {
    show(progress) {
      // A busy thread cannot wait for the last message, and a lost one is no reason to stop.
      sending = update(barBundle(progress)).catch(() => {});
    },
    async remove() {
      await sending;
      await update({ "text/plain": "" });
    },
  };
}

function terminalBar(): ProgressBar {
  const write = (text: string): void => {
    Deno.stderr.writeSync(new TextEncoder().encode(CLEAR_LINE + text));
  };
  return {
    // With wrapping off, a narrow terminal cuts the line instead of stacking up copies.
    show: (progress) => write(`\x1b[?7l${barText(progress)}\x1b[?7h`),
    remove: () => write(""),
  };
}

function barBundle(progress: Progress): Bundle {
  const track = (width: string, color: string) => ({
    width,
    height: "6px",
    "border-radius": "3px",
    "background-color": color,
  });
  const done = element("div", { style: track(percent(progress), ACCENT) });
  const html = themed(
    `${progress.task} · ${status(progress)}`,
    element("div", { style: track("320px", ON_ANY_PAGE.rule) }, done),
  );
  return { "text/html": html.text, "text/plain": barText(progress) };
}

function barText(progress: Progress): string {
  const done = "█".repeat(Math.floor(progress.fraction * TERMINAL_CELLS));
  const bar = done.padEnd(TERMINAL_CELLS, "░");
  return `${progress.task} ${bar} ${status(progress)}`;
}

function status(progress: Progress): string {
  if (progress.remainingMs === undefined) return percent(progress);
  const seconds = Math.ceil(progress.remainingMs / 1000);
  const left = seconds < 90
    ? `${seconds} s`
    : `${Math.round(seconds / 60)} min`;
  return `${percent(progress)}, ${left} left`;
}

function percent({ fraction }: Progress): string {
  return `${Math.floor(fraction * 100)}%`;
}
