// The tree of a still picture.

import { element } from "../markup.ts";
import type { IndexedNode } from "./indexed_node.ts";
import { ribbonLayer, type Scene } from "./scene.ts";
import { type Box, moved, type Rect } from "./shapes.ts";
import { sketchKey, sketchOf, sketchScales } from "./sketch.ts";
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
  /** How to read it, if that needs saying. */
  readonly key?: string;
}

const SKETCH_BREADTH = 980;
/** The room for the labels of a sketch's first level. */
const SKETCH_MARGIN = 10;

/** Every card of a scene. */
export function diagramOf(
  view: TreeView,
  { width, height, nodes, folded }: Scene,
): Diagram {
  const tooltipAreas = nodes.map(({ indexed, card }) => ({
    ...card(),
    tooltip: tooltipOf(view, indexed),
  }));
  const boxes = nodes.map(({ opacity, label }, i) => {
    const { tooltip, content, x, y } = tooltipAreas[i];
    const card = [element("title", {}, tooltip), content];
    return [moved(card, x, y, { class: "card", opacity }), label()];
  });
  const ribbons = ribbonLayer(view, nodes.map((node) => node.ribbon()));
  return {
    width,
    height,
    content: [ribbons, boxes],
    tooltipAreas,
    folded,
  };
}

/** The whole of a scene, as lines that fit a page. */
export function sketchDiagramOf(view: TreeView, scene: Scene): Diagram {
  const breadth = view.isUpright ? scene.width : scene.height;
  const scales = sketchScales(
    view,
    scene,
    Math.min(SKETCH_BREADTH / breadth, 1),
  );
  return {
    width: Math.ceil(scene.width * scales[0]),
    height: Math.ceil(scene.height * scales[1]) + 2 * SKETCH_MARGIN,
    content: moved(sketchOf(view, scene, scales), 0, SKETCH_MARGIN),
    tooltipAreas: [],
    folded: scene.folded,
    key: sketchKey(view),
  };
}
