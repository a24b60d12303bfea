// A report's page as one still picture.

import type { Figure } from "../figure.ts";
import { element, Markup } from "../markup.ts";
import { wrapped } from "../text_width.ts";
import { FONT, LIGHT } from "../theme.ts";
import {
  type Box,
  column,
  line,
  moved,
  space,
  TEXT,
  textBox,
  type TextStyle,
} from "../tree/shapes.ts";
import { paramsText, type Sheet, STANDINGS, type Tile } from "./sheet.ts";

const WIDTH = 980;
/** The margin that each chart has within itself, and so the one that text needs to line up. */
const MARGIN = 16;
const GAP = 10;

export async function sheetSvg(sheet: Sheet): Promise<string> {
  const { title, note, tiles, params } = sheet;
  const [tree, ...charts] = await Promise.all(
    [sheet.tree, ...sheet.charts].map(pictureBox),
  );
  const page = column([
    inset(column([
      paragraph(title, { size: 22, bold: true }),
      paragraph(note, { size: 13, color: LIGHT.muted }),
      space(14),
      shelved(tiles.map(tileBox)),
    ])),
    shelved(charts),
    tree,
    inset(paragraph(paramsText(params), TEXT.quiet)),
  ]);
  const width = Math.ceil(page.width), height = Math.ceil(page.height);
  // The pictures within bring the style that turns this one dark as well.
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
      "text-rendering": "geometricPrecision",
    },
    element("rect", { width, height, rx: 8, fill: LIGHT.background }),
    element("g", { fill: LIGHT.text }, page.content),
  ).text;
}

async function pictureBox(figure: Figure): Promise<Box> {
  const svg = await figure.toSvg();
  const [, width, height] = /viewBox="0 0 (\S+) (\S+)"/.exec(svg)!.map(Number);
  return { width, height, content: new Markup(svg) };
}

function tileBox({ name, value, baseline, standing }: Tile): Box {
  const { words, color } = STANDINGS[standing];
  const text = column([
    textBox(name, { size: 13 }),
    textBox(value, { size: 26, bold: true }),
    textBox(`${words} ${baseline}`, TEXT.note),
  ]);
  const width = Math.ceil(Math.max(text.width, 144)) + 28;
  const height = text.height + 16;
  const content = [
    element("rect", { width, height, rx: 4, fill: LIGHT.panel }),
    line([2, 0], [2, height], { stroke: color, "stroke-width": 4 }),
    moved(text.content, 16, 8),
  ];
  return { width, height, content };
}

/** Boxes from left to right, starting a new shelf where the page ends. */
function shelved(boxes: readonly Box[]): Box {
  let x = 0, y = 0, width = 0, height = 0;
  const content = boxes.map((box) => {
    if (x > 0 && x + box.width > WIDTH) [x, y] = [0, height + GAP];
    const placed = moved(box.content, x, y);
    width = Math.max(width, x + box.width);
    height = Math.max(height, y + box.height);
    x += box.width + GAP;
    return placed;
  });
  return { width, height, content };
}

function inset({ width, height, content }: Box): Box {
  return {
    width: width + 2 * MARGIN,
    height: height + 2 * MARGIN,
    content: moved(content, MARGIN, MARGIN),
  };
}

function paragraph(text: string, style: TextStyle): Box {
  const lines = wrapped(text, style, WIDTH - 2 * MARGIN, 3);
  return column(lines.map((part) => textBox(part, style)));
}
