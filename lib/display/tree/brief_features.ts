// Features with names that are short enough for a card, and can still be told apart.

import type { Feature } from "../../tree/description.ts";
import { fittedApart } from "../text_width.ts";
import { TEXT } from "./shapes.ts";

/** Each takes up to two lines of a card. */
const WIDEST_NAME = 340, WIDEST_CATEGORY = 260;

/** The brief form of each of some features. */
export function briefFeaturesOf(
  features: readonly Feature[],
): Map<Feature, Feature> {
  const shortener = (names: string[], width: number) => {
    const labels = fittedApart(names, TEXT.strong, width);
    const byName = new Map(names.map((name, i) => [name, labels[i]]));
    return (name: string): string => byName.get(name)!;
  };
  const briefName = shortener(
    features.flatMap(({ name, oneHot, datePart }) => [
      name,
      (oneHot ?? datePart)?.column ?? name,
    ]),
    WIDEST_NAME,
  );
  const briefSlot = shortener(
    features.flatMap(({ oneHot }) => oneHot?.category ?? []),
    WIDEST_CATEGORY,
  );
  return new Map(features.map((feature) => {
    const { name, categories, oneHot, datePart } = feature;
    return [feature, {
      ...feature,
      name: briefName(name),
      categories: categories &&
        fittedApart(categories, TEXT.strong, WIDEST_CATEGORY),
      oneHot: oneHot && {
        ...oneHot,
        column: briefName(oneHot.column),
        category: briefSlot(oneHot.category),
      },
      datePart: datePart && { ...datePart, column: briefName(datePart.column) },
    }];
  }));
}
