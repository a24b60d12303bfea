import { lazy } from "../../common/lazy.ts";
import { checkOptions } from "../../common/options.ts";
import type { ModelDescription } from "../../tree/description.ts";
import { Figure } from "../figure.ts";
import { live } from "../live.ts";
import { element, type Markup, markupOf } from "../markup.ts";
import type { Bundle } from "../notebook.ts";
import { themed } from "../theme.ts";
import { titleOf } from "./captions.ts";
import { diagramOf, sketchDiagramOf } from "./diagram.ts";
import type { ExplorerData } from "./explorer_data.ts";
import { noticesHtml } from "./notices.ts";
import { treeFigureRules } from "./option_rules.ts";
import type { TreeFigureOptions } from "./options.ts";
import { outlineHtml, outlineText } from "./outline.ts";
import { pageModelOf } from "./page_model.ts";
import { headingHtml, isLegible, pictureHtml, pictureOf } from "./picture.ts";
import { openSplitsOf, type Scene, sceneOf } from "./scene.ts";
import { TreeView } from "./view.ts";

export type { Orientation, TreeFigureOptions } from "./options.ts";

/** Gives the controls that edit a row, given the features that the page will know. */
export type FieldsOf = (features: readonly number[]) => readonly unknown[];

// An output is saved with its notebook, so the outline gets the bytes that the picture leaves.
const OUTPUT_BYTES = 300_000;
const OUTLINE_BYTES = { least: 30_000, most: 120_000 };
/** Once as SVG, and once in the HTML as base 64, with its tooltips. */
const COPIES_OF_PICTURE = 2.5;
/** With more, an output holds a sketch, and only `toSvg` has every card. */
const MOST_CARDS = 512;
/** Up to so many are shown at once under a sketch. */
const FEW_CARDS = 64;
/** A larger tree would add megabytes to a notebook, so it stays still. */
const MOST_LIVE_NODES = 60_000;

class TreeFigure extends Figure {
  readonly title: string;
  readonly #view: () => TreeView;
  readonly #scene: () => Scene;
  readonly #fieldsOf: FieldsOf | undefined;

  constructor(
    description: ModelDescription,
    options: TreeFigureOptions,
    fieldsOf?: FieldsOf,
  ) {
    super();
    this.title = titleOf(description);
    this.#view = lazy(() => new TreeView(description, options));
    this.#scene = lazy(() =>
      sceneOf(this.#view(), openSplitsOf(this.#view(), options.maxDepth))
    );
    this.#fieldsOf = fieldsOf;
  }

  toSvg(): Promise<string> {
    return Promise.try(() => this.#svgBy(diagramOf));
  }

  override toHtmlFragment(): Promise<string> {
    return Promise.try(() => this.#stillHtml().text);
  }

  override async liveHtml(): Promise<string> {
    const view = this.#view(), { description } = view;
    if (view.numNodes > MOST_LIVE_NODES) return this.toHtmlFragment();
    const { highlight, ...options } = view.options;
    const model = pageModelOf(
      // A summary already says what was chosen.
      view.hasSummary && description.chosen
        ? { ...description, chosen: {} }
        : description,
      options.tree ?? 0,
    );
    const features = [...model.features.keys()];
    const data: ExplorerData = {
      model,
      options,
      highlight: highlight && new Map(features.map((i) => [i, highlight(i)])),
      heading:
        markupOf([noticesHtml(description.notices), headingHtml(view)]).text,
      fields: this.#fieldsOf?.(features),
    };
    const { SCRIPT } = await import("../built/tree.ts");
    return (await live(this.#stillHtml(), SCRIPT, data)).text;
  }

  override async bundle(): Promise<Bundle> {
    if (this.#scene().nodes.length <= MOST_CARDS) return super.bundle();
    return {
      "text/html": await this.liveHtml(),
      "image/svg+xml": this.#svgBy(sketchDiagramOf),
      "text/plain": outlineText(this.#view(), undefined),
    };
  }

  toString(): string {
    const view = this.#view();
    return outlineText(view, view.options.maxDepth);
  }

  #svgBy(draw: typeof diagramOf): string {
    const view = this.#view();
    return pictureOf(view, draw(view, this.#scene()), "document")
      .svg;
  }

  /** The cards if they can be read on a page, and else a sketch of them all. */
  #stillHtml(): Markup {
    const view = this.#view(), scene = this.#scene();
    const pictureBy = (draw: typeof diagramOf) =>
      pictureOf(view, draw(view, scene), "page");
    const isSketched = !isLegible(scene) &&
      view.options.maxDepth !== undefined;
    const hasCards = !isSketched || scene.nodes.length <= MOST_CARDS;
    const picture = pictureBy(isSketched ? sketchDiagramOf : diagramOf);
    const spare = OUTPUT_BYTES - COPIES_OF_PICTURE * picture.svg.length;
    const mostBytes = Math.min(
      Math.max(spare, OUTLINE_BYTES.least),
      OUTLINE_BYTES.most,
    );
    return themed(
      noticesHtml(view.description.notices),
      pictureHtml(picture),
      isSketched && hasCards && element(
        "details",
        { open: scene.nodes.length <= FEW_CARDS ? "" : undefined },
        element("summary", {}, "The same tree with cards"),
        pictureHtml(pictureBy(diagramOf)),
      ),
      (scene.folded.length > 0 || !hasCards) && outlineHtml(view, mostBytes),
    );
  }
}

/** The picture of a model. Bad options are refused now; the drawing waits until it is wanted. */
export function modelFigure(
  description: ModelDescription,
  options: TreeFigureOptions = {},
  fieldsOf?: FieldsOf,
): Figure {
  checkOptions(
    "draw the tree",
    options,
    treeFigureRules(description.ensemble, options?.tree),
  );
  return new TreeFigure(description, { ...options }, fieldsOf);
}
