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
import { oneLine } from "../text_width.ts";
import { classColor, ON_ANY_PAGE, themed } from "../theme.ts";

/** A headline figure. */
export interface MetricTile {
  readonly name: string;
  readonly value: string;
  readonly baseline: string;
  readonly comparison: keyof typeof COMPARISONS;
}

/** One of a model's parameters. */
export interface ShownParam {
  readonly name: string;
  readonly value: string;
  /** Whether it is worth a place in the one-line summary, as a default is not. */
  readonly isNotable: boolean;
}

/** What a report shows, from top to bottom. */
export interface ReportPage {
  readonly title: string;
  readonly note: string;
  readonly warnings: readonly string[];
  readonly tiles: readonly MetricTile[];
  readonly charts: readonly Figure[];
  readonly tree: Figure;
  readonly params: readonly ShownParam[];
}

/** How a figure compares with the baseline's: in words, and as the colour of its tile's edge. */
export const COMPARISONS = {
  better: { words: "beats the baseline's", color: classColor(2) },
  worse: { words: "trails the baseline's", color: classColor(3) },
  level: { words: "baseline:", color: classColor(19) },
  aim: { words: "asked for:", color: classColor(19) },
} as const;

export const WARNING_COLOR = classColor(1);

const QUIET = { opacity: ON_ANY_PAGE.mutedOpacity };

export async function pageHtml(page: ReportPage): Promise<Markup> {
  const { title, note, warnings, tiles, charts, tree, params } = page;
  return themed(
    block({ "font-size": "22px", "font-weight": "bold" }, title),
    block({ ...QUIET, margin: "2px 0 14px" }, note),
    warnings.map(warningHtml),
    wrapping(10, tiles.map(tileHtml)),
    section(wrapping(8, await Promise.all(charts.map(chartHtml)))),
    section(new Markup(await tree.toHtmlFragment())),
    section(paramsHtml(params)),
  );
}

export function pageText(page: ReportPage): string {
  const { title, note, warnings, tiles, charts, tree, params } = page;
  const headlines = tableText({
    columns: ["metric", "model", "baseline"],
    rows: tiles.map((
      { name, value, baseline, comparison },
    ) => [name, value, comparison === "aim" ? "" : baseline]),
  });
  return [
    [title, note, ...warnings.map(warningText), headlines].join("\n"),
    ...charts,
    tree,
    paramsText(params),
  ]
    .join("\n\n");
}

/** The notable parameters, in one line. */
export function paramsText(params: readonly ShownParam[]): string {
  const notable = params.filter(({ isNotable }) => isNotable)
    .map(({ name, value }) => `${name} = ${value}`);
  return `Parameters: ${notable.join(", ") || "the defaults"}`;
}

export function warningText(warning: string): string {
  return `Warning: ${oneLine(warning)}`;
}

function warningHtml(warning: string): Markup {
  return block(
    { ...panelStyle(WARNING_COLOR), "margin-bottom": "10px" },
    warningText(warning),
  );
}

function panelStyle(edgeColor: string): Style {
  return {
    padding: "8px 9px",
    "border-radius": "6px",
    "border-left": `4px solid ${edgeColor}`,
    "background-color": ON_ANY_PAGE.tint,
  };
}

function tileHtml({ name, value, baseline, comparison }: MetricTile): Markup {
  const { words, color } = COMPARISONS[comparison];
  return block(
    { "min-width": "122px", ...panelStyle(color) },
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

function paramsHtml(params: readonly ShownParam[]): Markup {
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
