import { lazy } from "../../common/lazy.ts";
import { KERNELS_BASE64 } from "./binary.ts";

/** The `byteOffset` of a typed array in the workspace; 0 for none. */
type Address = number;

/** The WebAssembly loops. Their source, in assembly/, says what each does. */
export interface Kernels {
  binNumbers(
    binBytes: number,
    values: Address,
    count: number,
    thresholds: Address,
    numBins: number,
    out: Address,
    scratch: Address,
  ): 0 | 1;
  binCategories(
    binBytes: number,
    values: Address,
    count: number,
    numBins: number,
    out: Address,
  ): 0 | 1;
  trackExtremes(
    binBytes: number,
    values: Address,
    bins: Address,
    count: number,
    extremes: Address,
  ): void;
  transpose(
    binBytes: number,
    byColumn: Address,
    byRow: Address,
    numRows: number,
    numFeatures: number,
    start: number,
    end: number,
  ): void;
  accumulate(
    binBytes: number,
    table: Address,
    rowBytes: number,
    featureBytes: number,
    draws: Address,
    count: number,
    labels: Address,
    weights: Address,
    numClasses: number,
    features: Address,
    numListed: number,
    firstBins: Address,
    sums: Address,
    scratch: Address,
  ): void;
  accumulateGradients(
    binBytes: number,
    table: Address,
    rowBytes: number,
    featureBytes: number,
    draws: Address,
    count: number,
    labels: Address,
    features: Address,
    numListed: number,
    firstBins: Address,
    sums: Address,
    scratch: Address,
  ): void;
  subtractCells(cells: Address, others: Address, count: number): void;
  sumInOrder(
    binBytes: number,
    column: Address,
    rowBytes: number,
    draws: Address,
    count: number,
    labels: Address,
    weights: Address,
    numClasses: number,
    out: Address,
  ): void;
  sumMomentsInOrder(
    binBytes: number,
    column: Address,
    rowBytes: number,
    draws: Address,
    count: number,
    labels: Address,
    out: Address,
  ): void;
  partition(
    binBytes: number,
    column: Address,
    rowBytes: number,
    goesLeft: Address,
    draws: Address,
    labels: Address,
    count: number,
    spareDraws: Address,
    spareLabels: Address,
  ): number;
  addLeafValues(
    binBytes: number,
    nodes: Address,
    trees: Address,
    numTrees: number,
    leafValues: Address,
    width: number,
    start: number,
    end: number,
    scores: Address,
    scratch: Address,
  ): void;
}

const compiled = lazy(() =>
  new WebAssembly.Module(Uint8Array.fromBase64(KERNELS_BASE64))
);

export function kernelsFor(memory: WebAssembly.Memory): Kernels {
  const { exports } = new WebAssembly.Instance(compiled(), { env: { memory } });
  return exports as unknown as Kernels;
}
