import { conditionOf } from "../condition.ts";
import { element } from "../markup.ts";
import { fitted, pixelWidth } from "../text_width.ts";
import { LIGHT } from "../theme.ts";
import { valueText } from "../wording.ts";
import type { IndexedNode } from "./indexed_node.ts";
import { type Box, textAt } from "./shapes.ts";
import type { TreeView } from "./view.ts";

const WIDEST_VALUE = 130;

/** The label of the edge into a node: `yes` or `no`, with missing values or the row's own. */
export function edgeLabel(view: TreeView, indexed: IndexedNode): Box {
  const { parent, side } = indexed.from!;
  const splitView = view.splitViewAt(parent);
  const onPath = view.path.has(indexed);
  const style = {
    size: 11,
    bold: onPath,
    color: onPath ? LIGHT.background : undefined,
  };
  let text = side === splitView.sides[0] ? "yes" : "no";
  // The value of a one-hot slot would only repeat the answer.
  if (
    onPath && !splitView.feature.oneHot && !Number.isNaN(splitView.rowValue)
  ) {
    text += `: ${
      fitted(
        valueText(splitView.feature, splitView.rowValue!),
        style,
        WIDEST_VALUE,
      )
    }`;
  } else if (conditionOf([{ ...splitView, side }], splitView).orMissing) {
    text += onPath ? ": missing" : " or missing";
  }
  const width = pixelWidth(text, style) + 14, height = 17;
  const paint = onPath
    ? { fill: LIGHT.text }
    : { fill: LIGHT.background, stroke: LIGHT.border };
  const content = [
    element("rect", { width, height, rx: height / 2, ...paint }),
    textAt(text, style, width / 2, height / 2 - 0.5, "middle"),
  ];
  return { width, height, content };
}
