// Path-dependent TreeSHAP (Lundberg, Erion and Lee, 2018), in the linear-time form of Yu and others
// (2022): one walk of each tree, in place of one walk of the path for each feature of each leaf.
//
// On the path to a leaf of value v, let z(j) be the share of training rows that pass the tests on
// feature j, and o(j) be 1 if the row passes them, else 0. Shapley's weights are beta integrals, so
// the leaf gives feature i
//
//     ∫ v · (o(i) − z(i)) · Π d(j, t) dt   over t from 0 to 1 and all j ≠ i,
//     where d(j, t) = z(j) + (o(j) − z(j)) t.
//
// That is a polynomial, which Gauss-Legendre quadrature integrates exactly from a few values of t.
// So the walk carries the product over all j down to the leaves, and their sum back up, where each
// split divides its own feature out again. No divisor can be 0, and no polynomial is expanded, so
// deep trees lose no precision.

import { range } from "../common/arrays.ts";
import { ASTRAY, LEFT, RIGHT, type ShapTrees } from "./shap_trees.ts";
import { type Span, workerTask } from "./threads/batch.ts";

/** Rows to explain. Both arrays are laid out as [column][row]. */
export interface ShapJob {
  readonly packed: ShapTrees;
  readonly numRows: number;
  readonly inputs: Float64Array;
  /** Starts as zeros. */
  readonly values: Float64Array;
}

export const EXPLAIN_ROWS = workerTask("explainRows", explainRows);

/** Adds the SHAP values of a span of rows to the job's, a tree at a time. */
export function* explainRows(
  job: ShapJob,
  span: Span,
): Generator<number, void> {
  const walk = new Walk(job, span);
  for (const { root, mostColumns } of job.packed.trees) {
    walk.through(root, Math.ceil(mostColumns / 2));
    yield span.end - span.start;
  }
}

/** Takes many rows through a tree at once, so that what depends on the node alone is found once. */
class Walk {
  readonly #job: ShapJob;
  readonly #start: number;
  readonly #length: number;
  /** What each row does at each split of the current path, as [depth][row]. */
  readonly #ways: Uint8Array;
  /**
   * For the root, then for both children of each split of the path, as [point][row]: the product
   * on the way down, then the sum over the leaves on the way up.
   */
  readonly #terms: Float64Array;
  /** A number for each child, by what the row does. */
  readonly #left = new Float64Array(3);
  readonly #right = new Float64Array(3);
  #rule = gaussLegendre(1);

  constructor(job: ShapJob, { start, end }: Span) {
    const { depth } = job.packed;
    this.#job = job;
    this.#start = start;
    this.#length = end - start;
    this.#ways = new Uint8Array(depth * this.#length);
    this.#terms = new Float64Array(
      (2 * depth + 1) * Math.ceil(depth / 2) * this.#length,
    );
  }

  through(root: number, numPoints: number): void {
    this.#rule = gaussLegendre(numPoints);
    this.#terms.fill(1, 0, numPoints * this.#length);
    this.#visit(root, 0, 0);
  }

  #visit(node: number, depth: number, own: number): void {
    const { columns, rightChildren } = this.#job.packed;
    const size = this.#rule.points.length * this.#length;
    const left = (2 * depth + 1) * size, right = left + size;
    this.#route(node, depth);
    this.#descend(node, depth, own, left, right);
    if (columns[node + 1] >= 0) this.#visit(node + 1, depth + 1, left);
    const rightChild = rightChildren[node];
    if (columns[rightChild] >= 0) this.#visit(rightChild, depth + 1, right);
    this.#ascend(node, depth, own, left, right);
  }

  #route(node: number, depth: number): void {
    const { packed, inputs, numRows } = this.#job;
    const ways = this.#ways, length = this.#length, at = depth * length;
    const first = packed.columns[node] * numRows + this.#start;
    const table = packed.ways, entry = packed.wayStarts[node];
    const missing = table[entry], limit = packed.numbers[node];
    if (packed.wayStarts[node + 1] === entry + 1) {
      for (let row = 0; row < length; row++) {
        const x = inputs[first + row];
        ways[at + row] = x === x ? LEFT + +(x > limit) : missing;
      }
    } else {
      for (let row = 0; row < length; row++) {
        const x = inputs[first + row];
        const isCategory = x >>> 0 === x && x < limit;
        ways[at + row] = isCategory ? table[entry + 1 + x] : missing;
      }
    }
    if (packed.earlierDepths[node] < 0) return;
    const earlier = packed.earlierDepths[node] * length;
    const way = packed.earlierWays[node];
    for (let row = 0; row < length; row++) {
      ways[at + row] *= +(ways[earlier + row] === way);
    }
  }

  /** Swaps the feature's earlier factor d for each child's. A leaf's value comes in here too. */
  #descend(
    node: number,
    depth: number,
    own: number,
    left: number,
    right: number,
  ): void {
    const { packed } = this.#job, { columns, numbers } = packed;
    const terms = this.#terms, ways = this.#ways, length = this.#length;
    const toLeft = this.#left, toRight = this.#right, at = depth * length;
    const z = packed.earlierShares[node], share = packed.leftShares[node];
    const rightChild = packed.rightChildren[node];
    const leftValue = columns[node + 1] < 0 ? numbers[node + 1] : 1;
    const rightValue = columns[rightChild] < 0 ? numbers[rightChild] : 1;
    const { points } = this.#rule;
    toLeft[ASTRAY] = leftValue * share;
    toRight[ASTRAY] = rightValue * (1 - share);
    for (let point = 0; point < points.length; point++) {
      const t = points[point], byChance = z * (1 - t) / (z + (1 - z) * t);
      toLeft[RIGHT] = toLeft[ASTRAY] * byChance;
      toRight[LEFT] = toRight[ASTRAY] * byChance;
      toLeft[LEFT] = toLeft[RIGHT] + leftValue * (1 - byChance);
      toRight[RIGHT] = toRight[LEFT] + rightValue * (1 - byChance);
      for (let row = 0, i = point * length; row < length; row++, i++) {
        const product = terms[own + i], way = ways[at + row];
        terms[left + i] = product * toLeft[way];
        terms[right + i] = product * toRight[way];
      }
    }
  }

  /** Credits the feature for the leaves below, less what its earlier split will credit for them. */
  #ascend(
    node: number,
    depth: number,
    own: number,
    left: number,
    right: number,
  ): void {
    const { packed, values, numRows } = this.#job;
    const terms = this.#terms, ways = this.#ways, length = this.#length;
    const ofLeft = this.#left, ofRight = this.#right, at = depth * length;
    const z = packed.earlierShares[node], share = packed.leftShares[node];
    const first = packed.columns[node] * numRows + this.#start;
    const { points, weights } = this.#rule;
    ofLeft[ASTRAY] = ofRight[ASTRAY] = 0;
    for (let point = 0; point < points.length; point++) {
      const t = points[point], weight = weights[point], earlier = credit(z, t);
      ofLeft[LEFT] = weight * (credit(z * share, t) - earlier);
      ofRight[RIGHT] = weight * (credit(z * (1 - share), t) - earlier);
      ofLeft[RIGHT] = ofRight[LEFT] = weight * (-1 / (1 - t) - earlier);
      for (let row = 0, i = point * length; row < length; row++, i++) {
        const a = terms[left + i], b = terms[right + i], way = ways[at + row];
        terms[own + i] = a + b;
        values[first + row] += a * ofLeft[way] + b * ofRight[way];
      }
    }
  }
}

/** (o − z) / d for a row that passes the feature's tests. For any other it is −1 / (1 − t). */
function credit(z: number, t: number): number {
  return (1 - z) / (z + (1 - z) * t);
}

interface Quadrature {
  readonly points: Float64Array;
  readonly weights: Float64Array;
}

const quadratures: Quadrature[] = [];

/** The rule on [0, 1] that is exact up to degree 2n − 1. Newton's method finds Legendre's roots. */
function gaussLegendre(n: number): Quadrature {
  if (quadratures[n]) return quadratures[n];
  const points = new Float64Array(n), weights = new Float64Array(n);
  for (const i of range(n)) {
    let x = Math.cos(Math.PI * (i + 0.75) / (n + 0.5)), slope = 1;
    for (let step = 0; step < 10; step++) {
      let lower = 1, value = x;
      for (let k = 2; k <= n; k++) {
        [lower, value] = [
          value,
          ((2 * k - 1) * x * value - (k - 1) * lower) / k,
        ];
      }
      slope = n * (x * value - lower) / (x * x - 1);
      x -= value / slope;
    }
    points[i] = (1 + x) / 2;
    weights[i] = 1 / ((1 - x * x) * slope * slope);
  }
  return quadratures[n] = { points, weights };
}
