// The frame that holds the tree. Only what is in sight or near it is in the page.

import { counted } from "../../../common/counted.ts";
import { element, markupOf } from "../../markup.ts";
import { RADIUS } from "../../tree/card.ts";
import {
  type IndexedNode,
  numSplitsOf,
  pathTo,
} from "../../tree/indexed_node.ts";
import { type PlacedNode, ribbonLayer } from "../../tree/scene.ts";
import { overlap, type Point, type Rect } from "../../tree/shapes.ts";
import { sketchOf, sketchPoint } from "../../tree/sketch.ts";
import { tooltipOf } from "../../tree/tooltip.ts";
import { html, setAttributes, svg } from "../dom.ts";
import { type Camera, READING_SCALE } from "./camera.ts";

/** The nodes that stand out. */
export interface Marks {
  readonly chosen?: IndexedNode;
  readonly found: readonly IndexedNode[];
}

interface Item {
  readonly element: SVGGElement;
  content?: unknown;
}

const RING_GAP = 3;
/** So few cards are all kept in the page, where a screen reader or a search finds them. */
const FEW_CARDS = 128;

export class Stage {
  readonly surface: SVGSVGElement = svg("svg");
  readonly element: HTMLElement = html("div", { class: "stage" }, this.surface);
  readonly #backdrop = svg("g", { "aria-hidden": "true" });
  readonly #cards = svg("g", { role: "tree" });
  #items = new Map<IndexedNode, Item>();
  /** What the page holds, in pixels of the scaled scene. */
  #drawn?: Rect;

  constructor(title: string) {
    this.#cards.setAttribute("aria-label", title);
    this.surface.append(this.#backdrop, this.#cards);
  }

  /** The node whose card holds an element. */
  nodeOf(target: Element): IndexedNode | undefined {
    return [...this.#items].find(([, { element }]) => element.contains(target))
      ?.[0];
  }

  focus(indexed: IndexedNode): void {
    this.#items.get(indexed)?.element.focus({ preventScroll: true });
  }

  /** Follows a pan, and draws anew only if the frame has left what is drawn. */
  move(camera: Camera, marks: Marks): void {
    const { x, y, width, height } = camera, drawn = this.#drawn;
    const isCovered = drawn && drawn.x <= x && drawn.y <= y &&
      x + width <= drawn.x + drawn.width &&
      y + height <= drawn.y + drawn.height;
    if (isCovered) this.#frame(camera);
    else this.draw(camera, marks);
  }

  draw(camera: Camera, marks: Marks): void {
    const { x, y, width, height, view, scene, scales, scale } = camera;
    const near = this.#drawn = {
      x: x - width / 2,
      y: y - height / 2,
      width: 2 * width,
      height: 2 * height,
    };
    // This one stays in the page, so that it keeps the focus.
    const current = marks.chosen ?? view.top;
    let cards: readonly PlacedNode[];
    if (camera.isSketch) {
      cards = [scene.places.get(current)!];
      const dots = marks.found.flatMap((found) => scene.places.get(found) ?? [])
        .map(({ room }) => `M${sketchPoint(view, room, scales)}h0`);
      this.#backdrop.innerHTML = markupOf(
        sketchOf(
          view,
          scene,
          scales,
          near,
          element("path", { class: "marks", d: [...new Set(dots)].join("") }),
        ),
      ).text;
    } else {
      const isNear = (rect: Rect): boolean =>
        scene.nodes.length <= FEW_CARDS || overlap(scaled(rect, scale), near);
      const parentOf = ({ indexed }: PlacedNode): PlacedNode | undefined =>
        indexed.from && scene.places.get(indexed.from.parent);
      const edges = scene.nodes.filter((node) =>
        isNear(boundsOf([node.room, (parentOf(node) ?? node).room]))
      );
      cards = scene.nodes.filter(({ room, indexed }) =>
        indexed === current || isNear(room)
      );
      this.#backdrop.innerHTML = element(
        "g",
        { transform: `scale(${scale})` },
        ribbonLayer(view, edges.map((node) => node.ribbon())),
        edges.map((node) => node.label()),
      ).text;
    }
    this.#drawCards(cards, camera, marks, current);
    this.#frame(camera);
  }

  #frame({ x, y, width, height }: Camera): void {
    this.element.style.height = `${height}px`;
    this.surface.setAttribute("viewBox", `${x} ${y} ${width} ${height}`);
  }

  /** Cards that stay are not moved in the page, which would take the focus from them. */
  #drawCards(
    cards: readonly PlacedNode[],
    camera: Camera,
    { chosen, found }: Marks,
    current: IndexedNode,
  ): void {
    const { view, scene } = camera, earlier = this.#items;
    const isFound = new Set(found);
    const holdsFound = new Set(
      found.flatMap(pathTo).map(({ from }) => from!.parent),
    );
    this.#items = new Map(cards.map(({ indexed }) => [
      indexed,
      earlier.get(indexed) ?? { element: svg("g", { role: "treeitem" }) },
    ]));
    for (const [indexed, { element }] of earlier) {
      if (!this.#items.has(indexed)) element.remove();
    }
    this.#cards.ariaOrientation = view.isUpright ? "horizontal" : "vertical";
    let next = this.#cards.firstChild;
    for (const node of cards) {
      const { indexed, opacity } = node, card = node.card();
      const item = this.#items.get(indexed)!;
      if (item.element === next) next = next.nextSibling;
      else this.#cards.insertBefore(item.element, next);
      if (item.content !== card.content) {
        item.content = card.content;
        item.element.innerHTML = markupOf([
          element("title", {}, tooltipOf(view, indexed)),
          card.content,
          element("rect", {
            class: "ring",
            x: -RING_GAP,
            y: -RING_GAP,
            width: card.width + 2 * RING_GAP,
            height: card.height + 2 * RING_GAP,
            rx: RADIUS + RING_GAP,
          }),
        ]).text;
      }
      const isOpen = scene.places.has(view.childrenOf(indexed)[0]);
      setAttributes(item.element, {
        transform: transformOf(card, camera),
        opacity: indexed === chosen ? undefined : opacity,
        class: isFound.has(indexed)
          ? "found"
          : !isOpen && holdsFound.has(indexed)
          ? "holds-found"
          : undefined,
        tabindex: indexed === current ? 0 : -1,
        "data-node": indexed.id,
        "aria-level": indexed.depth - view.top.depth + 1,
        "aria-expanded": indexed.node.split && String(isOpen),
        "aria-selected": String(indexed === chosen),
        "aria-label": [
          view.conditionOf(indexed, Infinity),
          view.values.labelOf(indexed.node).text,
          view.rowsText(indexed.node),
          indexed.node.split && counted(numSplitsOf(indexed), "split"),
        ].filter(Boolean).join(", "),
      });
    }
  }
}

/** Over a sketch, a card is large enough to read, and stays within the sketch. */
function transformOf(card: Rect, camera: Camera): string {
  const { view, scene, scales, scale } = camera;
  if (!camera.isSketch) return `scale(${scale})translate(${card.x} ${card.y})`;
  const { width, height } = scaled(card, READING_SCALE);
  const [x, y] = sketchPoint(view, card, scales);
  const within = (start: number, size: number, whole: number): number =>
    Math.max(Math.min(start, whole - size), -10);
  const corner: Point = [
    within(x - width / 2, width, scene.width * scales[0]),
    within(y - height / 2, height, scene.height * scales[1]),
  ];
  return `translate(${corner})scale(${READING_SCALE})`;
}

function scaled({ x, y, width, height }: Rect, scale: number): Rect {
  return {
    x: x * scale,
    y: y * scale,
    width: width * scale,
    height: height * scale,
  };
}

/** The least rectangle around some others. */
export function boundsOf(rects: readonly Rect[]): Rect {
  const x = Math.min(...rects.map((rect) => rect.x));
  const y = Math.min(...rects.map((rect) => rect.y));
  return {
    x,
    y,
    width: Math.max(...rects.map((rect) => rect.x + rect.width)) - x,
    height: Math.max(...rects.map((rect) => rect.y + rect.height)) - y,
  };
}
