import type { Label } from "../common/value.ts";
import { categoriesOf } from "./categories.ts";
import { CategoryIndex } from "./category_index.ts";
import { completeColumn } from "./checked_columns.ts";
import { ScalarColumn } from "./scalar_column.ts";
import type { Table } from "./table.ts";

/**
 * A complete column of true classes, spelt as a model's `classes` are if those are text: a test
 * file may have only those that read as numbers. Long integers become text in any case.
 */
export function labelColumn(
  table: Table,
  name: string,
  classes: readonly Label[] | undefined,
  act: string,
): ScalarColumn {
  const column = completeColumn(table, name, "label", act);
  const { type, metadata } = column;
  const index = new CategoryIndex(
    classes?.filter((label) => typeof label === "string") ?? [],
  );
  // An indexer's numbers are not the names, even where the names are numbers too.
  const isRespelt = index.labels.length > 0 &&
    !metadata.attribute?.numCategories &&
    index.takes(type);
  if (!isRespelt && !column.hasLongIntegers()) return column;
  const { distinct, codes } = categoriesOf(column);
  const texts = distinct.toTexts() as string[];
  const names = texts.map((text) =>
    index.labels[index.positionOf(text, type) ?? -1] ?? text
  );
  if (type === "string" && names.every((name, i) => name === texts[i])) {
    return column;
  }
  return ScalarColumn.ofLabels(names, Uint32Array.from(codes), metadata);
}
