// Where each card goes. "Across" runs along a level, and "along" from the root to the leaves.

import { extentOf } from "../../common/arrays.ts";
import type { Box } from "./shapes.ts";

/** What is to be laid out: a card, the label of the edge into it, and its children. */
export interface LayoutNode {
  readonly card: Box;
  readonly label?: Box;
  readonly children: readonly this[];
}

/** A node's position. */
export interface Position {
  /** The middle of its card and its label. */
  readonly across: number;
  /** Where the ribbon into it starts to turn, where it has turned back, and where its card starts. */
  readonly along: readonly [number, number, number];
}

/** The positions of all nodes, and the room that they take. */
export interface TreeLayout<T> {
  readonly places: ReadonlyMap<T, Position>;
  readonly breadth: number;
  readonly length: number;
}

/** Lays out a tree. `sizeOf` gives a box's size across and along. */
export type LayOut = <T extends LayoutNode>(
  root: T,
  sizeOf: (box: Box) => readonly [number, number],
) => TreeLayout<T>;

/** The little of d3-flextree that is used. It ships no types. */
interface FlexNode<T> {
  readonly data: T;
  readonly depth: number;
  readonly x: number;
  readonly parent: FlexNode<T> | null;
  descendants(): FlexNode<T>[];
}

type Flextree = <T>(options: {
  nodeSize(node: FlexNode<T>): [number, number];
  spacing(a: FlexNode<T>, b: FlexNode<T>): number;
}) => ((root: FlexNode<T>) => FlexNode<T>) & {
  hierarchy(root: T): FlexNode<T>;
};

/** The room that a ribbon has for its two turns. */
const TURN_LENGTH = 50;
/** How far a ribbon runs straight before it turns. */
const STEM = 4;
/** The room between a label and its card. */
export const LABEL_MARGIN = 6;
const SIBLING_GAP = 10, COUSIN_GAP = 16;
/** A tree that is narrower than this is spread out a little. */
const SPREAD_BELOW_BREADTH = 860, MOST_SPREAD = 1.25;

/** Loads the layout library, which is left out of `import` to keep that quick. */
export async function loadLayOut(): Promise<LayOut> {
  const { flextree } = (await import("npm:d3-flextree@2.1.2")).default as {
    flextree: Flextree;
  };
  return <T extends LayoutNode>(
    root: T,
    sizeOf: (box: Box) => readonly [number, number],
  ) => {
    const breadthOf = ({ card, label }: T): number =>
      Math.max(sizeOf(card)[0], label ? sizeOf(label)[0] : 0);
    const layout = flextree<T>({
      // Each level is given one length below, so that ribbons turn where there are no cards.
      nodeSize: ({ data }) => [breadthOf(data), 1],
      spacing: (a, b) => a.parent === b.parent ? SIBLING_GAP : COUSIN_GAP,
    });
    const nodes = layout(layout.hierarchy(root)).descendants();

    const extentAt = (spread: number): [number, number] =>
      extentOf(
        nodes.flatMap((
          { data, x },
        ) => [
          x * spread - breadthOf(data) / 2,
          x * spread + breadthOf(data) / 2,
        ]),
      );
    const [tightLow, tightHigh] = extentAt(1);
    const spread = Math.min(
      Math.max(SPREAD_BELOW_BREADTH / (tightHigh - tightLow), 1),
      MOST_SPREAD,
    );
    const [low, high] = extentAt(spread);

    const levels: { card: number; label: number }[] = [];
    for (const { data, depth } of nodes) {
      const level = levels[depth] ??= { card: 0, label: 0 };
      level.card = Math.max(level.card, sizeOf(data.card)[1]);
      if (data.label) {
        level.label = Math.max(level.label, sizeOf(data.label)[1]);
      }
    }
    let length = 0;
    const alongs = levels.map(({ card, label }, depth): Position["along"] => {
      const turn = length + STEM, turned = depth === 0 ? 0 : turn + TURN_LENGTH;
      const start = depth === 0 ? 0 : Math.ceil(turned + label + LABEL_MARGIN);
      length = start + Math.ceil(card);
      return [turn, turned, start];
    });
    const places = new Map(
      nodes.map((
        { data, depth, x },
      ) => [data, { across: x * spread - low, along: alongs[depth] }]),
    );
    return { places, breadth: high - low, length };
  };
}
