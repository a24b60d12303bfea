export * from "../data/id_columns.ts";
