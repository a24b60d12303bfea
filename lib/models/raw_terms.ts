// The trees as a user would read them. They were fitted on features that earlier stages made, and
// are restated here in terms of the raw columns: in their units, with their categories and gaps.
// A row takes the same path through both.

import { countBelow, range } from "../common/arrays.ts";
import { lazy } from "../common/lazy.ts";
import { UNKNOWN } from "../feature/invalid.ts";
import {
  type FeatureSource,
  filledValueOf,
  originOf,
  scalingOf,
  type SourceScaling,
} from "../pipeline/source.ts";
import type { BinEdges, Feature } from "../tree/description.ts";
import type { Ensemble } from "../tree/ensemble.ts";
import { type InternalNode, mapNodes, nodesOf, sideOf } from "../tree/node.ts";

/** A feature, and how to restate a node that splits on it. */
interface Restated {
  readonly feature: Feature;
  readonly changes: readonly ((node: InternalNode) => InternalNode)[];
}

/** @param sources One for each feature, if they are known. */
export function inRawTerms(
  ensemble: Ensemble,
  fitted: readonly Feature[],
  sources: readonly FeatureSource[] | undefined,
): { ensemble: Ensemble; features: Feature[] } {
  const oneHots = sources && oneHotsOf(fitted, sources);
  const withGaps = lazy(() => featuresThatSawMissing(ensemble));
  const restated = fitted.map((feature, i): Restated => {
    const source = sources?.[i];
    const own = { feature: { ...feature, ...oneHots?.[i] }, changes: [] };
    if (!source) return withUnknownAsMissing(own);
    const scaling = scalingOf(source);
    const raw = scaling.input === source ? own : unscaled(own.feature, scaling);
    const fill = filledValueOf(scaling.input);
    return withUnknownAsMissing(
      fill === undefined || withGaps().has(i) ? raw : filled(raw, fill),
    );
  });
  const features = restated.map(({ feature }) => feature);
  if (restated.every(({ changes }) => changes.length === 0)) {
    return { ensemble, features };
  }
  const trees = ensemble.trees.map((root) =>
    mapNodes(root, (node) =>
      node.split
        ? restated[node.split.feature].changes
          .reduce((changed, change) => change(changed), node)
        : node)
  );
  return { ensemble: { ...ensemble, trees }, features };
}

/** A name, with words in place of the one that Spark gives to the category that `"keep"` adds. */
export function withoutUnknown(name: string): string {
  return name.endsWith(UNKNOWN)
    ? `${name.slice(0, -UNKNOWN.length)}missing or unseen`
    : name;
}

function oneHotsOf(
  features: readonly Feature[],
  sources: readonly FeatureSource[],
): (Pick<Feature, "oneHot"> | undefined)[] {
  const firstFeatures = new Map<FeatureSource, number>();
  return sources.map((source, i) => {
    const encoded = oneHotInputOf(source);
    if (!encoded) return undefined;
    const firstFeature = firstFeatures.get(encoded) ?? i;
    firstFeatures.set(encoded, firstFeature);
    // The encoder calls its features `island = Dream`.
    const column = originOf(encoded).name;
    const category = withoutUnknown(
      features[i].name.slice(`${column} = `.length),
    );
    return { oneHot: { column, category, firstFeature } };
  });
}

/** The categories that were encoded, if the source is a slot of a one-hot vector. */
function oneHotInputOf(source: FeatureSource): FeatureSource | undefined {
  if (!("input" in source)) return undefined;
  return source.op === "equals" ? source.input : oneHotInputOf(source.input);
}

function unscaled(feature: Feature, scaling: SourceScaling): Restated {
  const { categories, edges, kind } = feature;
  if (categories) {
    const values = range(categories.length).map(scaling.scaled);
    return {
      feature: { ...feature, edges: undefined },
      changes: [(node) => asCategorical(node, values, edges)],
    };
  }
  return {
    feature: {
      ...feature,
      kind: kind === "category" ? "number" : kind,
      edges: edges && unscaledEdges(edges, scaling),
      thresholdError: scaling.errorAt(0),
    },
    changes: [({ split, ...node }) => ({
      ...node,
      split: split.kind === "continuous"
        ? { ...split, threshold: scaling.unscaledThreshold(split.threshold) }
        : split,
    })],
  };
}

function unscaledEdges(edges: BinEdges, scaling: SourceScaling): BinEdges {
  const { unscaled, unscaledThreshold, errorAt } = scaling;
  const thresholds = edges.thresholds.map(unscaledThreshold);
  const min = unscaled(edges.min), max = unscaled(edges.max);
  const gaps = edges.gaps && new Map(
    [...edges.gaps].map(([threshold, [below, above]]) => [
      unscaledThreshold(threshold),
      [unscaled(below), unscaled(above)] as const,
    ]),
  );
  // Scaled values do not show this. But halfway between whole numbers lie only wholes and halves.
  const isHalfway = (x: number): boolean =>
    x < min || Math.abs(x - Math.round(2 * x) / 2) <= errorAt(x);
  const whole = thresholds.every(isHalfway) &&
    [min, max, ...[...gaps?.values() ?? []].flat()].every(Number.isInteger);
  return { thresholds, min, max, whole, gaps };
}

/** A scaler makes a plain number of a category, whose scaled `values` the trees then cut in two. */
function asCategorical(
  { split, histogram, ...node }: InternalNode,
  values: readonly number[],
  edges: BinEdges | undefined,
): InternalNode {
  const { feature, missing, sawMissing } = split;
  const leftCategories = range(values.length)
    .filter((category) => sideOf(split, values[category]) === "left");
  return {
    ...node,
    split: {
      kind: "categorical",
      feature,
      leftCategories,
      numCategories: values.length,
      missing,
      sawMissing,
    },
    histogram: histogram && edges &&
      byCategory(histogram, node.stats.length, values, edges),
  };
}

/** A histogram over `edges` as one over the categories; undefined if some of them share a bin. */
function byCategory(
  histogram: readonly number[],
  width: number,
  values: readonly number[],
  { thresholds, min, max }: BinEdges,
): number[] | undefined {
  const bins = values.map((value) =>
    value < min || value > max ? undefined : countBelow(thresholds, value)
  );
  if (bins.some((bin, i) => bin !== undefined && bin === bins[i - 1])) return;
  return [...bins, histogram.length / width - 1].flatMap((bin) =>
    range(width).map((k) => bin === undefined ? 0 : histogram[bin * width + k])
  );
}

/** These have a side of their own for NaN, which an imputer with a `missingValue` lets pass. */
function featuresThatSawMissing({ trees }: Ensemble): Set<number> {
  return new Set(
    trees.flatMap(nodesOf)
      .flatMap(({ split }) => split?.sawMissing ? [split.feature] : []),
  );
}

/** A gap goes where the value that fills it goes. */
function filled({ feature, changes }: Restated, fill: number): Restated {
  return {
    feature: { ...feature, imputed: fill },
    changes: [...changes, ({ split, ...node }) => ({
      ...node,
      split: { ...split, missing: sideOf(split, fill), sawMissing: true },
    })],
  };
}

/** The category that `"keep"` adds is no value of the column. So conditions do not name it. */
function withUnknownAsMissing({ feature, changes }: Restated): Restated {
  const { categories = [], imputed } = feature;
  const name = withoutUnknown(feature.name);
  // An indexer behind another adds a second one.
  const unknown = range(categories.length)
    .filter((category) => categories[category] === UNKNOWN);
  if (unknown.length === 0) return { feature: { ...feature, name }, changes };
  const change = (node: InternalNode): InternalNode => {
    const { split, histogram, stats: { length } } = node;
    if (split.kind !== "categorical") return node;
    const absentCategories = [...split.absentCategories ?? [], ...unknown];
    // Without a histogram, rows that had no value cannot be ruled out.
    const hasRows = histogram
      ?.slice(unknown[0] * length, (unknown[0] + 1) * length).some(Boolean);
    const gaps = imputed === undefined &&
      { missing: sideOf(split, unknown[0]), sawMissing: hasRows ?? true };
    return { ...node, split: { ...split, absentCategories, ...gaps } };
  };
  return {
    feature: {
      ...feature,
      name,
      categories: categories.map(withoutUnknown),
      imputed: imputed ?? unknown[0],
    },
    changes: [...changes, change],
  };
}
