// Which part of a scene is in sight, and how large.

import type { Scene } from "../../tree/scene.ts";
import type { Point, Rect } from "../../tree/shapes.ts";
import { sketchScales } from "../../tree/sketch.ts";
import type { TreeView } from "../../tree/view.ts";

/** Smaller than this, cards cannot be read, and a sketch takes their place. */
export const LEAST_CARD_SCALE = 0.42;
export const READING_SCALE = 0.85;
export const MARGIN = 16;
const LARGEST_SCALE = 2.5;
/** Panning stops with this share of the frame still on the tree. */
const LEAST_IN_SIGHT = 0.4;

export class Camera {
  /** The frame, in pixels of the scaled scene. */
  x = 0;
  y = 0;
  width = 980;
  height = 0;
  scale = 1;

  constructor(public view: TreeView, public scene: Scene) {}

  get isSketch(): boolean {
    return this.scale < LEAST_CARD_SCALE;
  }

  /** From the scene to pixels. */
  get scales(): Point {
    return this.isSketch
      ? sketchScales(this.view, this.scene, this.scale)
      : [this.scale, this.scale];
  }

  /** Shows the whole scene. */
  fit(): void {
    this.scale = this.#fittingScale();
    const [scaleX] = this.scales;
    this.x = (this.scene.width * scaleX - this.width) / 2;
    this.y = -MARGIN;
  }

  pan([right, down]: Point): void {
    const [scaleX, scaleY] = this.scales;
    const kept = (start: number, frame: number, whole: number): number => {
      const least = Math.min(LEAST_IN_SIGHT * frame, whole);
      return Math.min(Math.max(start, least - frame), whole - least);
    };
    this.x = kept(this.x - right, this.width, this.scene.width * scaleX);
    this.y = kept(this.y - down, this.height, this.scene.height * scaleY);
  }

  /** Changes the scale, and keeps what is at a point of the frame there. */
  zoomTo(
    scale: number,
    around: Point = [this.width / 2, this.height / 2],
  ): void {
    const [scaleX, scaleY] = this.scales;
    const point: Point = [
      (this.x + around[0]) / scaleX,
      (this.y + around[1]) / scaleY,
    ];
    const least = Math.min(this.#fittingScale(), this.scale, LEAST_CARD_SCALE);
    this.scale = Math.min(Math.max(scale, least), LARGEST_SCALE);
    this.place(point, around);
    this.pan([0, 0]);
  }

  /** Where a point of the scene is in the frame. */
  inFrame([x, y]: Point): Point {
    const [scaleX, scaleY] = this.scales;
    return [x * scaleX - this.x, y * scaleY - this.y];
  }

  /** Puts a point of the scene at a point of the frame. */
  place(point: Point, at: Point): void {
    const [x, y] = this.inFrame(point);
    this.x += x - at[0];
    this.y += y - at[1];
  }

  /** Moves as little as brings a part of the scene into sight. */
  include({ x, y, width, height }: Rect): void {
    const [left, top] = this.inFrame([x, y]);
    const [right, bottom] = this.inFrame([x + width, y + height]);
    const shift = (start: number, end: number, frame: number): number =>
      Math.min(Math.max(end - frame + MARGIN, 0), start - MARGIN);
    this.x += shift(left, right, this.width);
    this.y += shift(top, bottom, this.height);
  }

  #fittingScale(): number {
    const across = (this.width - 2 * MARGIN) / this.scene.width;
    const down = (this.height - 2 * MARGIN) / this.scene.height;
    const whole = Math.min(across, down, 1);
    if (whole >= LEAST_CARD_SCALE) return whole;
    // A sketch sets its own length.
    return Math.min(
      this.view.isUpright ? across : down,
      LEAST_CARD_SCALE * 0.99,
    );
  }
}
