import { range } from "../common/arrays.ts";
import { DATE_PARTS, datePartName } from "../common/date_parts.ts";
import { lazy } from "../common/lazy.ts";
import { isText } from "../common/options.ts";
import type { Label, Vector } from "../common/value.ts";
import { nominal } from "../data/field.ts";
import {
  featureOf,
  type Lineage,
  slotName,
  type Traced,
} from "../pipeline/lineage.ts";
import {
  neededAmong,
  type NeededSources,
  scalingOf,
} from "../pipeline/source.ts";
import type { Feature } from "../tree/description.ts";
import { usedFeatures } from "../tree/ensemble.ts";
import { categoryIndexOf, type InputColumn } from "./inputs.ts";
import { type LearnedTrees, treesOf } from "./learned.ts";
import type { ColumnParams } from "./params.ts";
import { inRawTerms, withoutUnknown } from "./raw_terms.ts";

/** Notes a tree model as the lineage's predictor, in the names that earlier stages give. */
export function traceTrees(
  lineage: Lineage,
  title: string,
  params: ColumnParams & {
    thresholds?: readonly number[];
    classWeight?: unknown;
  },
  learned: LearnedTrees,
  predict: (features: Vector) => Label,
): void {
  const { featuresCol, labelCol, predictionCol, thresholds } = params;
  const { ensemble, classes, classNames, notices, chosen } = learned;
  const { columns, slots } = learned.inputs, { numFeatures } = ensemble;
  // What the model saw in fitting describes any column that no stage has made.
  lineage.expect(
    columns ??
      [{
        name: featuresCol as string,
        type: "vector",
        size: numFeatures,
        slots,
      }],
  );
  const traced = lazy(() => {
    const found = columns
      ? columns.flatMap((column) => traceColumn(lineage, column))
      : lineage.vector(featuresCol as string, numFeatures);
    return found?.length === numFeatures ? found : undefined;
  });
  const isRawVector = !columns && !lineage.isDerived(featuresCol as string);
  // Derived features are traced before later stages change the lineage.
  const isTraceable = isRawVector || (traced() && !lineage.hasGaps);
  const sources = lazy(() => traced()?.map(({ source }) => source));
  const needed = lazy(() => {
    const used = usedFeatures({ trees: treesOf(learned) });
    return isRawVector
      ? rawSlotsAt(used, featuresCol as string, numFeatures)
      : neededAmong(sources()!, new Set(used));
  });
  const scalings = lazy(() => sources()?.map(scalingOf));
  const restated = lazy(() =>
    inRawTerms(ensemble, featuresOf(learned, traced()), sources())
  );
  const label = lineage.scalar(labelCol).feature;
  const names = classNames ??
    (lineage.isDerived(labelCol)
      ? classes.map((c) => label.categories?.[c as number] ?? c)
      : classes);
  lineage.predictor = {
    description: {
      title,
      get ensemble() {
        return restated().ensemble;
      },
      get features() {
        return restated().features;
      },
      interval: learned.interval,
      target: label.name,
      classes: names.map((name) => isText(name) ? withoutUnknown(name) : name),
      thresholds,
      notices,
      hasClassWeights: params.classWeight !== undefined,
      chosen: chosen && Object.fromEntries(
        Object.entries(chosen).filter(([name]) =>
          Reflect.get(params, name) === undefined
        ),
      ),
    },
    fitted: learned,
    get sources() {
      return isTraceable ? sources() : undefined;
    },
    get needed() {
      return isTraceable ? needed() : undefined;
    },
    unscaled: (feature, value) =>
      scalings()?.[feature].unscaled(value) ?? value,
    scaled: (feature, value) => scalings()?.[feature].scaled(value) ?? value,
    labels: classes,
    predictionCol,
    predict,
  };
}

/** What the stages say of each feature, and where they say less, what the model saw in fitting. */
function featuresOf(
  { ensemble, edges, inputs: { slots } }: LearnedTrees,
  traced: readonly Traced[] | undefined,
): Feature[] {
  return range(ensemble.numFeatures).map((i) => {
    const own = featureOf(slots[i]?.name ?? slotName("features", i), slots[i]);
    const feature = traced?.[i].feature ?? own;
    const knowsMore = own.kind === "category" && !feature.categories;
    return {
      ...(knowsMore ? { ...own, name: feature.name } : feature),
      edges: edges.get(i),
    };
  });
}

function rawSlotsAt(
  used: readonly number[],
  name: string,
  size: number,
): NeededSources {
  // Reading any slot checks the whole vector.
  const indices = used.length > 0 ? used : [0];
  return {
    size,
    indices,
    sources: indices.map((index) => ({ op: "slot", name, index, size })),
  };
}

function traceColumn(
  lineage: Lineage,
  { name, type, labels, size, part }: InputColumn,
): readonly Traced[] {
  if (size !== undefined) return lineage.vector(name, size) ?? [];
  const { source, feature } = lineage.scalar(name, type);
  if (part) {
    const { names } = DATE_PARTS[part];
    return [{
      // No stage makes a time, so its source is a raw column.
      source: { op: "column", name, type, part },
      feature: {
        ...featureOf(datePartName(name, part), names && nominal(names)),
        datePart: { column: name, part },
      },
    }];
  }
  if (!labels) return [{ source, feature }];
  return [{
    source: {
      op: "index",
      input: source,
      index: categoryIndexOf(labels),
      otherwise: NaN,
    },
    feature: { name: feature.name, kind: "category", categories: labels },
  }];
}
