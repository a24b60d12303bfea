// The whole picture: heading, legend, tree and hints.

import { element, type Markup, svgDataUrl } from "../markup.ts";
import { wrapped } from "../text_width.ts";
import { FONT, LIGHT, pictureStyle } from "../theme.ts";
import type { Branch } from "./branch.ts";
import { factsOf, hintsOf, summaryOf, titleOf } from "./captions.ts";
import { diagramOf, type Hotspot } from "./diagram.ts";
import { loadArrange } from "./layout.ts";
import { importanceBars, legendOf } from "./legend.ts";
import {
  type Box,
  column,
  line,
  moved,
  type Pen,
  PENS,
  space,
  textBox,
} from "./shapes.ts";
import type { TreeView } from "./view.ts";

/** A finished SVG, and what HTML needs to know to show it. */
export interface Picture {
  readonly title: string;
  readonly svg: string;
  readonly width: number;
  readonly height: number;
  readonly hotspots: readonly Hotspot[];
  readonly folded: readonly Branch[];
}

const MARGIN = 16;
const NARROWEST = 520;
const LONGEST_LINE = 1000;
/** Smaller than this the text could not be read, so the picture scrolls instead. */
const LEAST_SCALE = 0.68;

/** Draws a view. */
export async function pictureOf(view: TreeView): Promise<Picture> {
  const diagram = diagramOf(view, await loadArrange());
  const inner = Math.ceil(Math.max(diagram.width, NARROWEST));
  const lineWidth = Math.min(inner, LONGEST_LINE);
  const head = headingOf(view, lineWidth);
  const hints = hintsOf(view, diagram.folded).map((hint) =>
    paragraph(hint, PENS.note, lineWidth)
  );
  const foot = column(hints.length > 0 ? [space(12), ...hints] : []);

  const x = MARGIN + Math.round((inner - diagram.width) / 2),
    y = MARGIN + head.height;
  const width = inner + 2 * MARGIN,
    height = y + diagram.height + foot.height + MARGIN;
  const title = titleOf(view.description);
  const svg = element(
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
    element(
      "g",
      { fill: LIGHT.text },
      moved(head.content, MARGIN, MARGIN),
      // Half a pixel puts the cards' outlines on whole pixels.
      moved(diagram.content, x + 0.5, y + 0.5),
      moved(foot.content, MARGIN, y + diagram.height),
    ),
  ).text;
  const hotspots = diagram.hotspots.map((spot) => ({
    ...spot,
    x: spot.x + x,
    y: spot.y + y,
  }));
  return { title, svg, width, height, hotspots, folded: diagram.folded };
}

/**
 * The picture as an image, since untrusted notebooks strip inline SVG. An image shows no
 * tooltips of its own, so an empty element with a title lies over each card.
 */
export function pictureHtml(
  { title, svg, width, height, hotspots }: Picture,
): Markup {
  const percent = (part: number, whole: number): string =>
    `${(100 * part / whole).toFixed(3)}%`;
  const overlays = hotspots.map((spot) =>
    element("div", {
      title: spot.tooltip,
      style: {
        position: "absolute",
        left: percent(spot.x, width),
        top: percent(spot.y, height),
        width: percent(spot.width, width),
        height: percent(spot.height, height),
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

function headingOf(view: TreeView, width: number): Box {
  const title = paragraph(titleOf(view.description), PENS.title, width);
  const facts = column(
    factsOf(view).map((text) => paragraph(text, PENS.quiet, width)),
  );
  const aboutTree = [facts, space(6), legendOf(view.outcome, width), space(12)];
  const summary = summaryOf(view);
  if (!summary) return column([title, ...aboutTree]);
  const importances = summary.importances.length === 0 ? [] : [
    space(12),
    textBox("Feature importance", PENS.strong),
    space(4),
    importanceBars(summary),
  ];
  return column([
    title,
    paragraph(summary.facts, PENS.quiet, width),
    ...importances,
    {
      width,
      height: 28,
      content: line([0, 14.5], [width, 14.5], { stroke: LIGHT.grid }),
    },
    textBox("The first tree", PENS.strong),
    ...aboutTree,
  ]);
}

function paragraph(text: string, pen: Pen, width: number): Box {
  return column(wrapped(text, pen, width, 4).map((part) => textBox(part, pen)));
}
