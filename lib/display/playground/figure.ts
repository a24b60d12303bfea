import { range, sum } from "../../common/arrays.ts";
import { lazyAsync } from "../../common/lazy.ts";
import type { ModelDescription } from "../../tree/description.ts";
import { leavesOf } from "../../tree/node.ts";
import { Figure } from "../figure.ts";
import { live } from "../live.ts";
import { element, Markup, svgDataUrl } from "../markup.ts";
import { withProgress } from "../progress.ts";
import { tableBundle, tableText, type TextTable } from "../table.ts";
import { themed } from "../theme.ts";
import { modelFigure } from "../tree/figure.ts";
import {
  combinationAt,
  type PlaygroundPage,
  scoreExtent,
  scoreText,
} from "./page.ts";

/** One parameter of a playground, and the values that it tries. */
export interface Axis {
  readonly name: string;
  readonly values: readonly unknown[];
  /** The position of the value that is shown first. */
  readonly start: number;
}

/** How the model of one combination did. */
export interface PlaygroundResult {
  /** The values that the grid gave it. */
  readonly params: Readonly<Record<string, unknown>>;
  /** The leaves of all its trees. */
  readonly numLeaves: number;
  /** Its score on the training rows. */
  readonly train: number;
  /** Its score on the test rows. */
  readonly test: number;
}

interface PlaygroundParts {
  readonly estimatorName: string;
  readonly axes: readonly Axis[];
  /** In the order of `combinationAt`. */
  readonly models: readonly {
    readonly description: ModelDescription;
    readonly train: number;
    readonly test: number;
  }[];
  readonly metricName: string;
  readonly baseline: number | undefined;
}

/**
 * A control for each parameter, with the tree and its scores. Where scripts do not run, it shows
 * the first tree, and the scores as each parameter in turn is changed.
 */
export class Playground extends Figure {
  /** What the figure shows, in a few words. */
  readonly title: string;
  /** Every combination, with the last parameter varying fastest. */
  readonly results: readonly PlaygroundResult[];
  readonly #parts: PlaygroundParts;
  readonly #page = lazyAsync(() => this.#drawPage());

  /**
   * Playgrounds come from `playground`.
   * @internal
   */
  constructor(parts: PlaygroundParts) {
    super();
    const { estimatorName, axes, models } = parts;
    this.#parts = parts;
    this.title = `${estimatorName} for ${models[0].description.target}`;
    const combinations = axes.reduce<object[]>(
      (all, { name, values }) =>
        all.flatMap((params) => values.map((x) => ({ ...params, [name]: x }))),
      [{}],
    );
    this.results = models.map(({ description, train, test }, i) => ({
      params: combinations[i] as Record<string, unknown>,
      numLeaves: sum(
        description.ensemble.trees.map((root) => leavesOf(root).length),
      ),
      train,
      test,
    }));
  }

  /** The tree that is shown first, as an SVG document. */
  toSvg(): Promise<string> {
    return this.#tree(this.#start).toSvg();
  }

  /** The scores of every combination, and the tree that is shown first. */
  toString(): string {
    const table = tableText(this.#table(range(this.results.length)));
    return [this.title, table, this.#caption, this.#tree(this.#start)].join(
      "\n",
    );
  }

  /** The scores as each parameter in turn is changed, and the tree that is shown first. */
  override async toHtmlFragment(): Promise<string> {
    const { axes } = this.#parts, starts = axes.map(({ start }) => start);
    const nearby = axes.flatMap(({ values }, axis) =>
      values.map((_, position) =>
        combinationAt(axes, starts.with(axis, position))
      )
    );
    const table = tableBundle(this.#table([...new Set(nearby)]));
    return themed(
      element(
        "div",
        { style: { "font-size": "15px", "font-weight": "bold" } },
        this.title,
      ),
      new Markup(table["text/html"] as string),
      element("div", { style: { margin: "8px 0" } }, this.#caption),
      element("img", {
        src: svgDataUrl(await this.toSvg()),
        alt: this.#caption,
        style: { "max-width": "100%" },
      }),
    ).text;
  }

  /** @internal */
  override async liveHtml(): Promise<string> {
    const { SCRIPT } = await import("../built/playground.ts");
    const still = new Markup(await this.toHtmlFragment());
    return (await live(still, SCRIPT, await this.#page())).text;
  }

  get #start(): number {
    const { axes } = this.#parts;
    return combinationAt(axes, axes.map(({ start }) => start));
  }

  get #caption(): string {
    return `The model with ${codeOf(this.results[this.#start].params)}:`;
  }

  #tree(combination: number): Figure {
    const { description } = this.#parts.models[combination];
    return modelFigure(
      { ...description, notices: [] },
      description.ensemble.trees.length > 1 ? { tree: 0 } : {},
    );
  }

  #table(combinations: readonly number[]): TextTable {
    const { axes, metricName, baseline } = this.#parts;
    const names = axes.map(({ name }) => name),
      extent = scoreExtent(this.results);
    return {
      columns: [
        ...names,
        "leaves",
        `training ${metricName}`,
        `test ${metricName}`,
      ],
      rows: combinations.map((i) => {
        const { params, numLeaves, train, test } = this.results[i];
        const values = names.map((name) => codeOf(params[name]));
        return [
          ...values,
          String(numLeaves),
          scoreText(train, extent),
          scoreText(test, extent),
        ];
      }),
      footer: baseline === undefined
        ? undefined
        : `The baseline makes one guess for all test rows. Its ${metricName} is ${
          scoreText(baseline, extent)
        }.`,
      truncate: 40,
    };
  }

  #drawPage(): Promise<PlaygroundPage> {
    const { axes, models, metricName, baseline } = this.#parts;
    return withProgress("Drawing the playground's trees", {}, async (run) => {
      const svgs = new Map<string, number>(),
        pieces = new Map<string, number>();
      const outcomes = [];
      for (const [i, { train, test }] of models.entries()) {
        await run.part(i, models.length).yieldToEventLoop();
        // An image shows no tooltips.
        const svg = (await this.#tree(i).toSvg()).replace(
          /<title>[^<]*<\/title>/g,
          "",
        );
        outcomes.push({ train, test, picture: numberOf(svg, svgs) });
      }
      // Trees share most of their cards, but too far apart for gzip to notice.
      const pictures = [...svgs.keys()].map((svg) =>
        svg.split(/(?=<)/).map((piece) => numberOf(piece, pieces))
      );
      const controls = axes.map(({ name, values, start }) => ({
        name,
        values: values.map(codeOf),
        isSlider: values.every((value) => typeof value === "number"),
        start,
      }));
      return {
        title: this.title,
        controls,
        outcomes,
        metricName,
        baseline,
        pictures,
        pieces: [...pieces.keys()],
      };
    });
  }
}

function codeOf(value: unknown): string {
  return Deno.inspect(value, {
    breakLength: Infinity,
    compact: true,
    iterableLimit: Infinity,
    strAbbreviateSize: Infinity,
  });
}

/** Numbers texts in the order that they are first seen. */
function numberOf(text: string, seen: Map<string, number>): number {
  if (!seen.has(text)) seen.set(text, seen.size);
  return seen.get(text)!;
}
