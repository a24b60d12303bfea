export { toJavaScript } from "./javascript.ts";
export { toOnnx } from "./onnx.ts";
export { type SqlOptions, toSql } from "./sql.ts";
export type { SqlDialect } from "./sql_dialects.ts";
