import { lazy } from "../../common/lazy.ts";
import { markupOf } from "../markup.ts";
import { pixelWidth } from "../text_width.ts";
import { FONT, pictureStyle } from "../theme.ts";
import type { Spec } from "./spec.ts";

interface TextItem {
  readonly font?: string;
  readonly fontSize: number;
  readonly fontWeight?: string;
}

interface TextMetrics {
  width(item: TextItem, text: unknown): number;
}

const loadVega = lazy(async () => {
  const [vega, { compile }] = await Promise.all([
    import("npm:vega@6.4.0"),
    import("npm:vega-lite@6.5.0"),
  ]);
  measureOurFont(Reflect.get(vega, "textMetrics"));
  return { vega, compile };
});

/** With no canvas, Vega guesses widths: half too wide for most text, too narrow for CJK. */
function measureOurFont(metrics: TextMetrics): void {
  const guess = metrics.width;
  metrics.width = (item, text) =>
    item.font === FONT
      ? pixelWidth(String(text ?? ""), {
        size: item.fontSize,
        bold: item.fontWeight === "bold",
      })
      : guess(item, text);
}

/** A spec as an SVG document that follows a light or dark page. */
export async function svgOf(spec: Spec): Promise<string> {
  const { vega, compile } = await loadVega();
  // Vega marks the data that it is given.
  const own = structuredClone(spec) as unknown as Parameters<typeof compile>[0];
  const view = new vega.View(vega.parse(compile(own).spec), {
    renderer: "none",
  });
  try {
    return finished(await view.toSVG());
  } finally {
    view.finalize();
  }
}

function finished(svg: string): string {
  return svg
    // Unhinted text keeps the measured widths at any zoom.
    .replace(
      "><rect ",
      ` text-rendering="geometricPrecision">${pictureStyle().text}<rect rx="8" `,
    )
    .replace(
      / (?:d|transform)="[^"<>]*"(?=[^<>]*>)/g,
      (geometry) => geometry.replace(/(\.\d\d)\d+(?![\de])/g, "$1"),
    )
    // These marks are there only to be pointed at, which a picture cannot be.
    .replace(/<path [^<>]* opacity="0"\/>/g, "")
    // Vega lets through characters that no XML reader accepts.
    .replace(/[^ -~]+/g, (text) => markupOf(text).text);
}
