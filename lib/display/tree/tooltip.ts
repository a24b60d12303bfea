import { counted } from "../../common/counted.ts";
import { conditionOf } from "../condition.ts";
import { exactText, numberText } from "../rounding.ts";
import { valueText } from "../wording.ts";
import type { IndexedNode } from "./indexed_node.ts";
import type { SplitView } from "./split_view.ts";
import type { TreeView } from "./view.ts";

const MOST_NAMES = 60;

/** All that is known of a node, unrounded. */
export function tooltipOf(view: TreeView, indexed: IndexedNode): string {
  const { node, id } = indexed;
  const weight = view.weightOf(indexed);
  const size = [
    node.count >= 0 && counted(node.count, "row"),
    weight > 0 && weight !== node.count && `weight ${exactText(weight)}`,
  ];
  const { ensemble: { criterion, isAveraged }, chosen } = view.description;
  // AutoGBT splits by gradients, not by impurity. A negative one is Spark's mark on a leaf that found no split.
  const hasImpurity = (isAveraged || !chosen) && node.impurity >= 0;
  const measures = [
    hasImpurity && `${criterion.name} ${numberText(node.impurity, 6)}`,
    node.split && `gain ${numberText(node.gain, 6)}`,
  ];
  return [
    [`Node #${id}`, ...size].filter(Boolean).join(", "),
    ...node.split ? questionLines(view.splitViewAt(indexed)) : [],
    ...view.values.details(node),
    measures.filter(Boolean).join(", "),
  ].filter(Boolean).join("\n");
}

function questionLines(splitView: SplitView): string[] {
  const { feature, split, sides: [yes] } = splitView;
  const { subject, test } = conditionOf([{ ...splitView, side: yes }], {
    ...splitView,
    mostNames: MOST_NAMES,
    isExact: true,
  });
  const unknown = split.kind === "categorical"
    ? "Missing or unseen"
    : "Missing";
  const filled = feature.kind !== "category" && feature.imputed !== undefined
    ? `are filled with ${valueText(feature, feature.imputed)}, and `
    : "";
  return [
    `${subject} ${test}?`,
    // What a one-hot encoder makes of such values is not the split's doing.
    ...feature.oneHot ? [] : [
      `${unknown} values ${filled}count as "${
        split.missing === yes ? "yes" : "no"
      }"`,
    ],
  ];
}
