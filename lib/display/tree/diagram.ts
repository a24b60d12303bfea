// The tree itself: cards, joined by ribbons that are as wide as their rows.

import { type Content, element } from "../markup.ts";
import { edgeLabel } from "./edge_label.ts";
import type { IndexedNode } from "./indexed_node.ts";
import { leafCard } from "./leaf_card.ts";
import {
  LABEL_MARGIN,
  type LayOut,
  type LayoutNode,
  type TreeLayout,
} from "./layout.ts";
import { ribbon } from "./ribbon.ts";
import { type Box, moved, type Rect } from "./shapes.ts";
import { splitCard } from "./split_card.ts";
import { tooltipOf } from "./tooltip.ts";
import { unfolded } from "./unfolding.ts";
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

interface DrawnNode extends LayoutNode {
  readonly indexed: IndexedNode;
}

/** What a notebook's output area holds on a laptop. */
const MAX_SIZE = { width: 980, height: 1100 };
/** So many levels are drawn even if the picture must then shrink a little. */
const FEWEST_LEVELS = 3;
/** Once something must be folded, a gap is not filled with a subtree that explains less. */
const LEAST_GAIN_SHARE = 0.03;
const WIDEST_RIBBON = 56, THINNEST_RIBBON = 1.5;
/** No wider than its turns allow, or their inner edge would fold over. */
const WIDEST_TURNING = 36;
const OFF_PATH_OPACITY = { card: 0.55, ribbon: 0.3 };

/** Draws the levels that were asked for, or else as many splits as fit. */
export function diagramOf(view: TreeView, layOut: LayOut): Diagram {
  const { maxDepth, orientation } = view.options;
  const isUpright = orientation !== "horizontal";
  /** Turns across and along into x and y, and back. */
  const turned = (a: number, b: number): [number, number] =>
    isUpright ? [a, b] : [b, a];
  const sizeOf = (box: Box): [number, number] => turned(box.width, box.height);
  const drawnWith = drawnTrees(view);

  let isFull = false;
  const open = unfolded(view, (next, open) => {
    const level = next.depth - view.top.depth;
    if (maxDepth !== undefined) return level < maxDepth;
    if (level < FEWEST_LEVELS || view.path.has(next)) return true;
    if (isFull && next.totalGain <= LEAST_GAIN_SHARE * view.top.totalGain) {
      return false;
    }
    const { breadth, length } = layOut(drawnWith(open), sizeOf);
    const [width, height] = turned(breadth, length);
    const fits = width <= MAX_SIZE.width && height <= MAX_SIZE.height;
    isFull ||= !fits;
    return fits;
  });
  const layout = layOut(drawnWith(open), sizeOf);

  const rectOf = (box: Box, across: number, along: number): Rect => {
    const [x, y] = turned(across - sizeOf(box)[0] / 2, along);
    return {
      x: Math.round(x),
      y: Math.round(y),
      width: box.width,
      height: box.height,
    };
  };
  const tooltipAreas: TooltipArea[] = [];
  const boxes = [...layout.places].map(
    ([{ indexed, card, label }, { across, along }]) => {
      const opacity = isDimmed(view, indexed)
        ? OFF_PATH_OPACITY.card
        : undefined;
      const area = {
        ...rectOf(card, across, along[2]),
        tooltip: tooltipOf(view, indexed),
      };
      tooltipAreas.push(area);
      const at = label &&
        rectOf(label, across, along[2] - LABEL_MARGIN - sizeOf(label)[1]);
      return [
        moved(
          [element("title", {}, area.tooltip), card.content],
          area.x,
          area.y,
          { class: "card", opacity },
        ),
        at && moved(label.content, at.x, at.y, { class: "answer" }),
      ];
    },
  );
  const ribbons = element("g", {
    fill: "none",
    opacity: 0.82,
    transform: isUpright ? undefined : "matrix(0 1 1 0 0 0)",
  }, ribbonsOf(view, layout, sizeOf));

  const [width, height] = turned(layout.breadth, layout.length);
  const folded = [...layout.places.keys()].map(({ indexed }) => indexed)
    .filter((indexed) => indexed.node.split && !open.has(indexed));
  return { width, height, content: [ribbons, boxes], tooltipAreas, folded };
}

/** Gives the tree of cards for a choice of open splits. Many are tried, so cards are kept. */
function drawnTrees(
  view: TreeView,
): (open: ReadonlySet<IndexedNode>) => DrawnNode {
  const kept = (
    draw: (view: TreeView, indexed: IndexedNode) => Box,
  ): (indexed: IndexedNode) => Box => {
    const boxes = new Map<IndexedNode, Box>();
    return (indexed) =>
      boxes.get(indexed) ??
        boxes.set(indexed, draw(view, indexed)).get(indexed)!;
  };
  const [split, end, answer] = [splitCard, leafCard, edgeLabel].map(kept);
  const shown = (
    indexed: IndexedNode,
    open: ReadonlySet<IndexedNode>,
  ): DrawnNode => ({
    indexed,
    card: open.has(indexed) ? split(indexed) : end(indexed),
    label: indexed === view.top ? undefined : answer(indexed),
    children: open.has(indexed)
      ? view.childrenOf(indexed).map((child) => shown(child, open))
      : [],
  });
  return (open) => shown(view.top, open);
}

function ribbonsOf(
  view: TreeView,
  { places }: TreeLayout<DrawnNode>,
  sizeOf: (box: Box) => [number, number],
): Content {
  const heaviest = Math.max(
    0,
    ...view.childrenOf(view.top).map((child) => view.weightOf(child)),
  );
  const scale = Math.min(
    WIDEST_RIBBON / view.weightOf(view.top),
    WIDEST_TURNING / heaviest,
  );
  const widthOf = ({ indexed }: DrawnNode): number =>
    Math.max(view.weightOf(indexed) * scale || 0, THINNEST_RIBBON);

  return [...places].map(([{ card, children }, parent]) =>
    children.map((child, i) => {
      const { across, along: [turn, turned, arrival] } = places.get(child)!;
      // The two leave side by side, with no gap. Both ends lie under a card.
      const fromX = parent.across +
        (i === 0 ? -1 : 1) * widthOf(children[1 - i]) / 2;
      const departure = parent.along[2] + sizeOf(card)[1];
      const route = {
        fromX,
        toX: across,
        ys: [departure - 1, turn, turned, arrival + 1] as const,
      };
      const band = ribbon(
        route,
        widthOf(child),
        view.values.partsAt(child.indexed.node),
      );
      return isDimmed(view, child.indexed)
        ? element("g", { opacity: OFF_PATH_OPACITY.ribbon }, band)
        : band;
    })
  );
}

function isDimmed({ path }: TreeView, indexed: IndexedNode): boolean {
  return path.size > 0 && !path.has(indexed);
}
