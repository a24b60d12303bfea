// The tree itself: cards, joined by ribbons that are as wide as their rows.

import { type Content, element } from "../markup.ts";
import { answerLabel } from "./answer_label.ts";
import type { Branch } from "./branch.ts";
import { endCard } from "./end_card.ts";
import {
  type Arrange,
  type Item,
  LABEL_MARGIN,
  type Layout,
} from "./layout.ts";
import { ribbon } from "./ribbon.ts";
import { type Box, type Frame, moved } from "./shapes.ts";
import { splitCard } from "./split_card.ts";
import { tooltipOf } from "./tooltip.ts";
import { unfolded } from "./unfolding.ts";
import type { TreeView } from "./view.ts";

/** A card's place and its tooltip. */
export interface Hotspot extends Frame {
  readonly tooltip: string;
}

/** A drawn tree. */
export interface Diagram extends Box {
  readonly hotspots: readonly Hotspot[];
  /** The splits that are drawn as stacks. */
  readonly folded: readonly Branch[];
}

interface Shown extends Item {
  readonly branch: Branch;
}

/** What a notebook's output area holds on a laptop. */
const ROOM = { width: 980, height: 1100 };
/** So many levels are drawn even if the picture must then shrink a little. */
const FEWEST_LEVELS = 3;
/** Once something must be folded, a gap is not filled with a subtree that explains less. */
const LEAST_WORTH = 0.03;
const WIDEST_RIBBON = 56, THINNEST_RIBBON = 1.5;
/** No wider than its turns allow, or their inner edge would fold over. */
const WIDEST_TURNING = 36;
const OFF_PATH_OPACITY = { card: 0.55, ribbon: 0.3 };

/** Draws the levels that were asked for, or else as many splits as fit. */
export function diagramOf(view: TreeView, arrange: Arrange): Diagram {
  const { maxDepth, orientation } = view.options;
  const isUpright = orientation !== "horizontal";
  /** Turns across and along into x and y, and back. */
  const turned = (a: number, b: number): [number, number] =>
    isUpright ? [a, b] : [b, a];
  const sizeOf = (box: Box): [number, number] => turned(box.width, box.height);
  const shownWith = shownTrees(view);

  let isFull = false;
  const open = unfolded(view, (next, open) => {
    const level = next.depth - view.top.depth;
    if (maxDepth !== undefined) return level < maxDepth;
    if (level < FEWEST_LEVELS || view.path.has(next)) return true;
    if (isFull && next.worth <= LEAST_WORTH * view.top.worth) return false;
    const { breadth, length } = arrange(shownWith(open), sizeOf);
    const [width, height] = turned(breadth, length);
    const fits = width <= ROOM.width && height <= ROOM.height;
    isFull ||= !fits;
    return fits;
  });
  const layout = arrange(shownWith(open), sizeOf);

  const frameOf = (box: Box, across: number, along: number): Frame => {
    const [x, y] = turned(across - sizeOf(box)[0] / 2, along);
    return {
      x: Math.round(x),
      y: Math.round(y),
      width: box.width,
      height: box.height,
    };
  };
  const hotspots: Hotspot[] = [];
  const boxes = [...layout.places].map(
    ([{ branch, card, label }, { across, along }]) => {
      const opacity = isDimmed(view, branch)
        ? OFF_PATH_OPACITY.card
        : undefined;
      const spot = {
        ...frameOf(card, across, along[2]),
        tooltip: tooltipOf(view, branch),
      };
      hotspots.push(spot);
      const at = label &&
        frameOf(label, across, along[2] - LABEL_MARGIN - sizeOf(label)[1]);
      return [
        moved(
          [element("title", {}, spot.tooltip), card.content],
          spot.x,
          spot.y,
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
  const folded = [...layout.places.keys()].map(({ branch }) => branch)
    .filter((branch) => branch.node.split && !open.has(branch));
  return { width, height, content: [ribbons, boxes], hotspots, folded };
}

/** Gives the tree of cards for a choice of open splits. Many are tried, so cards are kept. */
function shownTrees(view: TreeView): (open: ReadonlySet<Branch>) => Shown {
  const kept = (
    draw: (view: TreeView, branch: Branch) => Box,
  ): (branch: Branch) => Box => {
    const boxes = new Map<Branch, Box>();
    return (branch) =>
      boxes.get(branch) ?? boxes.set(branch, draw(view, branch)).get(branch)!;
  };
  const [split, end, answer] = [splitCard, endCard, answerLabel].map(kept);
  const shown = (branch: Branch, open: ReadonlySet<Branch>): Shown => ({
    branch,
    card: open.has(branch) ? split(branch) : end(branch),
    label: branch === view.top ? undefined : answer(branch),
    children: open.has(branch)
      ? view.childrenOf(branch).map((child) => shown(child, open))
      : [],
  });
  return (open) => shown(view.top, open);
}

function ribbonsOf(
  view: TreeView,
  { places }: Layout<Shown>,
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
  const widthOf = ({ branch }: Shown): number =>
    Math.max(view.weightOf(branch) * scale || 0, THINNEST_RIBBON);

  return [...places].map(([{ card, children }, parent]) =>
    children.map((child, i) => {
      const { across, along: [turn, turned, arrival] } = places.get(child)!;
      // The two leave side by side, as one stream that parts. Both ends tuck under a card.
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
        view.outcome.parts(child.branch.node.stats),
      );
      return isDimmed(view, child.branch)
        ? element("g", { opacity: OFF_PATH_OPACITY.ribbon }, band)
        : band;
    })
  );
}

function isDimmed({ path }: TreeView, branch: Branch): boolean {
  return path.size > 0 && !path.has(branch);
}
