import { DendroError } from "../common/error.ts";
import { actOf } from "../common/paths.ts";
import { writeWholeFile } from "../common/write_file.ts";
import { element, Markup, svgDataUrl } from "./markup.ts";
import { type Bundle, guardedBundle, show } from "./notebook.ts";
import { DARK, LIGHT, themed } from "./theme.ts";

const PAGE_CSS = ":root{color-scheme:light dark}" +
  "body{margin:24px auto;padding:0 24px;max-width:1100px;" +
  `background:${LIGHT.background};color:${LIGHT.text}}` +
  "@media screen and (prefers-color-scheme:dark){" +
  `body{background:${DARK.background};color:${DARK.text}}}` +
  "@page{margin:10mm}" +
  "@media print{:root{color-scheme:light}body{margin:0 auto;padding:0}}";

/**
 * A picture. As a cell's last value it draws itself; `console.log` prints it as text.
 * Nothing in it loads from the network.
 *
 * @example A tree as text and as a picture
 * ```ts
 * import assert from "node:assert/strict";
 * import { DecisionTreeClassifier, pl, plotTree } from "@dendro/dendro";
 *
 * const data = pl.DataFrame({ age: [20, 30, 60, 70], label: ["a", "a", "b", "b"] });
 * const figure = await plotTree(await new DecisionTreeClassifier().fit(data));
 * assert.match(String(figure), /age ≤ 45 → a/);
 * assert.match(await figure.toSvg(), /^<svg/);
 * ```
 */
export abstract class Figure {
  /** What the figure shows, in a few words. */
  abstract readonly title: string;

  /** The figure as an SVG document, which follows a light or dark page. */
  abstract toSvg(): Promise<string>;

  /** The figure as plain text. */
  abstract toString(): string;

  /** The figure as a piece of HTML to put in a page: no scripts, and only inline styles. */
  async toHtmlFragment(): Promise<string> {
    const src = svgDataUrl(await this.toSvg());
    const style = { "max-width": "100%" };
    return themed(element("img", { src, alt: this.title, style })).text;
  }

  /**
   * The fragment with the scripts that make it respond, for a notebook or a saved page.
   * @internal
   */
  liveHtml(): Promise<string> {
    return this.toHtmlFragment();
  }

  /** The figure as a whole HTML page that needs no other file. */
  async toHtml(): Promise<string> {
    const head = element(
      "head",
      {},
      element("meta", { charset: "utf-8" }),
      element("meta", { name: "viewport", content: "width=device-width" }),
      element("title", {}, this.title),
      element("style", {}, new Markup(PAGE_CSS)),
    );
    const body = element("body", {}, new Markup(await this.liveHtml()));
    const page = element("html", { lang: "en" }, head, body);
    return `<!doctype html>\n${page.text}\n`;
  }

  /** Draws the figure now, from anywhere in a cell. In a terminal, prints it. */
  show(): Promise<void> {
    return show(this);
  }

  /** Writes the figure, all or nothing, to a path that ends in `.svg` or `.html`, making its folders. */
  async save(path: string | URL): Promise<void> {
    const verb = "save the figure to";
    const format = /\.(svg|html)$/i.exec(String(path))?.[1].toLowerCase();
    if (!format) {
      throw new DendroError(
        `Cannot ${actOf(path, verb)}: a figure is written as SVG or HTML; ` +
          `end the path in ".svg" or ".html"`,
      );
    }
    const text = await (format === "svg" ? this.toSvg() : this.toHtml());
    await writeWholeFile(path, text, verb);
  }

  /**
   * The forms that a notebook chooses from.
   * @internal
   */
  async bundle(): Promise<Bundle> {
    return {
      "text/html": await this.liveHtml(),
      "image/svg+xml": await this.toSvg(),
      "text/plain": this.toString(),
    };
  }

  /** Draws the figure in a notebook. */
  [Symbol.for("Jupyter.display")](): Promise<Bundle> {
    return guardedBundle(() => this.bundle());
  }

  /** Prints the figure in a terminal. */
  [Symbol.for("Deno.customInspect")](): string {
    return this.toString();
  }
}
