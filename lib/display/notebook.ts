import { messageOf } from "../common/error.ts";
import { element } from "./markup.ts";
import { ON_ANY_PAGE, themed } from "./theme.ts";

/** One output in several forms, by MIME type. A front end shows the best that it can. */
export interface Bundle {
  /** What is shown where nothing richer can be. */
  readonly "text/plain": string;
  /** Text, or an object for the JSON types. */
  readonly [type: string]: string | object;
}

interface Kernel {
  broadcast(type: string, content: object): Promise<void>;
}

/** The kernel can call a cell finished before its output is sent, which then goes astray. */
const FLUSH_MS = 50;

function kernel(): Kernel | undefined {
  try {
    return (Deno as { jupyter?: Kernel }).jupyter;
  } catch {
    return undefined; // Outside a notebook, reading the property throws.
  }
}

/** Whether this code runs in Deno's Jupyter kernel. */
export function inNotebook(): boolean {
  return kernel() !== undefined;
}

/** Shows a bundle under the running cell, and waits until it is there. */
export function display(bundle: Bundle): Promise<void> {
  return send("display_data", bundle, {});
}

/** A function that shows a bundle at its first call, and replaces it at each later one. */
export function updatableDisplay(): (bundle: Bundle) => Promise<void> {
  const transient = { display_id: crypto.randomUUID() };
  let shown = false;
  return (bundle) => {
    const type = shown ? "update_display_data" : "display_data";
    shown = true;
    return send(type, bundle, transient);
  };
}

async function send(
  type: string,
  data: Bundle,
  transient: object,
): Promise<void> {
  await kernel()?.broadcast(type, { data, metadata: {}, transient });
  await new Promise((resolve) => setTimeout(resolve, FLUSH_MS));
}

/** The bundle, or a message if making it fails: the kernel would swallow the error. */
export async function guardedBundle(
  make: () => Bundle | Promise<Bundle>,
): Promise<Bundle> {
  try {
    return await make();
  } catch (thrown) {
    const message = `Dendro could not draw this. ${messageOf(thrown)}`;
    const style = {
      padding: "8px 12px",
      "border-left": "3px solid #c8432a",
      "background-color": ON_ANY_PAGE.tint,
    };
    return {
      "text/plain": message,
      "text/html": themed(element("div", { style }, message)).text,
    };
  }
}
