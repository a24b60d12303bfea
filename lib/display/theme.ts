// One look for every figure. Pictures are drawn in the light colours, and `pictureStyle`
// swaps them where the page is dark. Colours that carry data are the same on both.

import { type Content, element, Markup } from "./markup.ts";

/** Arial, Helvetica and Liberation Sans share their widths, so text can be measured ahead. */
export const FONT = "Helvetica, Arial, 'Liberation Sans', sans-serif";

/** The colours that carry no data, on a light page. */
export const LIGHT = {
  background: "#ffffff",
  panel: "#f6f7f9",
  grid: "#e6e9ed",
  border: "#ccd2da",
  muted: "#5f6975",
  text: "#1b2129",
} as const;

/** What each colour of `LIGHT` becomes on a dark page. */
export const DARK: Readonly<Record<keyof typeof LIGHT, string>> = {
  background: "#111111",
  panel: "#1d2025",
  grid: "#2c3138",
  border: "#434a54",
  muted: "#a2abb7",
  text: "#eceff3",
};

/** For HTML, which cannot tell the theme when untrusted: greys that suit any page. */
export const ON_ANY_PAGE = {
  rule: "rgba(128,136,148,0.35)",
  tint: "rgba(128,136,148,0.1)",
  mutedOpacity: 0.7,
} as const;

/** The first eight stay apart under each kind of colour blindness; later ones need their names. */
const CLASS_COLORS = [
  "#4169d6",
  "#f59e14",
  "#12a88e",
  "#c8432a",
  "#ddb0c0",
  "#69ceff",
  "#7d4a8c",
  "#d6e264",
  "#8c6239",
  "#8fd6a8",
  "#b03a78",
  "#a9a4f0",
  "#5c7a1e",
  "#f4876c",
  "#1f6b80",
  "#c9b48c",
  "#2f9be0",
  "#4fba4a",
  "#c265d8",
  "#8a94a0",
];

/** The colour of a mark that stands for no class. */
export const ACCENT = CLASS_COLORS[0];

/** The colour of the bar beside a notice. */
export const NOTICE_COLOR = CLASS_COLORS[1];

/** A class's colour, by its number. They repeat after twenty. */
export function classColor(index: number): string {
  return CLASS_COLORS[index % CLASS_COLORS.length];
}

/** Evenly spaced stops from low to high. They darken steadily, and none fades into a page. */
export const SEQUENTIAL: readonly string[] = [
  "#f2c230",
  "#86c05f",
  "#2fae9a",
  "#2f82c0",
  "#5a4cb4",
];

/** The colour at a share of the way along `SEQUENTIAL`. */
export function sequentialColor(share: number): string {
  const last = SEQUENTIAL.length - 1;
  const position = Math.min(Math.max(share || 0, 0), 1) * last;
  const stop = Math.min(Math.floor(position), last - 1);
  const from = channelsOf(SEQUENTIAL[stop]);
  const to = channelsOf(SEQUENTIAL[stop + 1]);
  const mixed = from.map((start, i) =>
    Math.round(start + (to[i] - start) * (position - stop))
  );
  return `#${mixed.map((byte) => byte.toString(16).padStart(2, "0")).join("")}`;
}

/** Black or white, whichever reads better on a colour. Dark mode leaves these two alone. */
export function inkOn(color: string): string {
  const [red, green, blue] = channelsOf(color)
    .map((channel) => (channel / 255) ** 2.2);
  const luminance = 0.2126 * red + 0.7152 * green + 0.0722 * blue;
  return luminance > 0.18 ? "#000" : "#fff";
}

function channelsOf(color: string): number[] {
  return [1, 3, 5].map((at) => parseInt(color.slice(at, at + 2), 16));
}

/** Scales any other font until its digits are as wide as Arial's, so that measured text fits. */
export const FONT_FALLBACK = `text{font-size-adjust:ch-width 0.556}`;

/**
 * The `<style>` of every SVG. It turns every `LIGHT` fill and stroke dark where the page is.
 * The SVG should paint its own background, so it stays legible if a viewer guesses wrong.
 */
export function pictureStyle(): Markup {
  const css = `${FONT_FALLBACK}@media (prefers-color-scheme:dark){${
    repaintCss((role) => DARK[role])
  }}`;
  return element("style", {}, new Markup(css));
}

/** The CSS that gives every `LIGHT` fill and stroke another colour. */
export function repaintCss(
  colorOf: (role: keyof typeof LIGHT) => string,
  scope = "",
): string {
  return Object.entries(LIGHT).flatMap(([role, light]) =>
    ["fill", "stroke"].map((paint) =>
      `${scope}[${paint}="${light}"]{${paint}:${
        colorOf(role as keyof typeof LIGHT)
      }}`
    )
  ).join("");
}

/** The outermost element of any HTML output. */
export function themed(...children: readonly Content[]): Markup {
  return element("div", {
    // Or a notebook would typeset whatever lies between two dollar signs.
    class: "mathjax_ignore tex2jax_ignore",
    style: { "font-family": FONT, "font-size": "13px", "line-height": 1.45 },
  }, children);
}
