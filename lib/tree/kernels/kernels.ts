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
    extremes: Address,
    scratch: Address,
  ): 0 | 1;
  binCategories(
    binBytes: number,
    values: Address,
    count: number,
    numBins: number,
    out: Address,
  ): 0 | 1;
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
  accumulateJoint(
    table: Address,
    rowBytes: number,
    draws: Address,
    count: number,
    labels: Address,
    labelScale: number,
    numClasses: number,
    features: Address,
    numListed: number,
    joints: Address,
    scratch: Address,
  ): number;
  addMargins(
    joints: Address,
    labelScale: number,
    numClasses: number,
    features: Address,
    numListed: number,
    firstBins: Address,
    sums: Address,
  ): void;
  drawRows(
    train: Address,
    seed: number,
    limit: number,
    start: number,
    end: number,
    bag: Address,
    out: Address,
  ): number;
  weighDerivatives(
    derivatives: Address,
    rows: Address,
    count: number,
    weights: Address,
    sums: Address,
  ): void;
  quantize(
    derivatives: Address,
    rows: Address,
    count: number,
    gradientScale: number,
    hessianScale: number,
    pairs: Address,
    sums: Address,
  ): void;
  moveRows(
    binBytes: number,
    column: Address,
    moving: Address,
    leaves: Address,
    from: number,
    to: number,
    bag: Address,
    start: number,
    end: number,
    out: Address,
  ): number;
  addSteps(
    steps: Address,
    leaves: Address,
    start: number,
    end: number,
    scores: Address,
    rowBytes: number,
  ): void;
  accumulateGradients(
    binBytes: number,
    table: Address,
    numFeatures: number,
    firstBins: Address,
    rows: Address,
    count: number,
    pairs: Address,
    cells: Address,
    scratch: Address,
  ): void;
  clearCells(cells: Address, count: number): void;
  combineCells(
    cells: Address,
    others: Address,
    count: number,
    sign: 1 | -1,
  ): void;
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
