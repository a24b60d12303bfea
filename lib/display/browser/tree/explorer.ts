// The live tree as a whole: it joins the controls, the row and the frame, and says what is shown.

import { extentOf } from "../../../common/arrays.ts";
import { counted } from "../../../common/counted.ts";
import type { RowField } from "../../../pipeline/row_field.ts";
import type { ModelDescription } from "../../../tree/description.ts";
import { depthOf } from "../../../tree/node.ts";
import { markupOf } from "../../markup.ts";
import { factsOf, titleOf, votesOf } from "../../tree/captions.ts";
import type { ExplorerData } from "../../tree/explorer_data.ts";
import { legendOf } from "../../tree/legend.ts";
import { descriptionOf } from "../../tree/page_model.ts";
import { sketchKey } from "../../tree/sketch.ts";
import { TreeView } from "../../tree/view.ts";
import { nameText } from "../../wording.ts";
import { html, setAttributes, svg } from "../dom.ts";
import { Exploration } from "./exploration.ts";
import { type EditedRow, RowEditor } from "./row_editor.ts";
import { toolbarOf } from "./toolbar.ts";
import { Viewer } from "./viewer.ts";
import { pathText, predictionOf } from "./words.ts";

const LEGEND_WIDTH = 900;
const HINT =
  "Click a card to fold or unfold it. Drag to move; Ctrl + wheel to zoom. " +
  "Keys: arrows, Enter, +, −, 0.";

export class Explorer {
  readonly element: HTMLElement;
  readonly #description: ModelDescription;
  readonly #viewer: Viewer;
  readonly #toolbar: ReturnType<typeof toolbarOf>;
  readonly #editor: RowEditor | undefined;
  readonly #facts = html("div", { class: "quiet" });
  readonly #legend = svg("svg", { class: "legend" });
  readonly #rowPanel = html("div", { class: "row" });
  readonly #prediction = html("output", { class: "prediction" });
  readonly #path = html("div", { class: "path", "aria-live": "polite" });
  #exploration: Exploration;
  #row: EditedRow | undefined;
  /** These two carry over from one tree to the next. */
  #depth: number | undefined;
  #search = "";

  constructor(private readonly data: ExplorerData<RowField>) {
    const { model, options, fields = [] } = data;
    const description = this.#description = descriptionOf(model);
    this.#depth = options.maxDepth;
    this.#row = data.highlight;
    this.#exploration = this.#explore(options.tree ?? 0);
    this.#viewer = new Viewer(
      this.#exploration,
      titleOf(description),
      () => this.#describe(),
    );
    const editor = this.#editor = fields.length > 0
      ? new RowEditor(fields, () => this.#follow(editor!.row()))
      : undefined;
    this.#rowPanel.append(editor?.element ?? "", this.#prediction);
    this.#toolbar = toolbarOf(
      {
        showTree: (tree) => {
          this.#exploration = this.#explore(tree);
          this.#showAll();
        },
        unfoldTo: (depth) => {
          this.#exploration.unfoldTo(this.#depth = depth);
          this.#showAll();
        },
        find: (text) => {
          this.#exploration.find(this.#search = text);
          this.#exploration.chosen = undefined;
          this.#findNext(1);
        },
        findNext: (step) => this.#findNext(step),
        zoom: (factor) => this.#viewer.zoom(factor),
        fit: () => this.#viewer.fit(),
        toggleRow: editor &&
          (() => this.#follow(this.#row ? undefined : editor.row())),
      },
      extentOf([...model.trees.keys()]),
      [...model.features.values()].map(({ name }) => name).sort(),
    );
    const heading = html("div");
    heading.innerHTML = data.heading;
    this.element = html(
      "div",
      // Or a notebook would typeset whatever lies between two dollar signs.
      { class: "mathjax_ignore tex2jax_ignore" },
      heading,
      this.#facts,
      this.#legend,
      this.#toolbar.element,
      this.#rowPanel,
      this.#path,
      this.#viewer.element,
    );
    this.#showAll();
  }

  /** Starts on a tree, with the row and the search that the reader has. */
  #explore(tree: number): Exploration {
    const { options } = this.data;
    // A node's id means nothing in another tree.
    const root = tree === (options.tree ?? 0) ? options.root : undefined;
    const view = new TreeView(this.#description, { ...options, tree, root });
    const exploration = new Exploration(view, this.#depth);
    if (this.#row) exploration.follow(this.#valueOf());
    exploration.find(this.#search);
    return exploration;
  }

  #valueOf(): ((feature: number) => number) | undefined {
    const row = this.#row;
    return row && "get" in row ? (feature) => row.get(feature)! : undefined;
  }

  #follow(row: EditedRow | undefined): void {
    this.#row = row;
    this.#exploration.follow(this.#valueOf());
    this.#viewer.showChosen();
    this.#describe();
  }

  #findNext(step: number): void {
    this.#exploration.findNext(step);
    this.#viewer.showChosen();
    this.#describe();
  }

  #showAll(): void {
    const { width, height, content } = legendOf(
      this.#exploration.view.values,
      LEGEND_WIDTH,
    );
    setAttributes(this.#legend, {
      width,
      height,
      viewBox: `0 0 ${width} ${height}`,
    });
    this.#legend.innerHTML = markupOf(content).text;
    this.#viewer.fit(this.#exploration);
    this.#describe();
  }

  /** Brings all the words up to date. */
  #describe(): void {
    const { view, scene, chosen, found } = this.#exploration;
    const match = found.indexOf(chosen!) + 1;
    this.#toolbar.show({
      tree: view.options.tree!,
      depth: scene.numLevels - 1,
      mostDepth: depthOf(view.top.node),
      found: this.#search.trim() &&
        `${match > 0 ? `${match} of ` : ""}${counted(found.length, "split")}`,
      isRowShown: this.#row !== undefined,
    });
    this.#facts.replaceChildren(
      ...[...factsOf(view), ...this.#absentTrees()].map((text) =>
        html("div", {}, text)
      ),
    );
    this.#path.replaceChildren(...this.#pathWords());
    this.#rowPanel.hidden = !this.#row;
    this.#prediction.replaceChildren(...this.#predictionWords());
    this.#editor?.emphasize(
      new Set([...view.path].map(({ node }) => node.split?.feature)),
    );
  }

  #absentTrees(): string[] {
    const sent = [...this.data.model.trees.keys()];
    if (sent.length === this.#description.ensemble.trees.length) return [];
    return [
      `This page holds trees ${extentOf(sent).join(" to ")}. ` +
      "For the others: plotTree(model, { tree })",
    ];
  }

  #pathWords(): (Node | string)[] {
    const { view, chosen } = this.#exploration;
    if (!chosen) {
      return [
        html("span", { class: "quiet hint" }, `${sketchKey(view)} ${HINT}`),
      ];
    }
    const { text, confidence } = view.values.labelOf(chosen.node);
    const facts = [
      confidence,
      view.supportText(chosen.node),
      `node #${chosen.id}`,
    ];
    return [
      `${pathText(view, chosen)} → `,
      html("b", {}, text),
      " ",
      html(
        "span",
        { class: "quiet facts" },
        `(${facts.filter(Boolean).join(", ")})`,
      ),
    ];
  }

  #predictionWords(): (Node | string)[] {
    const row = this.#row, valueOf = this.#valueOf();
    if (row && "refused" in row) {
      return [`A stage of the pipeline refuses this value of ${row.refused}.`];
    }
    if (!valueOf) return [];
    if (this.#absentTrees().length > 0) {
      return [
        "The model is too large for this page to predict; use model.predict(row).",
      ];
    }
    const { answer, chances } = predictionOf(this.#description, valueOf);
    const more = [chances, ...votesOf(this.#exploration.view)].filter(Boolean);
    return [
      `The model predicts ${nameText(this.#description.target)}: `,
      html("b", {}, answer),
      html(
        "span",
        { class: "quiet" },
        more.map((text) => ` · ${text}`).join(""),
      ),
    ];
  }
}
