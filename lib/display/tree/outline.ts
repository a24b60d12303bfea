// The tree as an indented list, a line to a node: in HTML that opens, and in plain text.

import { counted } from "../../common/counted.ts";
import { type Content, element, type Markup, markupOf } from "../markup.ts";
import { amountText } from "../rounding.ts";
import { fitted } from "../text_width.ts";
import { ON_ANY_PAGE } from "../theme.ts";
import { type IndexedNode, numSplitsOf } from "./indexed_node.ts";
import { factsOf, hintsOf, titleOf, votesOf } from "./captions.ts";
import { noticeText } from "./notices.ts";
import { TEXT } from "./shapes.ts";
import { summaryLines, summaryOf } from "./summary.ts";
import { unfolded } from "./unfolding.ts";
import type { TreeView } from "./view.ts";

const MOST_NAMES = 5;
const WIDEST_CONDITION = 620, WIDEST_PREDICTION = 240;
const MOST_TEXT_SPLITS = 31;

/** The elements around the two lines of one split. */
const BYTES_AROUND_SPLIT = 160;
const OPEN_LEVELS = 2;

/** Nested `<details>`, which need no script, for as many splits as fit in about `mostBytes`. */
export function outlineHtml(view: TreeView, mostBytes: number): Markup {
  const encoder = new TextEncoder();
  let bytes = 0;
  const open = unfolded(view, (next) => {
    if (bytes > mostBytes) return false;
    const lines = markupOf(
      view.childrenOf(next).map((child) => lineHtml(view, child, true)),
    );
    bytes += encoder.encode(lines.text).length + BYTES_AROUND_SPLIT;
    return true;
  });
  const entry = (indexed: IndexedNode): Markup => {
    const line = lineHtml(view, indexed, !open.has(indexed));
    // The padding stands in for the marker of a <summary>.
    if (!open.has(indexed)) {
      return element("div", { style: { "padding-left": "14px" } }, line);
    }
    const startsOpen = indexed.depth - view.top.depth < OPEN_LEVELS ||
      view.path.has(indexed);
    return disclosure(line, view.childrenOf(indexed).map(entry), startsOpen);
  };
  const total = numSplitsOf(view.top);
  const extent = open.size < total
    ? `the first ${amountText(open.size)} of`
    : "all";
  return element(
    "div",
    { style: { padding: "0 16px", "line-height": 1.7 } },
    disclosure(
      `Outline of ${extent} ${counted(total, "split")}`,
      entry(view.top),
      false,
    ),
  );
}

/** The whole figure as text, down to `maxDepth`, or without it for a screenful of splits. */
export function outlineText(
  view: TreeView,
  maxDepth: number | undefined,
): string {
  const open = unfolded(
    view,
    (next, { size }) =>
      maxDepth === undefined
        ? size <= MOST_TEXT_SPLITS
        : next.depth - view.top.depth < maxDepth,
  );
  const lines: string[] = [], folded: IndexedNode[] = [];
  const write = (indexed: IndexedNode, lead: string, indent: string): void => {
    const isOpen = open.has(indexed);
    const { condition, prediction, facts } = wordsOf(view, indexed, !isOpen);
    const mark = view.path.has(indexed) ? " ◀" : "";
    const tail = facts ? ` (${facts})` : "";
    lines.push(
      `${lead}${condition}${isOpen ? "" : ` → ${prediction}`}${tail}${mark}`,
    );
    if (!isOpen) return void (indexed.node.split && folded.push(indexed));
    const [yes, no] = view.childrenOf(indexed);
    write(yes, `${indent}├─ `, `${indent}│  `);
    write(no, `${indent}└─ `, `${indent}   `);
  };
  write(view.top, "", "");
  return [
    titleOf(view.description),
    ...view.hasSummary ? summaryLines(summaryOf(view.description)) : [],
    ...votesOf(view),
    ...factsOf(view),
    ...lines,
    ...hintsOf(view, folded, true),
    ...view.description.notices.map(noticeText),
  ].join("\n");
}

function disclosure(summary: Content, body: Content, isOpen: boolean): Markup {
  const style = {
    "margin-left": "4px",
    "padding-left": "14px",
    "border-left": `1px solid ${ON_ANY_PAGE.rule}`,
  };
  return element(
    "details",
    { open: isOpen ? "" : undefined },
    element("summary", {}, summary),
    element("div", { style }, body),
  );
}

function lineHtml(
  view: TreeView,
  indexed: IndexedNode,
  isLast: boolean,
): Content {
  const { condition, prediction, facts } = wordsOf(view, indexed, isLast);
  const { color } = view.values.labelOf(indexed.node);
  return [
    view.path.has(indexed) ? element("b", {}, condition) : condition,
    element("span", { style: { color } }, " ● "),
    indexed.node.split ? prediction : element("b", {}, prediction),
    element(
      "span",
      { style: { opacity: ON_ANY_PAGE.mutedOpacity } },
      facts && ` · ${facts}`,
    ),
  ];
}

/** @param isLast Whether nothing is listed under it. */
function wordsOf(
  view: TreeView,
  indexed: IndexedNode,
  isLast: boolean,
): Record<"condition" | "prediction" | "facts", string> {
  const { node, id } = indexed;
  const { text, confidence } = view.values.labelOf(node);
  const hidden = isLast && node.split &&
    `+${counted(numSplitsOf(indexed), "split")} at #${id}`;
  return {
    condition: fitted(
      view.conditionOf(indexed, MOST_NAMES),
      TEXT.plain,
      WIDEST_CONDITION,
    ),
    prediction: [fitted(text, TEXT.plain, WIDEST_PREDICTION), confidence]
      .filter(
        Boolean,
      ).join(" "),
    facts: [isLast ? view.supportText(node) : view.rowsText(node), hidden]
      .filter(Boolean).join(", "),
  };
}
