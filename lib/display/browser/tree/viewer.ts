// The tree in its frame, as it answers to the pointer and the keys.

import type { IndexedNode } from "../../tree/indexed_node.ts";
import type { PlacedNode } from "../../tree/scene.ts";
import type { Point, Rect } from "../../tree/shapes.ts";
import { sketchPoint } from "../../tree/sketch.ts";
import { Camera, MARGIN, READING_SCALE } from "./camera.ts";
import type { Exploration, Move } from "./exploration.ts";
import { listenForGestures } from "./gestures.ts";
import { boundsOf, Stage } from "./stage.ts";
import { ZOOM_STEP } from "./toolbar.ts";

const TALLEST = 760;
const PAN_STEP = 80;
/** A row's path is shown whole if that takes no smaller a scale. */
const LEAST_PATH_SCALE = 0.6;

/** Where each arrow points, and its move in a tree that grows down, and in one that grows right. */
const ARROWS: Readonly<Record<string, readonly [Point, Move, Move]>> = {
  ArrowUp: [[0, -1], "parent", "before"],
  ArrowDown: [[0, 1], "child", "after"],
  ArrowLeft: [[-1, 0], "before", "parent"],
  ArrowRight: [[1, 0], "after", "child"],
};

export class Viewer {
  readonly element: HTMLElement;
  readonly #stage: Stage;
  readonly #camera: Camera;
  /** Until the reader moves it, the tree is fitted to the frame again when that changes. */
  #isFitted = true;

  /** @param onChoose Is called when the reader has chosen, folded or unfolded a node. */
  constructor(
    private exploration: Exploration,
    title: string,
    private readonly onChoose: () => void,
  ) {
    const stage = this.#stage = new Stage(title);
    const camera = this.#camera = new Camera(
      exploration.view,
      exploration.scene,
    );
    this.element = stage.element;
    listenForGestures(stage.surface, {
      pan: (by) => this.#pan(by),
      zoom: (factor, around) => this.zoom(factor, around),
      click: (target, at) => this.#click(target, at),
    });
    stage.surface.onkeydown = (event) => {
      if (this.#press(event)) event.preventDefault();
    };
    let frame = 0;
    new ResizeObserver(() => {
      // Resizing within an observer's call is reported as an error.
      cancelAnimationFrame(frame);
      frame = requestAnimationFrame(() => {
        const { clientWidth } = stage.element;
        if (clientWidth === 0 || clientWidth === camera.width) return;
        camera.width = clientWidth;
        if (this.#isFitted) this.fit();
        else this.#draw();
      });
    }).observe(stage.element);
  }

  /** Shows the whole of a tree, as far as it is unfolded. */
  fit(exploration = this.exploration): void {
    this.exploration = exploration;
    this.#update();
    this.#camera.fit();
    this.#isFitted = true;
    this.#draw();
  }

  zoom(factor: number, around?: Point): void {
    const { chosen, scene } = this.exploration, camera = this.#camera;
    const point = chosen &&
      camera.inFrame(middleOf(scene.places.get(chosen)!.room));
    const isInSight = point && point[0] > 0 && point[0] < camera.width &&
      point[1] > 0 && point[1] < camera.height;
    camera.zoomTo(
      camera.scale * factor,
      around ?? (isInSight ? point : undefined),
    );
    this.#isFitted = false;
    this.#draw();
  }

  /** Draws what has changed, with the chosen node in sight, and the row's path if it ends there. */
  showChosen(): void {
    const { chosen, view, scene } = this.exploration, camera = this.#camera;
    const wasSketch = camera.isSketch;
    this.#hold(chosen ?? view.top);
    if (!chosen) return this.#isFitted ? this.fit() : this.#draw();
    const roomsOf = (nodes: readonly IndexedNode[]): Rect[] =>
      nodes.flatMap((indexed) => scene.places.get(indexed)?.room ?? []);
    const isPathEnd = chosen === [...view.path].at(-1);
    const around = boundsOf(roomsOf(
      isPathEnd ? [...view.path] : [chosen, ...view.childrenOf(chosen)],
    ));
    if (isPathEnd && !wasSketch) {
      const fitting = Math.min(
        (camera.width - 2 * MARGIN) / around.width,
        (camera.height - 2 * MARGIN) / around.height,
      );
      camera.zoomTo(
        Math.min(camera.scale, Math.max(fitting, LEAST_PATH_SCALE)),
      );
    }
    // Of a path that is wider than the frame, its end goes in the middle, with what leads to it.
    if (
      isPathEnd && view.isUpright &&
      around.width * camera.scales[0] > camera.width
    ) {
      const end = middleOf(scene.places.get(chosen)!.room);
      camera.place(end, [camera.width / 2, camera.height]);
    } else camera.include(around);
    camera.include(scene.places.get(chosen)!.room);
    this.#isFitted = false;
    this.#draw();
  }

  /** Takes the new scene, and keeps a node, or the nearest above it, where it was in the frame. */
  #hold(indexed: IndexedNode): void {
    const camera = this.#camera, before = camera.scene;
    let held = indexed;
    while (!before.places.has(held)) held = held.from!.parent;
    const at = camera.inFrame(anchorOf(before.places.get(held)!.room, camera));
    this.#update();
    camera.place(anchorOf(camera.scene.places.get(held)!.room, camera), at);
  }

  /** The frame grows with the tree, but never shrinks, which would move the rest of the page. */
  #update(): void {
    const camera = this.#camera, { view, scene } = this.exploration;
    Object.assign(camera, { view, scene });
    const scale = Math.max(
      Math.min((camera.width - 2 * MARGIN) / scene.width, 1),
      view.isUpright ? READING_SCALE : 0,
    );
    const needed = Math.ceil(scene.height * scale) + 2 * MARGIN;
    camera.height = Math.max(camera.height, Math.min(needed, TALLEST));
  }

  #draw(): void {
    const hadFocus = this.element.contains(document.activeElement);
    const { chosen, view } = this.exploration;
    this.#stage.draw(this.#camera, this.exploration);
    if (hadFocus) this.#stage.focus(chosen ?? view.top);
  }

  #pan(by: Point): void {
    this.#camera.pan(by);
    this.#isFitted = false;
    this.#stage.move(this.#camera, this.exploration);
  }

  #click(target: Element, at: Point): void {
    const camera = this.#camera, { view, scene } = this.exploration;
    const indexed = this.#stage.nodeOf(target);
    if (camera.isSketch) {
      // A click on a sketch goes to the cards there.
      const { scales } = camera;
      const distanceTo = ({ room }: PlacedNode): number => {
        const [x, y] = sketchPoint(view, room, scales);
        return Math.hypot(x - camera.x - at[0], y - camera.y - at[1]);
      };
      const nearest = indexed ? scene.places.get(indexed)! : scene.nodes
        .reduce((a, b) => distanceTo(b) < distanceTo(a) ? b : a);
      this.exploration.choose(nearest.indexed);
      camera.scale = READING_SCALE;
      camera.place(middleOf(nearest.room), at);
    } else if (indexed) this.exploration.toggle(indexed);
    else return;
    this.#chose();
  }

  /** Whether the key did anything. */
  #press(
    { key, target, shiftKey, ctrlKey, metaKey, altKey }: KeyboardEvent,
  ): boolean {
    const indexed = this.#stage.nodeOf(target as Element);
    if (!indexed || ctrlKey || metaKey || altKey) return false;
    const { exploration } = this, arrow = ARROWS[key];
    if (arrow && shiftKey) {
      const [[x, y]] = arrow;
      this.#pan([-x * PAN_STEP, -y * PAN_STEP]);
    } else if (arrow) {
      const move = arrow[exploration.view.isUpright ? 1 : 2];
      exploration.choose(exploration.neighborOf(indexed, move) ?? indexed);
      this.#chose();
    } else if (key === "Enter" || key === " ") {
      exploration.toggle(indexed);
      this.#chose();
    } else if (key === "+" || key === "=") this.zoom(ZOOM_STEP);
    else if (key === "-") this.zoom(1 / ZOOM_STEP);
    else if (key === "0") this.fit();
    else return false;
    return true;
  }

  #chose(): void {
    this.showChosen();
    this.#stage.focus(this.exploration.chosen!);
    this.onChoose();
  }
}

function middleOf({ x, y, width, height }: Rect): Point {
  return [x + width / 2, y + height / 2];
}

/** The point of a card that stays put when the card changes its size. */
function anchorOf({ x, y, width, height }: Rect, { view }: Camera): Point {
  return view.isUpright ? [x + width / 2, y] : [x, y + height / 2];
}
