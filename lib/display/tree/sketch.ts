// A tree that is too large for its cards to be read: a line for each edge, and what names fit.

import { conditionOf } from "../condition.ts";
import { type Content, element } from "../markup.ts";
import { fitted, pixelWidth } from "../text_width.ts";
import { LIGHT } from "../theme.ts";
import type { IndexedNode } from "./indexed_node.ts";
import type { Scene } from "./scene.ts";
import { overlap, type Point, type Rect, TEXT, textAt } from "./shapes.ts";
import type { TreeView } from "./view.ts";

/** From the root to the last level, in pixels. */
const LONGEST = { upright: 700, sideways: 900 };
const LONGEST_LEVEL = { upright: 72, sideways: 160 };
const WIDEST_LINE = 9, THINNEST_LINE = 1;
const LABEL = { height: 15, padding: 4, widest: 170 };
/** A node that has less room than this on both sides is not named. */
const LEAST_ROOM = 14;

/** How much a sketch shrinks a scene in x and y. Its levels stay apart, however wide it is. */
export function sketchScales(
  { isUpright }: TreeView,
  { width, height, numLevels }: Scene,
  scale: number,
): Point {
  const way = isUpright ? "upright" : "sideways";
  const length = Math.min(LONGEST[way], numLevels * LONGEST_LEVEL[way]);
  const along = Math.max(scale, length / (isUpright ? height : width));
  return isUpright ? [scale, along] : [along, scale];
}

/** A sketch has no room to label its edges. */
export function sketchKey({ isUpright }: TreeView): string {
  return isUpright
    ? "Yes goes left, and no goes right."
    : "Yes goes up, and no goes down.";
}

/** The pixel that stands for a card: where the edge into it ends. */
export function sketchPoint(
  { isUpright }: TreeView,
  { x, y, width, height }: Rect,
  [scaleX, scaleY]: Point,
): Point {
  return [
    Math.round((isUpright ? x + width / 2 : x) * scaleX),
    Math.round((isUpright ? y : y + height / 2) * scaleY),
  ];
}

/**
 * @param within The part to draw, after scaling. Default: all.
 * @param marks What goes over the lines, and under the labels.
 */
export function sketchOf(
  view: TreeView,
  scene: Scene,
  scales: Point,
  within?: Rect,
  marks?: Content,
): Content {
  const { places } = scene;
  const pointOf = (indexed: IndexedNode): Point =>
    sketchPoint(view, places.get(indexed)!.room, scales);
  const isWanted = ([x1, y1]: Point, [x2, y2]: Point): boolean =>
    !within || overlap(within, {
      x: Math.min(x1, x2),
      y: Math.min(y1, y2),
      width: Math.abs(x2 - x1),
      height: Math.abs(y2 - y1),
    });

  const edges = new Map<string, { color: string; width: number }>();
  const lastInLevel: IndexedNode[] = [], roomy = new Set([view.top]);
  const axis = view.isUpright ? 0 : 1;
  for (const { indexed } of scene.nodes) {
    const to = pointOf(indexed), last = lastInLevel[indexed.depth];
    if (last && to[axis] - pointOf(last)[axis] >= LEAST_ROOM) {
      roomy.add(last).add(indexed);
    }
    lastInLevel[indexed.depth] = indexed;
    if (indexed === view.top) continue;
    const from = pointOf(indexed.from!.parent);
    // Of the edges that fall on the same pixels, one is drawn.
    const d = `M${from}l${to[0] - from[0]},${to[1] - from[1]}`;
    if (edges.has(d) || !isWanted(from, to)) continue;
    const share = view.weightOf(indexed) / view.weightOf(view.top) || 0;
    edges.set(d, {
      color: view.values.labelOf(indexed.node).color,
      width: Math.max(
        Math.round(WIDEST_LINE * Math.sqrt(share)),
        THINNEST_LINE,
      ),
    });
  }
  const alike = Map.groupBy(edges, ([, { color, width }]) => color + width);
  const lines = [...alike.values()].map((group) =>
    element("path", {
      d: group.map(([d]) => d).join(""),
      stroke: group[0][1].color,
      "stroke-width": group[0][1].width,
    })
  );
  const named = [...roomy].filter((one) =>
    isWanted(pointOf(one), pointOf(one))
  );
  const route = [...view.path].filter((indexed) => places.has(indexed));
  return [
    element("g", { fill: "none", "stroke-linecap": "round" }, [
      lines,
      route.length > 1 && element("path", {
        d: `M${route.map(pointOf).join("L")}`,
        stroke: LIGHT.text,
        "stroke-width": 2.5,
      }),
    ]),
    marks,
    labelsOf(view, named, pointOf, places, scene.width * scales[0]),
  ];
}

/** Questions and predictions, those with the most rows first, wherever they cover no other. */
function labelsOf(
  view: TreeView,
  nodes: readonly IndexedNode[],
  pointOf: (indexed: IndexedNode) => Point,
  drawn: ReadonlyMap<IndexedNode, unknown>,
  sketchWidth: number,
): Content {
  const taken: Rect[] = [], { height, padding, widest } = LABEL;
  const heaviestFirst = nodes.toSorted((a, b) =>
    view.weightOf(b) - view.weightOf(a) || a.depth - b.depth
  );
  return heaviestFirst.map((indexed) => {
    const isOpen = drawn.has(view.childrenOf(indexed)[0]);
    const words = isOpen
      ? questionOf(view, indexed)
      : view.values.labelOf(indexed.node).text;
    const text = fitted(words, TEXT.small, widest);
    const width = pixelWidth(text, TEXT.small) + 2 * padding;
    const [middle, y] = pointOf(indexed);
    const x = Math.max(Math.min(middle - width / 2, sketchWidth - width), 0);
    const rect = { x, y: y - height / 2, width, height };
    if (taken.some((other) => overlap(rect, other))) return undefined;
    taken.push(rect);
    const stroke = isOpen
      ? LIGHT.border
      : view.values.labelOf(indexed.node).color;
    return [
      element("rect", { ...rect, rx: 4, fill: LIGHT.panel, stroke }),
      textAt(text, TEXT.small, x + width / 2, y, "middle"),
    ];
  });
}

function questionOf(view: TreeView, indexed: IndexedNode): string {
  const splitView = view.briefSplitViewAt(indexed);
  const step = { ...splitView, side: splitView.sides[0] };
  const { subject, test } = conditionOf([step], { ...splitView, mostNames: 1 });
  return `${subject} ${test}?`;
}
