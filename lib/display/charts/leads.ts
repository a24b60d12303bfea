import { extentOf } from "../../common/arrays.ts";
import { numberText, signedText } from "../rounding.ts";
import { ACCENT, classColor } from "../theme.ts";
import { nameText } from "../wording.ts";
import { Chart } from "./chart.ts";
import {
  numberAxis,
  padded,
  quantity,
  REFERENCE,
  rowAxis,
  tooltipOf,
} from "./encodings.ts";
import { guideTitle, labelsOf, widestOf } from "./labels.ts";
import { COLORS } from "./spec.ts";

/** How far the best model is ahead of another. */
export interface Lead {
  /** The other model's name; undefined for the baseline. */
  readonly model: string | undefined;
  /** Above 0 if the best model is ahead, whether the metric is a score or an error. */
  readonly lead: number;
  /** The lower end of its 95% interval. */
  readonly low: number;
  /** The upper end of its 95% interval. */
  readonly high: number;
  /** Whether the interval leaves out 0, on rows enough to tell. */
  readonly isBeyondChance: boolean;
}

const WIDTH = 440, ROW_HEIGHT = 28;

/** `metric` is the metric's name, as it stands within a sentence. */
export function leadChart(
  leads: Lead[],
  best: string,
  metric: string,
): Chart<Lead[]> {
  const labels = labelsOf(leads.map(({ model }) => model ?? "the baseline"));
  // A metric has no value where, say, all labels are equal.
  const values = leads.map(({ lead, low, high, isBeyondChance }, i) => ({
    label: labels[i],
    lead: lead || 0,
    low: low || 0,
    high: high || 0,
    color: isBeyondChance ? ACCENT : classColor(19),
    text: Number.isFinite(high)
      ? `${signedText(lead, 2)} ± ${numberText(high - lead, 2)}`
      : "n/a",
    verdict: isBeyondChance ? "more than chance" : "may be chance",
  })).map((value) => ({ ...value, remark: `${value.text}, ${value.verdict}` }));
  const extent = padded(
    extentOf([0, ...values.flatMap(({ low, high }) => [low, high])]),
  );
  const x = quantity(
    "lead",
    numberAxis(guideTitle(`How much better its ${metric} is`, WIDTH), extent),
  );
  const y = rowAxis(labels),
    color = { field: "color", type: "nominal", scale: null };
  return new Chart({
    title: `The lead of ${nameText(best)} over the others`,
    notes: [
      "Lines are 95% intervals. One that crosses the dashed line may be chance.",
    ],
    width: WIDTH + widestOf(labels) +
      widestOf(values.map(({ remark }) => remark)),
    view: {
      width: WIDTH,
      height: ROW_HEIGHT * leads.length,
      data: { values },
      layer: [
        {
          data: { values: [{ lead: 0 }] },
          mark: { ...REFERENCE, color: COLORS.text },
          encoding: { x },
        },
        {
          mark: { type: "rule", strokeWidth: 3, strokeCap: "round" },
          encoding: {
            x: { ...x, field: "low" },
            x2: { field: "high" },
            y,
            color,
          },
        },
        {
          mark: { type: "circle", size: 90, opacity: 1 },
          encoding: {
            x,
            y,
            color,
            tooltip: tooltipOf({ Over: "label", Lead: "remark" }),
          },
        },
        {
          mark: { type: "text", align: "left", x: WIDTH + 10 },
          encoding: { y, text: { field: "remark" } },
        },
      ],
    },
    data: leads,
    table: {
      columns: ["over", "lead", ""],
      rows: values.map(({ label, text, verdict }) => [label, text, verdict]),
      truncate: 40,
    },
  });
}
