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
import { classColor, LIGHT, ON_ANY_PAGE, themed } from "../theme.ts";
import { liveSlider, type Slider } from "./slider.ts";

/** A headline figure. */
export interface MetricTile {
  readonly name: string;
  readonly value: string;
  readonly baseline: string;
  readonly comparison: "better" | "worse" | "level" | "aim";
}

/** One of a model's parameters. */
export interface ShownParam {
  readonly name: string;
  readonly value: string;
  /** Whether it is worth a place in the one-line summary, as a default is not. */
  readonly isNotable: boolean;
}

/** Figures of several models, a model to a row. */
export interface ScoreTable {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly ScoreCell[])[];
  readonly footer: string;
}

export interface ScoreCell {
  readonly text: string;
  readonly isBold?: boolean;
}

/** What a report or a comparison shows, from top to bottom. */
export interface ReportPage {
  readonly title: string;
  readonly summary: string;
  readonly note: string;
  readonly warnings: readonly string[];
  readonly tiles?: readonly MetricTile[];
  readonly table?: ScoreTable;
  /** Where scripts run, it takes some of the charts. */
  readonly slider?: Slider;
  readonly charts: readonly Figure[];
  readonly tree?: Figure;
  readonly params?: readonly ShownParam[];
}

/** How a figure compares with the baseline's: in words, and as the colour of its tile's edge. */
export const COMPARISONS: Readonly<
  Record<MetricTile["comparison"], { words: string; color: string }>
> = {
  better: { words: "beats the baseline's", color: classColor(2) },
  worse: { words: "loses to the baseline's", color: classColor(3) },
  level: { words: "baseline:", color: classColor(19) },
  aim: { words: "asked for:", color: classColor(19) },
};

export const WARNING_COLOR = classColor(1);

const QUIET = { opacity: ON_ANY_PAGE.mutedOpacity };

/**
 * For paper: dark text whatever the theme, no controls or code, and nothing wider than the sheet.
 * Smaller, the page keeps two charts to a line. Every output has the same rules, so none disturbs
 * another.
 */
const PRINT_CSS =
  "@media print{.dendro-page{zoom:.7;print-color-adjust:exact;color-scheme:light;" +
  `color:${LIGHT.text};background:${LIGHT.background}}` +
  ".dendro-page .dendro-screen{display:none!important}" +
  ".dendro-page .dendro-paper{display:block!important}}";

/** The page with only inline styles, and no script. */
export async function pageHtml(page: ReportPage): Promise<Markup> {
  const { charts, tree, params } = page;
  return themed(
    headHtml(page),
    section(await chartsHtml(charts)),
    tree && section(new Markup(await tree.toHtmlFragment())),
    params && section(paramsHtml(params)),
  );
}

/** The page with its slider, a tree to explore, and rules for printing. */
export async function livePageHtml(page: ReportPage): Promise<Markup> {
  const { slider, charts, tree, params } = page;
  const taken: Figure[] = slider ? Object.values(slider.charts) : [];
  const onScreen = (content: Content): Markup =>
    element("div", { class: "dendro-screen" }, section(content));
  const onPaper = (content: Content): Markup =>
    element(
      "div",
      { class: "dendro-paper", style: { display: "none" } },
      section(content),
    );
  const whole = element(
    "div",
    { class: "dendro-page" },
    headHtml(page),
    slider && section(await liveSlider(slider, await chartsHtml(taken))),
    section(await chartsHtml(charts.filter((chart) => !taken.includes(chart)))),
    tree && [
      onScreen(new Markup(await tree.liveHtml())),
      onPaper(await chartsHtml([tree])),
    ],
    params && onScreen(paramsHtml(params)),
  );
  return themed(element("style", {}, new Markup(PRINT_CSS)), whole);
}

export function pageText(page: ReportPage): string {
  const { title, summary, note, warnings, tiles, table, charts, tree, params } =
    page;
  const head = [
    title,
    summary,
    note,
    ...warnings.map(warningText),
    tiles && tableText({
      columns: ["metric", "model", "baseline"],
      rows: tiles.map((
        { name, value, baseline, comparison },
      ) => [name, value, comparison === "aim" ? "" : baseline]),
    }),
    table && tableText({
      columns: table.columns,
      rows: table.rows.map((cells) =>
        cells.map(({ text, isBold }) => isBold ? `*${text}` : text)
      ),
      footer: `* ${table.footer}`,
      truncate: 40,
    }),
  ];
  return [
    head.filter(Boolean).join("\n"),
    ...charts,
    tree,
    params && paramsText(params),
  ].filter(Boolean).join("\n\n");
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

function headHtml(page: ReportPage): Content {
  const { title, summary, note, warnings, tiles, table } = page;
  return [
    block({ "font-size": "22px", "font-weight": "bold" }, title),
    block({ "font-size": "16px", margin: "4px 0" }, summary),
    block({ ...QUIET, margin: "2px 0 14px" }, note),
    warnings.map(warningHtml),
    tiles && wrapping(10, tiles.map(tileHtml)),
    table && tableHtml(table),
  ];
}

function tableHtml({ columns, rows, footer }: ScoreTable): Markup {
  const row = (tag: string, cells: readonly ScoreCell[]): Markup =>
    element(
      "tr",
      {
        style: {
          background: "transparent",
          "border-bottom": `1px solid ${ON_ANY_PAGE.rule}`,
        },
      },
      cells.map(({ text, isBold }, column) =>
        element(tag, {
          style: {
            padding: "6px 12px",
            "text-align": column === 0 ? "left" : "right",
            "font-weight": isBold ? "bold" : "normal",
            "background-color": isBold ? ON_ANY_PAGE.tint : undefined,
          },
        }, text)
      ),
    );
  return block(
    { "overflow-x": "auto" },
    element(
      "table",
      {
        style: {
          "border-collapse": "collapse",
          margin: 0,
          "font-size": "13px",
        },
      },
      element("thead", {}, row("th", columns.map((text) => ({ text })))),
      element("tbody", {}, rows.map((cells) => row("td", cells))),
    ),
    block({ ...QUIET, "margin-top": "6px" }, `Bold: ${footer}`),
  );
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

async function chartsHtml(charts: readonly Figure[]): Promise<Markup> {
  const images = charts.map(async (chart) =>
    block(
      { "max-width": "100%", "break-inside": "avoid" },
      element("img", {
        src: svgDataUrl(await chart.toSvg()),
        alt: chart.title,
        style: { display: "block", "max-width": "100%", margin: 0 },
      }),
    )
  );
  return wrapping(8, await Promise.all(images));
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
