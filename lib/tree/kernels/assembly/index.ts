// @ts-nocheck: AssemblyScript, which its own compiler checks.

// The engine's inner loops, in AssemblyScript. `deno task kernels` compiles them into
// lib/tree/kernels/binary.ts; lib/tree/kernels/kernels.ts declares their types.
//
// A `usize` is an address in the shared memory. Nothing here allocates or keeps state, so
// every thread can run on that one memory. `binBytes` is the size of a bin: 1, 2 or 4.

export { binCategories, binNumbers, transpose } from "./binning.ts";
export { partition, sumInOrder, sumMomentsInOrder } from "./growth.ts";
export { accumulate } from "./histograms.ts";
export {
  addSteps,
  drawRows,
  moveRows,
  quantize,
  weighDerivatives,
} from "./boosting.ts";
export {
  accumulateGradients,
  clearCells,
  combineCells,
} from "./gradient_histograms.ts";
export { addLeafValues } from "./scoring.ts";
export { accumulateJoint, addMargins } from "./joint_histograms.ts";
