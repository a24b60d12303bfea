import { isText, type Rule, rule } from "../../common/options.ts";
import { Figure } from "../figure.ts";
import {
  livePageHtml,
  pageHtml,
  pageText,
  type ReportPage,
} from "./report_page.ts";
import { pageSvg } from "./report_page_svg.ts";

/** The rule of the option `title`. */
export const TITLE: Rule = rule(
  "some text",
  (value) => isText(value) && value.trim() !== "",
);

/** A page of figures and charts: one output in a notebook, and one file when saved. */
export abstract class PageFigure extends Figure {
  /** The heading. */
  readonly title: string;
  /** The result in one plain sentence. */
  readonly summary: string;
  readonly #page: ReportPage;

  /**
   * Pages come from {@linkcode report} and {@linkcode compare}.
   * @internal
   */
  constructor(page: ReportPage) {
    super();
    this.title = page.title;
    this.summary = page.summary;
    this.#page = page;
  }

  /** The whole page as one SVG document. */
  toSvg(): Promise<string> {
    return pageSvg(this.#page);
  }

  /** The page as a piece of HTML to put in another: no scripts, and only inline styles. */
  override async toHtmlFragment(): Promise<string> {
    return (await pageHtml(this.#page)).text;
  }

  /** @internal */
  override async liveHtml(): Promise<string> {
    return (await livePageHtml(this.#page)).text;
  }

  /** The page as plain text. */
  toString(): string {
    return pageText(this.#page);
  }
}
