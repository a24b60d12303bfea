import { range } from "../common/arrays.ts";
import { DATE_PARTS, datePartName } from "../common/date_parts.ts";
import { isText } from "../common/options.ts";
import type { Label } from "../common/value.ts";
import { nominal } from "../data/field.ts";
import {
  featureOf,
  type Lineage,
  slotName,
  type Traced,
} from "../pipeline/lineage.ts";
import { scalingOf } from "../pipeline/source.ts";
import type { Feature } from "../tree/description.ts";
import { categoryIndexOf, type InputColumn } from "./inputs.ts";
import type { LearnedTrees } from "./learned.ts";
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
  predict: (features: readonly number[]) => Label,
): void {
  const { featuresCol, labelCol, predictionCol, thresholds } = params;
  const { ensemble, edges, classes, classNames, notices, chosen } = learned;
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
  const found = columns
    ? columns.flatMap((column) => traceColumn(lineage, column))
    : lineage.vector(featuresCol as string, numFeatures);
  const traced = found?.length === numFeatures ? found : undefined;
  const sources = traced?.map(({ source }) => source);
  const scalings = sources?.map(scalingOf);
  const features = range(numFeatures).map((i): Feature => {
    const own = featureOf(slots[i]?.name ?? slotName("features", i), slots[i]);
    const feature = traced?.[i].feature ?? own;
    const knowsMore = own.kind === "category" && !feature.categories;
    return {
      ...(knowsMore ? { ...own, name: feature.name } : feature),
      edges: edges.get(i),
    };
  });
  const label = lineage.scalar(labelCol).feature;
  const names = classNames ??
    (lineage.isDerived(labelCol)
      ? classes.map((c) => label.categories?.[c as number] ?? c)
      : classes);
  lineage.predictor = {
    description: {
      title,
      ...inRawTerms(ensemble, features, sources),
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
    sources: lineage.hasGaps ? undefined : sources,
    unscaled: (feature, value) => scalings?.[feature].unscaled(value) ?? value,
    scaled: (feature, value) => scalings?.[feature].scaled(value) ?? value,
    labels: classes,
    predictionCol,
    predict,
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
