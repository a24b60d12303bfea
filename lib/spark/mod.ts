export { connectSpark } from "./connect.ts";
export type { SparkCsvOptions, SparkOptions, SparkSession } from "./api.ts";
