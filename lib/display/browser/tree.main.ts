// The live tree, which takes the place of the still picture.

import type { RowField } from "../../pipeline/row_field.ts";
import type { ExplorerData } from "../tree/explorer_data.ts";
import { html } from "./dom.ts";
import { Explorer } from "./tree/explorer.ts";
import { explorerCss } from "./tree/style.ts";

export default function start(
  root: HTMLElement,
  data: ExplorerData<RowField>,
): void {
  const { element } = new Explorer(data);
  root.replaceChildren(html("style", {}, explorerCss(`#${root.id}`)), element);
}
