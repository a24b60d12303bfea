export type { ShowOptions } from "../preview.ts";
export type { CellType, DateOrder, TypingOptions } from "../typing/options.ts";
export { readCsv } from "./csv.ts";
export type { CsvOptions } from "./csv_options.ts";
export { type JsonOptions, readJson } from "./json.ts";
export { type LibsvmOptions, readLibsvm } from "./libsvm.ts";
export { writeLibsvm, type WriteLibsvmOptions } from "./libsvm_writer.ts";
export { type ParquetOptions, readParquet } from "./parquet.ts";
export type { Source } from "./source.ts";
