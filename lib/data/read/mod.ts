export { type CsvOptions, readCsv } from "./csv.ts";
export { type LibsvmOptions, readLibsvm } from "./libsvm.ts";
export { writeLibsvm } from "./libsvm_writer.ts";
export { type ParquetOptions, readParquet } from "./parquet.ts";
export type { Source } from "./source.ts";
export type { ShowOptions } from "../preview.ts";
