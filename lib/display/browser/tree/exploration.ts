// What a reader has done to one tree: which splits are open, and which nodes stand out.

import { type IndexedNode, pathTo } from "../../tree/indexed_node.ts";
import type { TreeFigureOptions } from "../../tree/options.ts";
import { openSplitsOf, type Scene, sceneOf } from "../../tree/scene.ts";
import type { TreeView } from "../../tree/view.ts";

/** A step from one card to another. */
export type Move = "parent" | "child" | "before" | "after";

/** What the frame holds at a size that can be read. */
const ROOM = { width: 1040, height: 880 };

export class Exploration {
  chosen: IndexedNode | undefined;
  /** The splits on the feature that was searched for, the highest first. */
  found: readonly IndexedNode[] = [];
  #open: Set<IndexedNode>;
  /** The splits that only the row's path holds open. They close when it leaves them. */
  #openForRow = new Set<IndexedNode>();
  #scene: Scene | undefined;

  constructor(public view: TreeView, depth: number | undefined) {
    this.#open = openSplitsOf(view, depth, ROOM);
  }

  get scene(): Scene {
    return this.#scene ??= sceneOf(this.view, this.#open);
  }

  unfoldTo(depth: number): void {
    this.#open = openSplitsOf(this.view, depth);
    this.#openForRow.clear();
    this.#scene = undefined;
    while (this.chosen && !this.scene.places.has(this.chosen)) {
      this.chosen = this.chosen.from!.parent;
    }
  }

  /** Chooses a node, and folds or unfolds it. */
  toggle(indexed: IndexedNode): void {
    this.choose(indexed);
    if (indexed.node.split) this.#setOpen(indexed, !this.#open.has(indexed));
  }

  /** Chooses a node, and unfolds what hides it. */
  choose(indexed: IndexedNode): void {
    this.chosen = indexed;
    for (const { from } of pathTo(indexed)) this.#setOpen(from!.parent, true);
  }

  /** Shows a row's path and chooses its leaf, or shows none. */
  follow(row: TreeFigureOptions["highlight"]): void {
    this.view = this.view.highlighting(row);
    const { path } = this.view;
    for (const indexed of this.#openForRow) this.#open.delete(indexed);
    this.#openForRow = new Set(
      [...path].filter((on) => on.node.split && !this.#open.has(on)),
    );
    for (const indexed of this.#openForRow) this.#open.add(indexed);
    this.chosen = [...path].at(-1);
    this.#scene = undefined;
  }

  /** Marks the splits on the features whose names hold some text. A whole name is taken alone. */
  find(text: string): void {
    const wanted = text.trim().toLowerCase();
    const { shown, description: { features } } = this.view;
    const splitsWhere = (matches: (name: string) => boolean): IndexedNode[] =>
      shown.filter(({ node: { split } }) =>
        split && matches(features[split.feature].name.toLowerCase())
      );
    const isWhole = Object.values(features)
      .some(({ name }) => name.toLowerCase() === wanted);
    this.found = wanted === ""
      ? []
      : splitsWhere((name) => isWhole ? name === wanted : name.includes(wanted))
        .sort((a, b) => a.depth - b.depth);
  }

  /** Chooses a match after the chosen one, or before it, and opens it to show its question. */
  findNext(step: number): void {
    const at = this.found.indexOf(this.chosen!);
    const next = this.found.at(
      at < 0 ? Math.min(step, 0) : (at + step) % this.found.length,
    );
    if (!next) return;
    this.choose(next);
    this.#setOpen(next, true);
  }

  /** The node that a move leads to, which may be folded away. */
  neighborOf(indexed: IndexedNode, move: Move): IndexedNode | undefined {
    if (move === "child") return this.view.childrenOf(indexed)[0];
    if (move === "parent") {
      return indexed === this.view.top ? undefined : indexed.from!.parent;
    }
    const level = this.scene.nodes.map((node) => node.indexed)
      .filter(({ depth }) => depth === indexed.depth);
    return level[level.indexOf(indexed) + (move === "after" ? 1 : -1)];
  }

  #setOpen(indexed: IndexedNode, isOpen: boolean): void {
    this.#openForRow.delete(indexed);
    if (this.#open.has(indexed) === isOpen) return;
    this.#open[isOpen ? "add" : "delete"](indexed);
    this.#scene = undefined;
  }
}
