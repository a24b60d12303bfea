import { lazy } from "../../common/lazy.ts";
import { checkOptions } from "../../common/options.ts";
import type { ModelDescription } from "../../tree/description.ts";
import { Figure } from "../figure.ts";
import { themed } from "../theme.ts";
import { titleOf } from "./captions.ts";
import { type Diagram, diagramOf } from "./diagram.ts";
import { noticesHtml } from "./notices.ts";
import { type TreeFigureOptions, treeFigureRules } from "./options.ts";
import { outlineHtml, outlineText } from "./outline.ts";
import { pictureHtml, pictureOf } from "./picture.ts";
import { openSplitsOf } from "./scene.ts";
import { TreeView } from "./view.ts";

export type { Orientation, TreeFigureOptions } from "./options.ts";

// An output is saved with its notebook, so the outline gets the bytes that the picture leaves.
const OUTPUT_BYTES = 420_000;
const OUTLINE_BYTES = { least: 30_000, most: 200_000 };
/** Once as SVG, and once in the HTML as base 64, with its tooltips. */
const COPIES_OF_PICTURE = 2.5;

class TreeFigure extends Figure {
  readonly title: string;
  readonly #view: () => TreeView;
  readonly #diagram: () => Diagram;

  constructor(description: ModelDescription, options: TreeFigureOptions) {
    super();
    this.title = titleOf(description);
    this.#view = lazy(() => new TreeView(description, options));
    this.#diagram = lazy(() =>
      diagramOf(this.#view(), openSplitsOf(this.#view(), options.maxDepth))
    );
  }

  // deno-lint-ignore require-await
  async toSvg(): Promise<string> {
    const view = this.#view();
    return pictureOf(view, this.#diagram(), view.description.notices).svg;
  }

  // deno-lint-ignore require-await
  override async toHtmlFragment(): Promise<string> {
    const view = this.#view(), diagram = this.#diagram();
    // The notices stand above the image, as text.
    const picture = pictureOf(view, diagram, []);
    const spare = OUTPUT_BYTES - COPIES_OF_PICTURE * picture.svg.length;
    const mostBytes = Math.min(
      Math.max(spare, OUTLINE_BYTES.least),
      OUTLINE_BYTES.most,
    );
    const outline = diagram.folded.length > 0 &&
      outlineHtml(view, mostBytes);
    return themed(
      noticesHtml(view.description.notices),
      pictureHtml(picture),
      outline,
    ).text;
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
  checkOptions(
    "draw the tree",
    options,
    treeFigureRules(description.ensemble, options?.tree),
  );
  return new TreeFigure(description, { ...options });
}
