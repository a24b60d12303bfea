// What every chart's Vega-Lite spec shares. JupyterLab draws with Vega-Lite 5.6, so specs keep
// to its features. Users' text goes only into data values and a `literalTitle`:
// field names are always our own.

import { wrapped } from "../text_width.ts";
import { ACCENT, DARK, FONT, LIGHT } from "../theme.ts";

/** A Vega-Lite specification, or a part of one, as plain JSON. */
export type Spec = Readonly<Record<string, unknown>>;

/** The fonts of a chart, for measuring its text. */
export const FONTS = {
  title: { size: 16, bold: true },
  subtitle: { size: 12 },
  axisTitle: { size: 12, bold: true },
  label: { size: 11 },
} as const;

/** The encoding that shows each datum's `tip`: an object of texts, by what they are called. */
export const TOOLTIP: Spec = { field: "tip" };

/**
 * The colours that carry no data, as expressions. Vega cannot see the page, but a front end with a
 * dark theme gives the chart a dark `background`, so long as the spec sets none.
 */
export const COLORS = Object.fromEntries(
  (Object.keys(LIGHT) as Role[]).map((role) => [role, {
    expr: `luminance(background) < 0.5 ? "${DARK[role]}" : "${LIGHT[role]}"`,
  }]),
) as Readonly<Record<Role, { readonly expr: string }>>;

type Role = keyof typeof LIGHT;

const GUIDE = {
  labelColor: COLORS.muted,
  labelFontSize: FONTS.label.size,
  // Labels come already shortened, and in the middle, where Vega would cut the end.
  labelLimit: 0,
  titleColor: COLORS.text,
  titleFontSize: FONTS.axisTitle.size,
  titleFontWeight: "bold",
  titleLimit: 0,
};

const CONFIG = {
  font: FONT,
  // Vega-Lite would write the axes' titles, which are users' text, into expressions.
  aria: false,
  view: { stroke: null },
  mark: { color: ACCENT },
  text: { color: COLORS.text, fontSize: FONTS.label.size },
  rule: { color: COLORS.muted },
  line: { strokeWidth: 2, strokeJoin: "round" },
  concat: { spacing: 28 },
  title: {
    anchor: "start",
    offset: 14,
    color: COLORS.text,
    fontSize: FONTS.title.size,
    subtitleColor: COLORS.muted,
    subtitleFontSize: FONTS.subtitle.size,
    subtitleLineHeight: 16,
    subtitlePadding: 6,
  },
  axis: {
    ...GUIDE,
    domain: false,
    ticks: false,
    gridColor: COLORS.grid,
    labelPadding: 6,
    labelSeparation: 8,
    titlePadding: 10,
  },
  axisQuantitative: { tickCount: 5 },
  axisTemporal: { tickCount: 5 },
  axisX: { labelAngle: 0, labelFlush: false },
  legend: {
    ...GUIDE,
    labelColor: COLORS.text,
    offset: 24,
    rowPadding: 4,
    titlePadding: 8,
    symbolLimit: 0,
    tickCount: 5,
    gradientLength: 140,
    gradientThickness: 10,
  },
};

/** A title that Vega cannot take for a keyword or an object's member, as it would a lone "constructor". */
export function literalTitle(text: string): string {
  return text === "if" || text in Object.prototype ? `${text}\u200b` : text;
}

/** A whole spec: `view` in Dendro's theme, under a heading that is wrapped to `width`. */
export function headedSpec(
  title: string,
  notes: readonly string[],
  width: number,
  view: Spec,
): Spec {
  return {
    $schema: "https://vega.github.io/schema/vega-lite/v5.json",
    title: {
      text: wrapped(title, FONTS.title, width, 2).map(literalTitle),
      subtitle: notes.flatMap((note) => wrapped(note, FONTS.subtitle, width, 3))
        .map(literalTitle),
    },
    // This turns the front end's own dark or light background into ours.
    params: [{ name: "background", ...COLORS.background }],
    padding: 16,
    ...view,
    config: CONFIG,
  };
}
