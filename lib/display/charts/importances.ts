import { sum } from "../../common/arrays.ts";
import { counted } from "../../common/error.ts";
import { numberText, percentText } from "../rounding.ts";
import { nameText } from "../wording.ts";
import { Chart } from "./chart.ts";
import { quantity, tooltipOf, UNSTACKED } from "./encodings.ts";
import { labelsOf, WIDEST_LABEL, widestOf } from "./labels.ts";
import { COLORS } from "./spec.ts";

/** How much a model relies on one feature. */
export interface Importance {
  /** The feature's name. */
  readonly feature: string;
  /** Its share of the gain of all splits, as in `featureImportances`. */
  readonly importance: number;
}

const WIDTH = 280;
const ROW_HEIGHT = 22;

/** Draws the first `top` of importances that fall from first to last. */
export function importanceChart(
  data: Importance[],
  top: number,
  target: string,
): Chart<Importance[]> {
  const used = data.filter(({ importance }) => importance > 0);
  // Unused features are worth naming only if all of them can be.
  const shown = (data.length > top && used.length > 0 ? used : data)
    .slice(0, top);
  const rest = used.slice(shown.length).map(({ importance }) => importance);
  const labels = labelsOf(
    shown.map(({ feature }) => feature),
    WIDEST_LABEL,
    data.map(({ feature }) => feature),
  );
  const values = shown.map(({ feature, importance }, i) => ({
    label: labels[i],
    name: nameText(feature),
    importance,
    exact: numberText(importance),
    share: importance > 0 ? percentText(importance) : "unused",
  }));
  const encoding = {
    x: quantity("importance", {
      ...UNSTACKED,
      scale: { domain: [0, 1.12 * data[0].importance || 1], nice: false },
      axis: { title: "Share of the gain of all splits", format: "~%" },
    }),
    y: {
      field: "label",
      type: "nominal",
      scale: { domain: labels, paddingInner: 0.28, paddingOuter: 0.2 },
      axis: {
        title: "Feature",
        titleAngle: 0,
        titleAlign: "right",
        titleX: -6,
        titleY: -4,
        labelColor: COLORS.text,
      },
    },
    tooltip: tooltipOf({ Feature: "name", Importance: "exact" }),
  };
  const facts = [
    `${used.length} of ${counted(data.length, "feature")} used`,
    rest.length > 0 &&
    `${percentText(sum(rest))} goes to the ${rest.length} not shown`,
  ];
  return new Chart({
    title: `Feature importance for ${nameText(target)}`,
    notes: [facts.filter(Boolean).join(" · ")],
    width: WIDTH + Math.max(widestOf(labels), 50),
    view: {
      width: WIDTH,
      height: ROW_HEIGHT * shown.length,
      data: { values },
      encoding,
      layer: [
        { mark: { type: "bar", cornerRadiusEnd: 3 } },
        {
          mark: { type: "text", align: "left", dx: 5, color: COLORS.muted },
          encoding: { text: { field: "share" } },
        },
      ],
    },
    data,
    table: {
      columns: ["feature", "importance"],
      rows: values.map((
        { label, importance },
      ) => [label, importance.toFixed(4)]),
      truncate: 40,
    },
  });
}
