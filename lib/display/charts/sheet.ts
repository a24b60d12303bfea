// A report's page, as HTML and as text.

import type { Figure } from "../figure.ts";
import {
  type Content,
  element,
  Markup,
  type Style,
  svgDataUrl,
} from "../markup.ts";
import { tableText } from "../table.ts";
import { classColor, ON_ANY_PAGE, themed } from "../theme.ts";

/** A headline figure. */
export interface Tile {
  readonly name: string;
  readonly value: string;
  readonly baseline: string;
  readonly standing: keyof typeof STANDINGS;
}

/** One of a model's parameters. */
export interface Setting {
  readonly name: string;
  readonly value: string;
  /** Whether it is worth a place in the one-line summary, as a default is not. */
  readonly isNotable: boolean;
}

/** What a report shows, from top to bottom. */
export interface Sheet {
  readonly title: string;
  readonly note: string;
  readonly tiles: readonly Tile[];
  readonly charts: readonly Figure[];
  readonly tree: Figure;
  readonly params: readonly Setting[];
}

/** How a figure compares with the baseline's: in words, and as the colour of its tile's edge. */
export const STANDINGS = {
  better: { words: "beats the baseline's", color: classColor(2) },
  worse: { words: "trails the baseline's", color: classColor(3) },
  level: { words: "baseline:", color: classColor(19) },
} as const;

const QUIET = { opacity: ON_ANY_PAGE.mutedOpacity };

export async function sheetHtml(sheet: Sheet): Promise<Markup> {
  const { title, note, tiles, charts, tree, params } = sheet;
  return themed(
    block({ "font-size": "22px", "font-weight": "bold" }, title),
    block({ ...QUIET, margin: "2px 0 14px" }, note),
    wrapping(10, tiles.map(tileHtml)),
    section(wrapping(8, await Promise.all(charts.map(chartHtml)))),
    section(new Markup(await tree.toHtmlFragment())),
    section(paramsHtml(params)),
  );
}

export function sheetText(sheet: Sheet): string {
  const { title, note, tiles, charts, tree, params } = sheet;
  const headlines = tableText({
    columns: ["metric", "model", "baseline"],
    rows: tiles.map(({ name, value, baseline }) => [name, value, baseline]),
  });
  return [
    `${title}\n${note}\n${headlines}`,
    ...charts,
    tree,
    paramsText(params),
  ]
    .join("\n\n");
}

/** The notable parameters, in one line. */
export function paramsText(params: readonly Setting[]): string {
  const notable = params.filter(({ isNotable }) => isNotable)
    .map(({ name, value }) => `${name} = ${value}`);
  return `Parameters: ${notable.join(", ") || "the defaults"}`;
}

function tileHtml({ name, value, baseline, standing }: Tile): Markup {
  const { words, color } = STANDINGS[standing];
  return block(
    {
      "min-width": "144px",
      padding: "8px 12px",
      "border-radius": "6px",
      "border-left": `4px solid ${color}`,
      "background-color": ON_ANY_PAGE.tint,
    },
    block({}, name),
    block(
      { "font-size": "26px", "font-weight": "bold", "line-height": 1.25 },
      value,
    ),
    block({ ...QUIET, "font-size": "11px" }, `${words} ${baseline}`),
  );
}

async function chartHtml(chart: Figure): Promise<Markup> {
  const src = svgDataUrl(await chart.toSvg());
  const style = { "max-width": "100%", margin: 0 };
  return block({}, element("img", { src, alt: chart.title, style }));
}

function paramsHtml(params: readonly Setting[]): Markup {
  const entries = params.map(({ name, value, isNotable }) =>
    block(
      {
        "min-width": "280px",
        ...isNotable ? { "font-weight": "bold" } : QUIET,
      },
      `${name} = ${value}`,
    )
  );
  return element(
    "details",
    {},
    element("summary", { style: { cursor: "pointer" } }, paramsText(params)),
    block({ margin: "8px 16px" }, wrapping(4, entries)),
  );
}

function section(content: Content): Markup {
  return block({
    "margin-top": "16px",
    "padding-top": "12px",
    "border-top": `1px solid ${ON_ANY_PAGE.rule}`,
  }, content);
}

function wrapping(gap: number, items: readonly Markup[]): Markup {
  return block(
    { display: "flex", "flex-wrap": "wrap", gap: `${gap}px` },
    items,
  );
}

function block(style: Style, ...content: readonly Content[]): Markup {
  return element("div", { style }, content);
}
