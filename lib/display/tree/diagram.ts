// The tree of a still picture.

import { element } from "../markup.ts";
import type { IndexedNode } from "./indexed_node.ts";
import { ribbonLayer, sceneOf } from "./scene.ts";
import { type Box, moved, type Rect } from "./shapes.ts";
import { tooltipOf } from "./tooltip.ts";
import type { TreeView } from "./view.ts";

/** A card's place and its tooltip. */
export interface TooltipArea extends Rect {
  readonly tooltip: string;
}

/** A drawn tree. */
export interface Diagram extends Box {
  readonly tooltipAreas: readonly TooltipArea[];
  /** The splits that are drawn as stacks. */
  readonly folded: readonly IndexedNode[];
}

export function diagramOf(
  view: TreeView,
  open: ReadonlySet<IndexedNode>,
): Diagram {
  const { width, height, nodes } = sceneOf(view, open);
  const tooltipAreas = nodes.map(({ indexed, card }) => ({
    ...card,
    tooltip: tooltipOf(view, indexed),
  }));
  const boxes = nodes.map(({ card, opacity, label }, i) => [
    moved(
      [element("title", {}, tooltipAreas[i].tooltip), card.content],
      card.x,
      card.y,
      { class: "card", opacity },
    ),
    label(),
  ]);
  const ribbons = ribbonLayer(view, nodes.map((node) => node.ribbon()));
  const folded = nodes.map(({ indexed }) => indexed)
    .filter((indexed) => indexed.node.split && !open.has(indexed));
  return { width, height, content: [ribbons, boxes], tooltipAreas, folded };
}
