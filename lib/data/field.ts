import type { Label } from "../common/value.ts";

/** What a column holds. Lists that are no vectors, structs and the like are `"other"`. */
export type ColumnType =
  | "double"
  | "float"
  | "integer"
  | "decimal"
  | "boolean"
  | "string"
  | "date"
  | "timestamp"
  | "vector"
  | "other";

/** What the numbers of a column, or of one slot of a vector, stand for. */
export interface Attribute {
  /** A slot's name. */
  readonly name?: string;
  /** Set if the numbers are categories, from 0 up to this. */
  readonly numCategories?: number;
  /** The categories' names, by number. */
  readonly categories?: readonly string[];
}

/** What Dendro knows of a column beyond its values. */
export interface Metadata {
  /** For a column of single numbers. */
  readonly attribute?: Attribute;
  /** For a vector column, by slot. It may be shorter than the vectors. */
  readonly slots?: readonly Attribute[];
  /** For the output of `StringIndexer`: the column that it numbers. */
  readonly madeFrom?: string;
  /** For a single tree's `rawPrediction`, which holds its leaves' counts of rows. */
  readonly holdsCounts?: boolean;
  /** Beside `holdsCounts`: an evaluator that is not told to rank by this column uses the counts' shares. */
  readonly ranksByProbability?: boolean;
  /** For a classifier's output: the classes, in the order of `probability`. */
  readonly classes?: readonly Label[];
  /**
   * For the labels of a search's fold: those of the whole table, with text in the order of its classes.
   * @internal
   */
  readonly allLabels?: readonly Label[];
  /** For a model's output: the column that holds the true labels. */
  readonly labelCol?: string;
}

/** A column's metadata, with what a schema does not show. */
export interface ColumnMetadata extends Metadata {
  /** Whether a reader cleaned its text, so that the source may spell a category otherwise. */
  readonly isCleaned?: boolean;
  /** The word, such as `None`, that a reader found in every cell that it made null. */
  readonly missingWord?: string;
}

/** One column of a dataset's schema. */
export interface Field extends Metadata {
  /** The column's name. */
  readonly name: string;
  /** What it holds. */
  readonly type: ColumnType;
  /** The size of its vectors, for a vector column. */
  readonly size?: number;
}

export function isNumeric(type: ColumnType): boolean {
  return ["double", "float", "integer", "decimal"].includes(type);
}

export function isTime(type: ColumnType): type is "date" | "timestamp" {
  return type === "date" || type === "timestamp";
}

/** The attribute of a column whose numbers stand for these names. */
export function nominal(categories: readonly string[]): Attribute {
  return { numCategories: categories.length, categories };
}

/** A column type as a message names it: "the column holds …". */
export function typeText(type: ColumnType): string {
  if (isNumeric(type)) return "numbers";
  if (type === "string") return "text";
  return type === "other" ? "nested or unsupported values" : `${type}s`;
}
