// A tree with some of its splits open: cards, joined by ribbons that are as wide as their rows.
// The still picture draws all of a scene, and the live one what is in sight.

import { type Content, element, type Markup } from "../markup.ts";
import { edgeLabel } from "./edge_label.ts";
import type { IndexedNode } from "./indexed_node.ts";
import { LABEL_MARGIN, layOut, type LayoutNode } from "./layout.ts";
import { leafCard } from "./leaf_card.ts";
import { ribbon } from "./ribbon.ts";
import { type Box, moved, type Rect, type Size } from "./shapes.ts";
import { splitCard } from "./split_card.ts";
import { unfolded } from "./unfolding.ts";
import type { TreeView } from "./view.ts";

/** A node in its place. */
export interface PlacedNode {
  readonly indexed: IndexedNode;
  /** The room that it takes, which its card fills unless the scene is huge. */
  readonly room: Rect;
  card(): Box & Rect;
  /** Less than 1 beside a highlighted path. */
  readonly opacity?: number;
  /** The label of the edge into it. */
  label(): Content;
  /** The ribbon into it, for `ribbonLayer`. */
  ribbon(): Content;
}

export interface Scene {
  readonly width: number;
  readonly height: number;
  readonly numLevels: number;
  /** In preorder, "yes" before "no". */
  readonly nodes: readonly PlacedNode[];
  readonly places: ReadonlyMap<IndexedNode, PlacedNode>;
  /** The splits that are drawn as stacks. */
  readonly folded: readonly IndexedNode[];
}

interface DrawnNode extends LayoutNode {
  readonly indexed: IndexedNode;
  readonly draw: Draw;
}

/** What a notebook's output area holds on a laptop. */
const PAGE = { width: 980, height: 1100 };
/** So many levels are drawn even if the picture must then shrink a little. */
const FEWEST_LEVELS = 3;
/** Once something must be folded, a gap is not filled with a subtree that explains less. */
const LEAST_GAIN_SHARE = 0.03;
const WIDEST_RIBBON = 56, THINNEST_RIBBON = 1.5;
/** No wider than its turns allow, or their inner edge would fold over. */
const WIDEST_TURNING = 36;
/**
 * Drawing every card of a huge scene to learn its size would take seconds. So there, those with no
 * chart each get the room that the largest can need, and are drawn only when they are wanted.
 */
const MOST_SPLITS_MEASURED = 500;
const LARGEST = {
  open: { width: 216, height: 152 },
  closed: { width: 144, height: 124 },
  label: { width: 96, height: 17 },
};
const OFF_PATH_OPACITY = { card: 0.55, ribbon: 0.3 };

/** The splits down to `maxDepth`, or without it as many as fit in `room`. */
export function openSplitsOf(
  view: TreeView,
  maxDepth: number | undefined,
  room = PAGE,
): Set<IndexedNode> {
  let isFull = false;
  return unfolded(view, (next, open) => {
    const level = next.depth - view.top.depth;
    if (maxDepth !== undefined) return level < maxDepth;
    if (level < FEWEST_LEVELS || view.path.has(next)) return true;
    if (isFull && next.totalGain <= LEAST_GAIN_SHARE * view.top.totalGain) {
      return false;
    }
    const { width, height } = sceneOf(view, open);
    const fits = width <= room.width && height <= room.height;
    isFull ||= !fits;
    return fits;
  });
}

export function sceneOf(view: TreeView, open: ReadonlySet<IndexedNode>): Scene {
  /** Turns across and along into x and y, and back. */
  const turned = (a: number, b: number): [number, number] =>
    view.isUpright ? [a, b] : [b, a];
  const sizeOf = (box: Size): [number, number] => turned(box.width, box.height);
  const placed = <T extends Size>(
    box: T,
    across: number,
    along: number,
  ): T & Rect => {
    const [x, y] = turned(across - sizeOf(box)[0] / 2, along);
    return { ...box, x: Math.round(x), y: Math.round(y) };
  };
  const root = drawnTree(view, view.top, open);
  const { places, breadth, length } = layOut(root, sizeOf);
  const widthOf = ribbonWidths(view);

  const ribbonInto = (child: DrawnNode, parent: DrawnNode): Content => {
    const from = places.get(parent)!;
    const { across: toX, along: [turn, turned, arrival] } = places.get(child)!;
    // The two leave side by side, with no gap. Both ends lie under a card.
    const [yes, no] = parent.children;
    const fromX = from.across +
      (child === yes ? -widthOf(no.indexed) : widthOf(yes.indexed)) / 2;
    const departure = from.along[2] +
      sizeOf(parent.draw(view, parent.indexed))[1];
    const band = ribbon(
      { fromX, toX, ys: [departure - 1, turn, turned, arrival + 1] },
      widthOf(child.indexed),
      view.values.partsAt(child.indexed.node),
    );
    return isDimmed(view, child.indexed)
      ? element("g", { opacity: OFF_PATH_OPACITY.ribbon }, band)
      : band;
  };
  const nodes: PlacedNode[] = [];
  const visit = (node: DrawnNode, parent?: DrawnNode): void => {
    const { indexed, card, draw } = node;
    const { across, along: [, , start] } = places.get(node)!;
    nodes.push({
      indexed,
      room: placed(card, across, start),
      card: () => placed(draw(view, indexed), across, start),
      opacity: isDimmed(view, indexed) ? OFF_PATH_OPACITY.card : undefined,
      label() {
        if (!parent) return undefined;
        const label = DRAW.label(view, indexed);
        const along = start - LABEL_MARGIN - sizeOf(label)[1];
        const { x, y } = placed(label, across, along);
        return moved(label.content, x, y, { class: "answer" });
      },
      ribbon: () => parent && ribbonInto(node, parent),
    });
    for (const child of node.children) visit(child, node);
  };
  visit(root);
  const [width, height] = turned(breadth, length);
  const drawn = nodes.map(({ indexed }) => indexed);
  return {
    width,
    height,
    numLevels: new Set(drawn.map(({ depth }) => depth)).size,
    nodes,
    places: new Map(nodes.map((node) => [node.indexed, node])),
    folded: drawn.filter((indexed) => indexed.node.split && !open.has(indexed)),
  };
}

/** The group that ribbons go in. They are drawn as if the tree grew downwards. */
export function ribbonLayer(view: TreeView, ribbons: Content): Markup {
  return element("g", {
    fill: "none",
    opacity: 0.82,
    transform: view.isUpright ? undefined : "matrix(0 1 1 0 0 0)",
  }, ribbons);
}

type Draw = (view: TreeView, indexed: IndexedNode) => Box;

/** Many scenes are made of one tree, so boxes are kept, but for those that depend on the row. */
function kept(draw: Draw): Draw {
  const boxes = new WeakMap<IndexedNode, Box>();
  return (view, indexed) => {
    const { path } = view, parent = indexed.from?.parent;
    if (path.has(indexed) || parent && path.has(parent)) {
      return draw(view, indexed);
    }
    if (!boxes.has(indexed)) boxes.set(indexed, draw(view, indexed));
    return boxes.get(indexed)!;
  };
}

const DRAW = {
  open: kept(splitCard),
  closed: kept(leafCard),
  label: kept(edgeLabel),
};

function drawnTree(
  view: TreeView,
  indexed: IndexedNode,
  open: ReadonlySet<IndexedNode>,
): DrawnNode {
  const isOpen = open.has(indexed), state = isOpen ? "open" : "closed";
  const { node } = indexed;
  const isMeasured = open.size <= MOST_SPLITS_MEASURED ||
    view.path.has(indexed) || isOpen && node.split && node.histogram;
  const sizeOf = (part: keyof typeof DRAW): Size =>
    isMeasured ? DRAW[part](view, indexed) : LARGEST[part];
  return {
    indexed,
    draw: DRAW[state],
    card: sizeOf(state),
    label: indexed === view.top ? undefined : sizeOf("label"),
    children: isOpen
      ? view.childrenOf(indexed).map((child) => drawnTree(view, child, open))
      : [],
  };
}

function ribbonWidths(view: TreeView): (indexed: IndexedNode) => number {
  const heaviest = Math.max(
    0,
    ...view.childrenOf(view.top).map((child) => view.weightOf(child)),
  );
  const scale = Math.min(
    WIDEST_RIBBON / view.weightOf(view.top),
    WIDEST_TURNING / heaviest,
  );
  return (indexed) =>
    Math.max(view.weightOf(indexed) * scale || 0, THINNEST_RIBBON);
}

function isDimmed({ path }: TreeView, indexed: IndexedNode): boolean {
  return path.size > 0 && !path.has(indexed);
}
