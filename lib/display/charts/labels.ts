import type { Label } from "../../common/value.ts";
import { fitted, pixelWidth } from "../text_width.ts";
import { nameText } from "../wording.ts";
import { FONTS } from "./spec.ts";

const WIDEST_LABEL = 170;

/** Names for an axis or a legend: short enough, and still all different, so they can be keys. */
export function labelsOf(
  names: readonly Label[],
  width = WIDEST_LABEL,
): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    const short = fitted(nameText(name), FONTS.label, width);
    let label = short;
    for (let copy = 2; taken.has(label); copy++) label = `${short} (${copy})`;
    taken.add(label);
    return label;
  });
}

/** How many pixels the widest of some labels takes. */
export function widestOf(labels: readonly string[]): number {
  return Math.max(0, ...labels.map((label) => pixelWidth(label, FONTS.label)));
}

/** A name as the title of an axis or a legend that is `length` pixels long. */
export function guideTitle(name: string, length: number): string {
  return fitted(nameText(name), FONTS.axisTitle, length);
}

/** The title of a feature's axis. One of times names their zone. */
export function featureTitle(
  name: string,
  isTimestamp: boolean,
  length: number,
): string {
  return guideTitle(name, length) + (isTimestamp ? " (UTC)" : "");
}

/** A name as a key of a tooltip, where a bare "image" would have its value loaded as a URL. */
export function tipKey(name: string): string {
  return `${nameText(name)}\u200b`;
}
