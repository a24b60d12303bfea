// Panning and zooming by pointer. A plain wheel and an upright swipe are left to the page.

import type { Point } from "../../tree/shapes.ts";

export interface Gestures {
  pan(by: Point): void;
  zoom(factor: number, around: Point): void;
  /** A click that ended no drag. */
  click(target: Element, at: Point): void;
}

/** A pointer that moves less than this is clicking. */
const DRAG_PIXELS = 4;
const ZOOM_PER_PIXEL = 0.01, MOST_PIXELS_PER_TURN = 30;

export function listenForGestures(surface: SVGElement, on: Gestures): void {
  const pointOf = ({ clientX, clientY }: MouseEvent): Point => {
    const { left, top } = surface.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  let last: Point | undefined, isDragging = false;
  surface.onpointerdown = (event) => {
    last = event.button === 0 && event.isPrimary
      ? [event.clientX, event.clientY]
      : undefined;
    isDragging = false;
  };
  surface.onpointermove = ({ clientX, clientY, buttons, pointerId }) => {
    if (!last || buttons === 0) return;
    const by: Point = [clientX - last[0], clientY - last[1]];
    if (!isDragging && Math.hypot(...by) < DRAG_PIXELS) return;
    isDragging = true;
    surface.setPointerCapture(pointerId);
    last = [clientX, clientY];
    on.pan(by);
  };
  surface.onpointerup = surface.onpointercancel = () => last = undefined;
  surface.onclick = (event) => {
    if (!isDragging) on.click(event.target as Element, pointOf(event));
    isDragging = false;
  };
  surface.addEventListener("wheel", (event) => {
    const { deltaX, deltaY } = event;
    // A pinch on a touchpad arrives as a wheel with Ctrl.
    if (event.ctrlKey || event.metaKey) {
      const pixels = Math.min(Math.abs(deltaY), MOST_PIXELS_PER_TURN);
      on.zoom(
        Math.exp(-Math.sign(deltaY) * pixels * ZOOM_PER_PIXEL),
        pointOf(event),
      );
    } else if (Math.abs(deltaX) > Math.abs(deltaY)) on.pan([-deltaX, 0]);
    else return;
    event.preventDefault();
  }, { passive: false });
}
