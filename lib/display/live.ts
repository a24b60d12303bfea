// Outputs that respond in the page, with no kernel, server or network.

import { type Content, element, Markup } from "./markup.ts";
import { packed } from "./packing.ts";

/**
 * Still HTML that a script brings to life. Where scripts are removed, as in an untrusted
 * notebook, the still HTML is all that shows.
 *
 * @param script The `SCRIPT` of a module in `built/`. Import that on first use.
 * @param data What the script starts with: JSON, with `NaN`, infinities and `Map`s allowed.
 */
export async function live(
  still: Content,
  script: string,
  data: unknown,
): Promise<Markup> {
  const id = `dendro-${crypto.randomUUID()}`;
  // The script holds the data and finds its root by id, since VS Code moves scripts.
  const code = `((id,data)=>{${script}})("${id}","${await packed(data)}")`;
  return element(
    "div",
    {},
    element("div", { id }, still),
    element("script", {}, new Markup(code)),
  );
}
