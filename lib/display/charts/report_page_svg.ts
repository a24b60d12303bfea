// A report's page as one still picture.

import type { Figure } from "../figure.ts";
import { element, Markup } from "../markup.ts";
import { wrapped } from "../text_width.ts";
import { LIGHT } from "../theme.ts";
import {
  type Box,
  column,
  line,
  moved,
  space,
  svgDocument,
  TEXT,
  textBox,
  type TextStyle,
} from "../tree/shapes.ts";
import {
  COMPARISONS,
  type MetricTile,
  paramsText,
  type ReportPage,
  type ScoreTable,
  WARNING_COLOR,
  warningText,
} from "./report_page.ts";

const WIDTH = 980;
/** The margin that each chart has within itself, and so the one that text needs to line up. */
const MARGIN = 16;
const GAP = 10;
/** Left and right of a panel's text, together. */
const PADDING = 19;

export async function pageSvg(page: ReportPage): Promise<string> {
  const { title, summary, note, warnings, tiles, table, tree, params } = page;
  const whole = column([
    inset(column([
      paragraph(title, { size: 22, bold: true }),
      space(4),
      paragraph(summary, { size: 16 }, undefined, Infinity),
      space(4),
      paragraph(note, { size: 13, color: LIGHT.muted }),
      space(14),
      ...warnings.flatMap((warning) => [warningBox(warning), space(GAP)]),
      ...tiles ? [inRows(tiles.map(tileBox))] : [],
      ...table ? [tableBox(table)] : [],
    ])),
    inRows(await Promise.all(page.charts.map(pictureBox))),
    ...tree ? [await pictureBox(tree)] : [],
    ...params ? [inset(paragraph(paramsText(params), TEXT.quiet))] : [],
  ]);
  const width = Math.ceil(whole.width), height = Math.ceil(whole.height);
  return svgDocument(title, { ...whole, width, height });
}

async function pictureBox(figure: Figure): Promise<Box> {
  const svg = await figure.toSvg();
  const [, width, height] = /viewBox="0 0 (\S+) (\S+)"/.exec(svg)!.map(Number);
  return { width, height, content: new Markup(svg) };
}

function tileBox({ name, value, baseline, comparison }: MetricTile): Box {
  const { words, color } = COMPARISONS[comparison];
  const text = column([
    textBox(name, { size: 13 }),
    textBox(value, { size: 26, bold: true }),
    textBox(`${words} ${baseline}`, TEXT.note),
  ]);
  return panel(text, Math.ceil(Math.max(text.width, 121)) + PADDING, color);
}

function tableBox({ columns, rows, footer }: ScoreTable): Box {
  const cells: ScoreTable["rows"] = [
    columns.map((text) => ({ text })),
    ...rows,
  ];
  const grid = inRows(
    columns.map((_, i) => {
      const texts = cells.map((row) =>
        textBox(row[i].text, { size: 13, bold: row[i].isBold })
      );
      const lines = column(texts.flatMap((text) => [text, space(8)]));
      return { ...lines, width: lines.width + 2 * GAP };
    }),
    Infinity,
  );
  return column([grid, paragraph(`Bold: ${footer}`, TEXT.quiet)]);
}

function warningBox(warning: string): Box {
  const width = WIDTH - 2 * MARGIN;
  const text = paragraph(
    warningText(warning),
    { size: 13 },
    width - PADDING,
    Infinity,
  );
  return panel(text, width, WARNING_COLOR);
}

/** Text on a tinted ground with a coloured left edge. */
function panel(text: Box, width: number, color: string): Box {
  const height = text.height + 16;
  const content = [
    element("rect", { width, height, rx: 4, fill: LIGHT.panel }),
    line([2, 0], [2, height], { stroke: color, "stroke-width": 4 }),
    moved(text.content, 12, 8),
  ];
  return { width, height, content };
}

/** Boxes from left to right, starting a new row where the page ends. */
function inRows(boxes: readonly Box[], pageWidth = WIDTH): Box {
  let x = 0, y = 0, width = 0, height = 0;
  const content = boxes.map((box) => {
    if (x > 0 && x + box.width > pageWidth) [x, y] = [0, height + GAP];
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

function paragraph(
  text: string,
  style: TextStyle,
  width = WIDTH - 2 * MARGIN,
  mostLines = 3,
): Box {
  const lines = wrapped(text, style, width, mostLines);
  return column(lines.map((part) => textBox(part, style)));
}
