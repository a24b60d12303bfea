// What the cards of splits and of leaves have in common.

import type { TreeNode } from "../../tree/node.ts";
import { type Attributes, type Content, element } from "../markup.ts";
import { LIGHT } from "../theme.ts";
import type { Branch } from "./branch.ts";
import type { Outcome } from "./outcome.ts";
import {
  type Box,
  column,
  dot,
  moved,
  type Pen,
  space,
  stackedBars,
  textBox,
} from "./shapes.ts";
import type { TreeView } from "./view.ts";

/** How round a card's corners are. */
export const RADIUS = 7;
const MIX_HEIGHT = 6;

/** A body in the middle of a card, over any `backdrop`. */
export function framed(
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
export function outlineOf(view: TreeView, branch: Branch): Attributes {
  return view.path.has(branch)
    ? { stroke: LIGHT.text, "stroke-width": 2.5 }
    : { stroke: LIGHT.border };
}

/** Centred lines of text, less those that are not known. */
export function centered(
  lines: readonly (string | undefined)[],
  pen: Pen,
): Box {
  const known = lines.filter((text) => text !== undefined);
  return column(known.map((text) => textBox(text, pen, "middle")), "middle");
}

/** The mix of classes; or the mean and one deviation each way, along the colour scale. */
export function mixBar(
  outcome: Outcome,
  { stats }: TreeNode,
  width: number,
): Box {
  if (outcome.weigh(stats) === 0) return space(0);
  const frame = { x: 0, y: 0, width, height: MIX_HEIGHT };
  if (outcome.kind === "class") {
    return {
      ...frame,
      content: stackedBars(
        [{ ...frame, parts: outcome.parts(stats) }],
        "right",
      ),
    };
  }
  const mean = outcome.mean(stats),
    deviation = outcome.isStep ? 0 : outcome.deviation(stats);
  const [from, cx, to] = [mean - deviation, mean, mean + deviation]
    .map((amount) =>
      outcome.position(amount) * (width - MIX_HEIGHT) + MIX_HEIGHT / 2
    );
  const [{ color: fill }] = outcome.parts(stats);
  const rx = MIX_HEIGHT / 2;
  const content = [
    element("rect", { ...frame, rx, fill: LIGHT.grid }),
    element("rect", {
      ...frame,
      x: from - rx,
      width: to - from + 2 * rx,
      rx,
      fill,
      opacity: 0.45,
    }),
    dot([cx, rx], rx + 0.5, outcome.parts(stats)),
  ];
  return { ...frame, content };
}
