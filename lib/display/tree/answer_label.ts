import { element } from "../markup.ts";
import { fitted, pixelWidth } from "../text_width.ts";
import { LIGHT } from "../theme.ts";
import { takesMissing, valueText } from "../wording.ts";
import type { Branch } from "./branch.ts";
import { type Box, textAt } from "./shapes.ts";
import type { TreeView } from "./view.ts";

const WIDEST_VALUE = 130;

/** The label on the way into a branch: `yes` or `no`, with missing values or the row's own. */
export function answerLabel(view: TreeView, branch: Branch): Box {
  const { parent, side } = branch.from!;
  const question = view.questionAt(parent);
  const onPath = view.path.has(branch);
  const pen = {
    size: 11,
    bold: onPath,
    color: onPath ? LIGHT.background : undefined,
  };
  let text = side === question.sides[0] ? "yes" : "no";
  if (onPath && !Number.isNaN(question.beside)) {
    text += `: ${
      fitted(valueText(question.feature, question.beside!), pen, WIDEST_VALUE)
    }`;
  } else if (takesMissing(question.split, side, question)) {
    text += onPath ? ": missing" : " or missing";
  }
  const width = pixelWidth(text, pen) + 14, height = 17;
  const paint = onPath
    ? { fill: LIGHT.text }
    : { fill: LIGHT.background, stroke: LIGHT.border };
  const content = [
    element("rect", { width, height, rx: height / 2, ...paint }),
    textAt(text, pen, width / 2, height / 2 - 0.5, "middle"),
  ];
  return { width, height, content };
}
