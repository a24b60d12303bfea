// What the charts of explanations share.

import type { Spec } from "../../display/charts/spec.ts";
import { numberText } from "../../display/rounding.ts";
import { LIGHT } from "../../display/theme.ts";

/** The width of a chart's plot, without its labels. */
export const WIDTH = 400;

/** A vertical axis with a row for each label, read from the field `label`. */
export function rowAxis(labels: readonly string[]): Spec {
  return {
    field: "label",
    type: "nominal",
    scale: { domain: labels, paddingInner: 0.3, paddingOuter: 0.2 },
    axis: { title: null, labelColor: LIGHT.text },
  };
}

/** `+0.25`, `−3`. */
export function signedText(amount: number, digits = 3): string {
  return (amount < 0 ? "−" : "+") + numberText(Math.abs(amount), digits);
}

export function capitalized(text: string): string {
  return text[0].toUpperCase() + text.slice(1);
}
