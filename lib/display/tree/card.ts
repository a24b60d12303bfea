// What the cards of splits and of leaves have in common.

import type { TreeNode } from "../../tree/node.ts";
import { type Attributes, type Content, element } from "../markup.ts";
import { LIGHT } from "../theme.ts";
import type { IndexedNode } from "./indexed_node.ts";
import type { NodeValues } from "./node_values.ts";
import {
  type Box,
  column,
  dot,
  moved,
  space,
  stackedBars,
  textBox,
  type TextStyle,
} from "./shapes.ts";
import type { TreeView } from "./view.ts";

/** How round a card's corners are. */
export const RADIUS = 7;
const MIX_HEIGHT = 6;

/** A body in the middle of a card, over any `backdrop`. */
export function cardAround(
  body: Box,
  width: number,
  paint: Attributes,
  backdrop?: Content,
): Box {
  const { height } = body;
  const content = [
    element("rect", { width, height, rx: RADIUS, fill: LIGHT.panel, ...paint }),
    backdrop,
    moved(body.content, (width - body.width) / 2, 0),
  ];
  return { width, height, content };
}

/** A card's outline, which is heavy on the highlighted path. */
export function outlineOf(view: TreeView, indexed: IndexedNode): Attributes {
  return view.path.has(indexed)
    ? { stroke: LIGHT.text, "stroke-width": 2.5 }
    : { stroke: LIGHT.border };
}

/** Centred lines of text, less those that are not known. */
export function centered(
  lines: readonly (string | undefined)[],
  style: TextStyle,
): Box {
  const known = lines.filter((text) => text !== undefined);
  return column(known.map((text) => textBox(text, style, "middle")), "middle");
}

/** The mix of classes; or the mean and one deviation each way, along the colour scale. */
export function mixBar(
  values: NodeValues,
  node: TreeNode,
  width: number,
): Box {
  if (values.weightOf(node.stats) === 0) return space(0);
  const rect = { x: 0, y: 0, width, height: MIX_HEIGHT };
  if (values.kind === "class") {
    return {
      ...rect,
      content: stackedBars(
        [{ ...rect, parts: values.partsAt(node) }],
        "right",
      ),
    };
  }
  const mean = values.amountAt(node), deviation = values.deviation(node) ?? 0;
  const [from, cx, to] = [mean - deviation, mean, mean + deviation]
    .map((amount) =>
      values.position(amount) * (width - MIX_HEIGHT) + MIX_HEIGHT / 2
    );
  const { color: fill } = values.labelOf(node);
  const rx = MIX_HEIGHT / 2;
  const content = [
    element("rect", { ...rect, rx, fill: LIGHT.grid }),
    element("rect", {
      ...rect,
      x: from - rx,
      width: to - from + 2 * rx,
      rx,
      fill,
      opacity: 0.45,
    }),
    dot([cx, rx], rx + 0.5, [{ color: fill, share: 1 }]),
  ];
  return { ...rect, content };
}
