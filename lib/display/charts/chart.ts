import { lazy } from "../../common/lazy.ts";
import { Figure } from "../figure.ts";
import { svgDataUrl } from "../markup.ts";
import type { Bundle } from "../notebook.ts";
import { tableText, type TextTable } from "../table.ts";
import { svgOf } from "./render.ts";
import { headedSpec, type Spec } from "./spec.ts";

/** All that makes one chart. */
export interface ChartParts<Numbers> {
  readonly title: string;
  /** Sentences under the title: the headline figures, and how to read the chart. */
  readonly notes: readonly string[];
  /** About how wide the chart is, in pixels. The heading is wrapped to it. */
  readonly width: number;
  /** The spec's data, marks and encodings. The heading and the theme are added. */
  readonly view: Spec;
  readonly data: Numbers;
  /** What stands for the picture in a terminal. */
  readonly table: TextTable;
}

/** A Vega-Lite chart and its numbers. In a trusted notebook it has tooltips. */
export class Chart<Numbers = unknown> extends Figure {
  /** What the chart shows, in a few words. */
  readonly title: string;
  /** The Vega-Lite specification, with its data inside. */
  readonly spec: Spec;
  /** The numbers that the chart shows, as plain data. */
  readonly data: Numbers;
  readonly #text: () => string;
  readonly #svg = lazy(() => svgOf(this.spec));

  /**
   * Charts come from the plot functions.
   * @internal
   */
  constructor({ title, notes, width, view, data, table }: ChartParts<Numbers>) {
    super();
    this.title = title;
    this.spec = headedSpec(title, notes, width, view);
    this.data = data;
    this.#text = () => [title, ...notes, tableText(table)].join("\n");
  }

  /** The chart as an SVG document, which follows a light or dark page. */
  toSvg(): Promise<string> {
    return this.#svg();
  }

  /** The chart's heading, and its numbers as a table. */
  toString(): string {
    return this.#text();
  }

  /**
   * No HTML, which would hide the live chart; Markdown shows the picture where untrusted.
   * @internal
   */
  override async bundle(): Promise<Bundle> {
    const svg = await this.toSvg();
    const alt = this.title.replace(/[^\p{L}\p{N}]+/gu, " ");
    return {
      "application/vnd.vegalite.v5+json": this.spec,
      "text/markdown": `![${alt}](${svgDataUrl(svg)})`,
      "image/svg+xml": svg,
      "text/plain": this.toString(),
    };
  }
}
