// Where a decision surface is cut, and at what the other features are held.

import { extentOf, range } from "../common/arrays.ts";
import { padded } from "../display/charts/encodings.ts";
import type { SurfaceAxis } from "../display/charts/surface_cells.ts";
import { valueText } from "../display/wording.ts";
import type { Feature } from "../tree/description.ts";

/** One feature, laid along one side of the chart. */
export interface Ruler {
  readonly axis: SurfaceAxis;
  /** The value at which the model is asked, for each stretch. */
  readonly probes: readonly number[];
  /** How widely to spread the dots that share a value; 0 to leave them be. */
  readonly spread: number;
  /** What the chart leaves out, if anything. */
  readonly caveat?: string;
  /** Where a row's value lies on the axis; NaN if it is not on it. */
  place(value: number): number;
}

const MOST_STRETCHES = 48;
const MOST_CATEGORIES = 16;
/** Dots are spread over this share of the way between two values, so they cross no cut. */
const SPREAD = 0.6;

/** `values` are those of some rows, none missing; `thresholds` are the model's. */
export function rulerOf(
  feature: Feature,
  values: readonly number[],
  thresholds: readonly number[],
): Ruler {
  return feature.kind === "category"
    ? categoryRuler(feature, values)
    : numberRuler(feature, values, thresholds);
}

/** The median or the commonest category; NaN, which is missing, if there are no values. */
export function typicalOf(
  { kind }: Feature,
  values: readonly number[],
): number {
  if (values.length === 0) return NaN;
  return kind === "category"
    ? commonestFirst(values)[0]
    : Float64Array.from(values).sort()[(values.length - 1) >> 1];
}

/** Cut at the model's own thresholds, the surface is exact, with no grid to blur it. */
function numberRuler(
  { name }: Feature,
  values: readonly number[],
  thresholds: readonly number[],
): Ruler {
  const spread = spreadOf(values), [low, high] = extentOf(values);
  const [least, most] = padded([low - spread / 2, high + spread / 2]);
  const cuts = [...new Set(thresholds)].sort((a, b) => a - b)
    .filter((cut) => cut > least && cut < most);
  const isExact = cuts.length < MOST_STRETCHES;
  const edges = isExact ? [least, ...cuts, most] : range(MOST_STRETCHES + 1)
    .map((i) => least + (most - least) * i / MOST_STRETCHES);
  return {
    axis: { feature: name, edges },
    probes: edges.slice(1).map((edge, i) => (edges[i] + edge) / 2),
    spread,
    caveat: isExact ? undefined : "Cuts finer than the grid are not drawn.",
    place: (value) => value,
  };
}

function categoryRuler(feature: Feature, values: readonly number[]): Ruler {
  const all = commonestFirst(values);
  const probes = all.slice(0, MOST_CATEGORIES).sort((a, b) => a - b);
  return {
    axis: {
      feature: feature.name,
      edges: range(probes.length + 1).map((i) => i - 0.5),
      categories: probes.map((category) => valueText(feature, category)),
    },
    probes,
    spread: SPREAD,
    caveat: all.length > probes.length
      ? `Only the ${MOST_CATEGORIES} commonest categories are drawn.`
      : undefined,
    place: (value) => probes.includes(value) ? probes.indexOf(value) : NaN,
  };
}

/** A number with as few values as a category would pile its dots up in lines. */
function spreadOf(values: readonly number[]): number {
  const levels = Float64Array.from(new Set(values)).sort();
  const isPiled = levels.length > 1 && levels.length <= MOST_CATEGORIES &&
    values.length > 4 * levels.length;
  if (!isPiled) return 0;
  return SPREAD *
    Math.min(...levels.slice(1).map((level, i) => level - levels[i]));
}

function commonestFirst(values: readonly number[]): number[] {
  return [...Map.groupBy(values, (value) => value)]
    .sort(([a, ofA], [b, ofB]) => ofB.length - ofA.length || a - b)
    .map(([value]) => value);
}
