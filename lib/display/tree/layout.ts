// Where each card goes. "Across" runs along a level, and "along" from the root to the leaves.

import { extentOf, range } from "../../common/arrays.ts";
import type { Size } from "./shapes.ts";

/** What is to be laid out: a card, the label of the edge into it, and its children. */
export interface LayoutNode {
  readonly card: Size;
  readonly label?: Size;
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

/** A subtree that is packed as tightly as it can be. */
interface Subtree<T> {
  readonly node: T;
  readonly children: readonly { subtree: Subtree<T>; offset: number }[];
  /** For each of its levels, where that starts and ends, from the middle of its top node. */
  readonly contour: readonly (readonly [low: number, high: number])[];
}

/** The room that a ribbon has for its two turns. */
const TURN_LENGTH = 50;
/** How far a ribbon runs straight before it turns. */
const STEM = 4;
/** The room between a label and its card. */
export const LABEL_MARGIN = 6;
const SIBLING_GAP = 10, COUSIN_GAP = 16;
/** A tree that is narrower than this is spread out a little. */
const SPREAD_BELOW_BREADTH = 860, MOST_SPREAD = 1.25;

/** Lays out a binary tree. `sizeOf` gives a box's size across and along. */
export function layOut<T extends LayoutNode>(
  root: T,
  sizeOf: (box: Size) => readonly [number, number],
): TreeLayout<T> {
  const breadthOf = ({ card, label }: T): number =>
    Math.max(sizeOf(card)[0], label ? sizeOf(label)[0] : 0);
  const nodes: { node: T; depth: number; x: number }[] = [];
  const visit = (
    { node, children }: Subtree<T>,
    depth: number,
    x: number,
  ): void => {
    nodes.push({ node, depth, x });
    for (const { subtree, offset } of children) {
      visit(subtree, depth + 1, x + offset);
    }
  };
  visit(packed(root, breadthOf), 0, 0);

  const extentAt = (spread: number): [number, number] =>
    extentOf(nodes.flatMap(({ node, x }) => [
      x * spread - breadthOf(node) / 2,
      x * spread + breadthOf(node) / 2,
    ]));
  const [tightLow, tightHigh] = extentAt(1);
  const spread = Math.min(
    Math.max(SPREAD_BELOW_BREADTH / (tightHigh - tightLow), 1),
    MOST_SPREAD,
  );
  const [low, high] = extentAt(spread);

  // Each level has one length, so that ribbons turn where there are no cards.
  const levels: { card: number; label: number }[] = [];
  for (const { node, depth } of nodes) {
    const level = levels[depth] ??= { card: 0, label: 0 };
    level.card = Math.max(level.card, sizeOf(node.card)[1]);
    if (node.label) level.label = Math.max(level.label, sizeOf(node.label)[1]);
  }
  let length = 0;
  const alongs = levels.map(({ card, label }, depth): Position["along"] => {
    const turn = length + STEM, turned = depth === 0 ? 0 : turn + TURN_LENGTH;
    const start = depth === 0 ? 0 : Math.ceil(turned + label + LABEL_MARGIN);
    length = start + Math.ceil(card);
    return [turn, turned, start];
  });
  const places = new Map(
    nodes.map(({ node, depth, x }) => [
      node,
      { across: x * spread - low, along: alongs[depth] },
    ]),
  );
  return { places, breadth: high - low, length };
}

/** Reingold and Tilford's method: push two subtrees together until they meet at some level. */
function packed<T extends LayoutNode>(
  node: T,
  breadthOf: (node: T) => number,
): Subtree<T> {
  const own = [-breadthOf(node) / 2, breadthOf(node) / 2] as const;
  const [first, second] = node.children.map((child) =>
    packed(child, breadthOf)
  );
  if (!first) return { node, children: [], contour: [own] };
  const left = first.contour, right = second.contour;
  const distance = Math.max(
    ...left.slice(0, right.length).map(([, end], level) =>
      end - right[level][0] + (level === 0 ? SIBLING_GAP : COUSIN_GAP)
    ),
  );
  const toLeft = -(left[0][0] + distance + right[0][1]) / 2,
    toRight = toLeft + distance;
  const below = range(Math.max(left.length, right.length)).map((level) =>
    [
      left[level] ? left[level][0] + toLeft : right[level][0] + toRight,
      right[level] ? right[level][1] + toRight : left[level][1] + toLeft,
    ] as const
  );
  return {
    node,
    children: [
      { subtree: first, offset: toLeft },
      { subtree: second, offset: toRight },
    ],
    contour: [own, ...below],
  };
}
