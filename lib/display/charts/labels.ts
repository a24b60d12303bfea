import type { Label } from "../../common/value.ts";
import { fittedApart, type Font, pixelWidth } from "../text_width.ts";
import { nameText } from "../wording.ts";
import { FONTS, literalTitle } from "./spec.ts";

export const WIDEST_LABEL = 170;
const MOST_COMPARED = 2000;

/**
 * Names for an axis or a legend: short enough, and still all different, so they can be keys.
 *
 * @param among The other names that they should not be taken for, drawn or not.
 */
export function labelsOf(
  names: readonly Label[],
  width = WIDEST_LABEL,
  among: readonly string[] = [],
): string[] {
  const taken = new Set<string>();
  return shortened(names, FONTS.label, width, among).map((short) => {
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
export function guideTitle(
  name: string,
  length: number,
  among: readonly string[] = [],
): string {
  return literalTitle(shortened([name], FONTS.axisTitle, length, among)[0]);
}

/** The title of a feature's axis. One of times names their zone. */
export function featureTitle(
  name: string,
  isTimestamp: boolean,
  length: number,
  among: readonly string[] = [],
): string {
  return guideTitle(name, length, among) + (isTimestamp ? " (UTC)" : "");
}

function shortened(
  names: readonly Label[],
  font: Font,
  width: number,
  among: readonly string[],
): string[] {
  const others = among.slice(0, MOST_COMPARED);
  return fittedApart([...names, ...others].map(nameText), font, width)
    .slice(0, names.length);
}

/** A name as a key of a tooltip, where a bare "image" would have its value loaded as a URL. */
export function tipKey(name: string): string {
  return `${nameText(name)}\u200b`;
}
