import { action } from "../common/action.ts";
import { messageOf } from "../common/error.ts";
import { inNotebook, jupyter } from "../common/jupyter.ts";
import { element } from "./markup.ts";
import { ON_ANY_PAGE, themed } from "./theme.ts";

/** One output in several forms, by MIME type. A front end shows the best that it can. */
export interface Bundle {
  /** What is shown where nothing richer can be. */
  readonly "text/plain": string;
  /** Text, or an object for the JSON types. */
  readonly [type: string]: string | object;
}

/** A result that draws itself as a cell's last value. */
export interface Showable {
  /** Draws it now, from anywhere in a cell. In a terminal, prints it. */
  show(): Promise<void>;
}

/** The kernel can call a cell finished before its output is sent, which then goes astray. */
const FLUSH_MS = 50;

/** Shows a bundle under the running cell, and waits until it is there. */
export function display(bundle: Bundle): Promise<void> {
  return send("display_data", bundle, {});
}

/** Shows a value now, as a notebook would if it were a cell's last, or else as text. */
export function show(value: object): Promise<void> {
  const draw = Reflect.get(value, Symbol.for("Jupyter.display"));
  return action(async () => {
    if (draw && inNotebook()) await display(await draw.call(value));
    else console.log(Deno.inspect(value));
  });
}

/** Makes plain data draw itself, with members that JSON and comparisons pass over. */
export function showable<T extends object>(
  data: T,
  bundle: () => Bundle | Promise<Bundle>,
  text: () => string,
): T & Showable {
  return Object.defineProperties(data, {
    show: { value: () => show(data) },
    [Symbol.for("Jupyter.display")]: { value: () => guardedBundle(bundle) },
    [Symbol.for("Deno.customInspect")]: { value: text },
  }) as T & Showable;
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
  await jupyter()?.broadcast(type, { data, metadata: {}, transient });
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
