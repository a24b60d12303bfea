import type { Traceable } from "../pipeline/lineage.ts";
import { programOf } from "./program.ts";

/**
 * The model as the bytes of an ONNX file, which computes in double precision throughout.
 *
 * Each raw column is an input of its own name and of shape `[N, 1]`: strings for text, and doubles
 * for all else, with NaN for a missing value. A vector column is `[N, size]`. The outputs are
 * `prediction`, of shape `[N]`, and a classifier's `probability`, of shape `[N, classes]`.
 * A model with an interval adds `lower` and `upper`.
 *
 * @example The bytes, ready for `Deno.writeFile("model.onnx", bytes)`
 * ```ts
 * import assert from "node:assert/strict";
 * import { DecisionTreeRegressor, pl, toOnnx } from "@dendro/dendro";
 *
 * const data = pl.DataFrame({ age: [8, 12, 30, 45], label: [1.3, 1.5, 1.8, 1.7] });
 * const bytes = await toOnnx(await new DecisionTreeRegressor().fit(data));
 * assert.match(new TextDecoder().decode(bytes), /TreeEnsembleRegressor/);
 * ```
 */
export async function toOnnx(model: Traceable): Promise<Uint8Array> {
  const program = programOf(model, "write ONNX");
  const { encodeModel } = await import("./onnx/model.ts");
  return encodeModel(program);
}
