// Pieces of SVG that know their size, and ways to put them together.

import { range, sum } from "../../common/arrays.ts";
import {
  type Attributes,
  type Content,
  element,
  type Markup,
} from "../markup.ts";
import { type Font, pixelWidth, wrapped } from "../text_width.ts";
import { FONT, LIGHT, pictureStyle } from "../theme.ts";
import type { ColorShare } from "./node_values.ts";

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** A drawing whose top left corner is at the origin. */
export interface Box extends Size {
  readonly content: Content;
}

/** A place and a size, as the attributes of a `<rect>`. */
export type Rect = Readonly<Record<"x" | "y" | "width" | "height", number>>;

export type Point = readonly [x: number, y: number];

/** Whether two rectangles meet. */
export function overlap(a: Rect, b: Rect): boolean {
  return a.x <= b.x + b.width && b.x <= a.x + a.width &&
    a.y <= b.y + b.height && b.y <= a.y + a.height;
}

/** A font and a colour. */
export interface TextStyle extends Font {
  readonly color?: string;
}

/** The type scale. */
export const TEXT = {
  title: { size: 16, bold: true },
  strong: { size: 13, bold: true },
  plain: { size: 12 },
  quiet: { size: 12, color: LIGHT.muted },
  small: { size: 11 },
  note: { size: 11, color: LIGHT.muted },
  axis: { size: 10, color: LIGHT.muted },
} as const satisfies Record<string, TextStyle>;

/** Enough for the tall fonts that CJK text falls back on. */
const LINE_HEIGHT = 1.36;

/** A box as a whole SVG file, which follows a light or dark page. */
export function svgDocument(
  title: string,
  { width, height, content }: Box,
): string {
  return element(
    "svg",
    {
      xmlns: "http://www.w3.org/2000/svg",
      width,
      height,
      viewBox: `0 0 ${width} ${height}`,
      role: "img",
      "aria-label": title,
      "font-family": FONT,
      // Unhinted text keeps the measured widths at any zoom.
      "text-rendering": "geometricPrecision",
    },
    pictureStyle(),
    element("rect", { width, height, rx: 8, fill: LIGHT.background }),
    element("g", { fill: LIGHT.text }, content),
  ).text;
}

/** Text whose letters are centred on `y`. */
export function textAt(
  text: string,
  style: TextStyle,
  x: number,
  y: number,
  anchor?: "middle" | "end",
): Markup {
  return element("text", {
    x,
    y: y + 0.35 * style.size,
    "text-anchor": anchor,
    "font-size": style.size,
    "font-weight": style.bold ? "bold" : undefined,
    fill: style.color,
  }, text);
}

/** One line of text. Centred text stays centred if the reader's font is not the one measured. */
export function textBox(
  text: string,
  style: TextStyle,
  anchor?: "middle",
): Box {
  const width = pixelWidth(text, style);
  const height = Math.ceil(style.size * LINE_HEIGHT);
  return {
    width,
    height,
    content: textAt(text, style, anchor ? width / 2 : 0, height / 2, anchor),
  };
}

/** Up to four lines of text. */
export function paragraph(text: string, style: TextStyle, width: number): Box {
  return column(
    wrapped(text, style, width, 4).map((part) => textBox(part, style)),
  );
}

/** Content moved right and down. */
export function moved(
  content: Content,
  x: number,
  y: number,
  attributes?: Attributes,
): Markup {
  const transform = x === 0 && y === 0
    ? undefined
    : `translate(${coordinates(x, y)})`;
  return element("g", { ...attributes, transform }, content);
}

/** Numbers as they stand in a path or a transform. */
export function coordinates(...numbers: readonly number[]): string {
  return numbers.map((number) => Math.round(number * 100) / 100).join(" ");
}

/** Empty height between the boxes of a `column`. */
export function space(height: number): Box {
  return { width: 0, height, content: undefined };
}

/** Boxes one under another. */
export function column(
  boxes: readonly Box[],
  align: "start" | "middle" = "start",
): Box {
  const width = Math.max(0, ...boxes.map((box) => box.width));
  let height = 0;
  const content = boxes.map((box) => {
    const x = align === "middle" ? (width - box.width) / 2 : 0, y = height;
    height += box.height;
    return box.content && moved(box.content, x, y);
  });
  return { width, height, content };
}

/** Boxes side by side, centred on one line. */
export function row(boxes: readonly Box[], gap: number): Box {
  const height = Math.max(0, ...boxes.map((box) => box.height));
  let end = -gap;
  const content = boxes.map((box) => {
    const x = end + gap;
    end = x + box.width;
    return moved(box.content, x, (height - box.height) / 2);
  });
  return { width: Math.max(end, 0), height, content };
}

/** Boxes in one row if they fit, and else in a grid. */
export function flowed(boxes: readonly Box[], gap: number, width: number): Box {
  const single = row(boxes, gap);
  if (single.width <= width) return single;
  const widest = Math.max(...boxes.map((box) => box.width));
  const cells = boxes.map((box) => ({
    ...box,
    width: widest,
    height: box.height + 2,
  }));
  const perRow = Math.max(Math.floor((width + gap) / (widest + gap)), 1);
  return column(
    range(Math.ceil(cells.length / perRow)).map((i) =>
      row(cells.slice(i * perRow, (i + 1) * perRow), gap)
    ),
  );
}

/** A rectangle that is shared out among colours. */
export interface Bar extends Rect {
  readonly parts: readonly ColorShare[];
}

/**
 * Bars whose colours follow each other to the right, or from the bottom up. Each colour is one
 * path of thick strokes, a quarter of the bytes of a rectangle for each stripe.
 */
export function stackedBars(
  bars: readonly Bar[],
  towards: "right" | "up",
): Content {
  const strokes = bars.flatMap(({ parts, x, y, width, height }) =>
    spansOf(parts, towards === "right" ? width : height).map((
      { color, start, size },
    ) => ({
      color,
      thickness: coordinates(towards === "right" ? height : width),
      d: towards === "right"
        ? `M${coordinates(x + start, y + height / 2)}h${coordinates(size)}`
        : `M${coordinates(x + width / 2, y + height - start)}v${
          coordinates(-size)
        }`,
    }))
  );
  const alike = Map.groupBy(
    strokes,
    ({ color, thickness }) => color + thickness,
  );
  return [...alike.values()].map((group) =>
    element("path", {
      d: group.map(({ d }) => d).join(""),
      stroke: group[0].color,
      "stroke-width": group[0].thickness,
    })
  );
}

/** Thinner than this, a stripe adds bytes and nothing to see. */
const THINNEST = 0.15;

/** Where each part lies along a length. Those too thin to see give way to the others. */
export function spansOf(
  parts: readonly ColorShare[],
  length: number,
): { color: string; start: number; size: number }[] {
  const visible = parts.filter(({ share }) => share * length >= THINNEST);
  if (visible.length === 0 && parts.length > 0) {
    return [{ color: LIGHT.border, start: 0, size: length }];
  }
  const scale = length / sum(visible.map(({ share }) => share));
  let end = 0;
  return visible.map(({ color, share }) => {
    const start = end;
    end += share * scale;
    return { color, start, size: share * scale };
  });
}

const SMALLEST_DOT = 1.8;

/** A dot in the colour of some rows' mean, never too small to see. */
export function dot(
  [cx, cy]: Point,
  radius: number,
  [{ color }]: readonly ColorShare[],
): Markup {
  return element("circle", {
    cx,
    cy,
    r: Math.max(radius, SMALLEST_DOT),
    fill: color,
  });
}

/** A straight line. */
export function line(
  [x1, y1]: Point,
  [x2, y2]: Point,
  attributes: Attributes,
): Markup {
  return element("line", { x1, y1, x2, y2, ...attributes });
}

/** How the line where a split cuts is drawn. */
export const CUT = { stroke: LIGHT.text, "stroke-dasharray": "3 2" } as const;
