// Names and values in the user's own names.

import type { Label } from "../common/value.ts";
import type { Feature } from "../tree/description.ts";
import { quantityText } from "./rounding.ts";
import { oneLine } from "./text_width.ts";

const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;

/** The name of a column, category or class, fit to stand in a line of other text. */
export function nameText(name: Label): string {
  const text = oneLine(String(name));
  if (text.trim() === "") return `"${text}"`;
  // Unless it is isolated, such a name turns round the "≤ 5" that follows it.
  return RIGHT_TO_LEFT.test(text) ? `\u2068${text}\u2069` : text;
}

export function capitalized(text: string): string {
  return text[0].toUpperCase() + text.slice(1);
}

/** A feature's value: a category's name, a date, a number or `missing`. */
export function valueText(feature: Feature, value: number): string {
  if (Number.isNaN(value)) return "missing";
  const category = feature.categories?.[value];
  return category === undefined
    ? quantityText(feature, value)
    : nameText(category);
}
