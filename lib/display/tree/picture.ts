// The whole picture: heading, legend, tree and hints.

import { element, type Markup, svgDataUrl } from "../markup.ts";
import { LIGHT } from "../theme.ts";
import { factsOf, hintsOf, titleOf, votesOf } from "./captions.ts";
import type { Diagram, TooltipArea } from "./diagram.ts";
import { legendOf } from "./legend.ts";
import { noticesBox } from "./notices.ts";
import {
  type Box,
  column,
  line,
  moved,
  paragraph,
  space,
  svgDocument,
  TEXT,
  textBox,
} from "./shapes.ts";
import { summaryOf, usesTable } from "./summary.ts";
import type { TreeView } from "./view.ts";

/** A finished SVG, and what HTML needs to know to show it. */
export interface Picture {
  readonly title: string;
  readonly svg: string;
  readonly width: number;
  readonly height: number;
  readonly tooltipAreas: readonly TooltipArea[];
}

const MARGIN = 16;
const NARROWEST = 520;
const LONGEST_LINE = 1000, PAGE_WIDTH = 1100;
/** Smaller than this the text could not be read, so the picture scrolls instead. */
const LEAST_SCALE = 0.68;

/**
 * Draws a view's diagram under its heading. In a page, the notices stand above it as text, and it
 * names the calls that show more. As a document, which may be printed, it has no code.
 */
export function pictureOf(
  view: TreeView,
  diagram: Diagram,
  place: "page" | "document",
): Picture {
  const lineWidth = Math.min(
    Math.ceil(Math.max(diagram.width, NARROWEST)),
    LONGEST_LINE,
  );
  const head = column([
    noticesBox(place === "page" ? [] : view.description.notices, lineWidth),
    headingOf(view, lineWidth),
    ...view.hasSummary ? [textBox("The first tree", TEXT.strong)] : [],
    ...[...factsOf(view), ...votesOf(view)].map((text) =>
      paragraph(text, TEXT.quiet, lineWidth)
    ),
    space(6),
    legendOf(view.values, lineWidth),
    space(12),
  ]);
  const inner = Math.ceil(Math.max(diagram.width, lineWidth, head.width));
  const hints = [
    ...diagram.key ? [diagram.key] : [],
    ...hintsOf(view, diagram.folded, place === "page"),
  ].map((hint) => paragraph(hint, TEXT.note, lineWidth));
  const foot = column(hints.length > 0 ? [space(12), ...hints] : []);

  const x = MARGIN + Math.round((inner - diagram.width) / 2),
    y = MARGIN + head.height;
  const width = inner + 2 * MARGIN,
    height = y + diagram.height + foot.height + MARGIN;
  const title = titleOf(view.description);
  const content = [
    moved(head.content, MARGIN, MARGIN),
    // Half a pixel puts the cards' outlines on whole pixels.
    moved(diagram.content, x + 0.5, y + 0.5),
    moved(foot.content, MARGIN, y + diagram.height),
  ];
  const svg = svgDocument(title, { width, height, content });
  const tooltipAreas = diagram.tooltipAreas.map((area) => ({
    ...area,
    x: area.x + x,
    y: area.y + y,
  }));
  return { title, svg, width, height, tooltipAreas };
}

/**
 * The picture as an image, since untrusted notebooks strip inline SVG. An image shows no
 * tooltips of its own, so an empty element with a title lies over each card.
 */
export function pictureHtml(
  { title, svg, width, height, tooltipAreas }: Picture,
): Markup {
  const percent = (part: number, whole: number): string =>
    `${(100 * part / whole).toFixed(3)}%`;
  const overlays = tooltipAreas.map((area) =>
    element("div", {
      title: area.tooltip,
      style: {
        position: "absolute",
        left: percent(area.x, width),
        top: percent(area.y, height),
        width: percent(area.width, width),
        height: percent(area.height, height),
      },
    })
  );
  const image = element("img", {
    src: svgDataUrl(svg),
    alt: title,
    style: { display: "block", width: "100%", margin: 0 },
  });
  const style = {
    position: "relative",
    "max-width": `${width}px`,
    "min-width": `${Math.round(width * LEAST_SCALE)}px`,
  };
  return element(
    "div",
    { style: { "overflow-x": "auto" } },
    element("div", { style }, image, overlays),
  );
}

/** Whether something so wide can be read when it is shrunk to a page. */
export function isLegible({ width }: { width: number }): boolean {
  return width * LEAST_SCALE <= PAGE_WIDTH;
}

/** The heading alone, for the live tree. */
export function headingHtml(view: TreeView): Markup {
  const title = titleOf(view.description);
  if (!view.hasSummary) return element("div", { class: "title" }, title);
  const heading = headingOf(view, NARROWEST);
  const svg = svgDocument(title, {
    ...heading,
    width: Math.ceil(heading.width),
  });
  return element("img", { class: "summary", src: svgDataUrl(svg), alt: title });
}

/** What holds of the whole model: its title, and an ensemble's summary. */
function headingOf(view: TreeView, lineWidth: number): Box {
  const title = paragraph(titleOf(view.description), TEXT.title, lineWidth);
  if (!view.hasSummary) return title;
  const summary = summaryOf(view.description);
  const table = summary.uses.length > 0 ? usesTable(summary) : space(0);
  const width = Math.max(lineWidth, table.width);
  return column([
    title,
    ...summary.facts.map((text) => paragraph(text, TEXT.quiet, width)),
    space(8),
    table,
    {
      width,
      height: 28,
      content: line([0, 14.5], [width, 14.5], { stroke: LIGHT.grid }),
    },
  ]);
}
