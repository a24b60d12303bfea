import { lazy } from "../../common/lazy.ts";
import type { ModelDescription } from "../../tree/description.ts";
import { Figure } from "../figure.ts";
import { themed } from "../theme.ts";
import { titleOf } from "./captions.ts";
import { checkTreeOptions, type TreeFigureOptions } from "./options.ts";
import { outlineHtml, outlineText } from "./outline.ts";
import { type Picture, pictureHtml, pictureOf } from "./picture.ts";
import { TreeView } from "./view.ts";

export type { Orientation, TreeFigureOptions } from "./options.ts";

class TreeFigure extends Figure {
  readonly title: string;
  readonly #view: () => TreeView;
  readonly #picture: () => Promise<Picture>;

  constructor(description: ModelDescription, options: TreeFigureOptions) {
    super();
    this.title = titleOf(description);
    this.#view = lazy(() => new TreeView(description, options));
    this.#picture = lazy(() => pictureOf(this.#view()));
  }

  async toSvg(): Promise<string> {
    return (await this.#picture()).svg;
  }

  override async toHtmlFragment(): Promise<string> {
    const picture = await this.#picture();
    const outline = picture.folded.length > 0 && outlineHtml(this.#view());
    return themed(pictureHtml(picture), outline).text;
  }

  toString(): string {
    return outlineText(this.#view());
  }
}

/** The picture of a model. Bad options are refused now; the drawing waits until it is wanted. */
export function modelFigure(
  description: ModelDescription,
  options: TreeFigureOptions = {},
): Figure {
  checkTreeOptions(options, description.ensemble);
  return new TreeFigure(description, { ...options });
}
