/**
 * Sorts rows by one key after another. Each key is read only for the rows that still tie,
 * so a column of distinct values ends the work, and many columns of few values share one sort.
 */
export class TieBreaker {
  readonly #rows: Uint32Array;
  /** The key of the row at the same position in `#rows`. */
  readonly #keys: Float64Array;
  /** The start and end in `#rows` of each run of rows that tie so far. */
  #ties: number[];
  /** Columns of small whole numbers not yet sorted by, as the digits of one number a row. */
  readonly #packed: Float64Array;
  #packedSpan = 1;

  constructor(numRows: number) {
    this.#rows = new Uint32Array(numRows).map((_, row) => row);
    this.#keys = new Float64Array(numRows);
    this.#packed = new Float64Array(numRows);
    this.#ties = numRows > 1 ? [0, numRows] : [];
  }

  /** Whether a further key may still matter. */
  get hasTies(): boolean {
    return this.#ties.length > 0;
  }

  /** Orders tied rows by a number each. NaN sorts above everything, and -0 ties with 0. */
  sortByColumn(values: Float64Array): void {
    const { lowest, span } = wholeRange(values), packed = this.#packed;
    if (!Number.isSafeInteger(this.#packedSpan * span)) this.#sortByPacked();
    if (!Number.isSafeInteger(span)) return this.#sortBy((row) => values[row]);
    for (let row = 0; row < packed.length; row++) {
      packed[row] = packed[row] * span + (values[row] - lowest);
    }
    this.#packedSpan *= span;
  }

  #sortByPacked(): void {
    if (this.#packedSpan === 1) return;
    const packed = this.#packed;
    this.#sortBy((row) => packed[row]);
    packed.fill(0);
    this.#packedSpan = 1;
  }

  #sortBy(keyOf: (row: number) => number): void {
    const rows = this.#rows, keys = this.#keys, runs = this.#ties;
    this.#ties = [];
    for (let run = 0; run < runs.length; run += 2) {
      const start = runs[run], end = runs[run + 1];
      let firstNaN = end;
      for (let at = end - 1; at >= start; at--) {
        keys[at] = keyOf(rows[at]);
        if (Number.isNaN(keys[at])) this.#swap(at, --firstNaN);
      }
      if (end - firstNaN > 1) this.#ties.push(firstNaN, end);
      this.#quicksort(start, firstNaN);
    }
  }

  /** Orders tied rows by lists of numbers. Lists that tie to one's end must end together. */
  sortByLists(
    lengthOf: (row: number) => number,
    entryOf: (row: number, index: number) => number,
  ): void {
    this.#sortByPacked();
    const ended: number[] = [];
    for (let index = 0; this.hasTies; index++) {
      const runs = this.#ties;
      this.#ties = [];
      for (let run = 0; run < runs.length; run += 2) {
        const goesOn = index < lengthOf(this.#rows[runs[run]]);
        (goesOn ? this.#ties : ended).push(runs[run], runs[run + 1]);
      }
      this.#sortBy((row) => entryOf(row, index));
    }
    this.#ties = ended;
  }

  /** The sorted rows. Those that still tie keep their first order. */
  finish(): Uint32Array {
    this.#sortByPacked();
    this.#sortBy((row) => row);
    return this.#rows;
  }

  /** Splits three ways, so the middle part is a finished run of ties. */
  #quicksort(start: number, end: number): void {
    const keys = this.#keys;
    while (end - start > 1) {
      // A random pivot cannot be made slow by any order of rows, and leaves the result alone.
      const pivot = keys[start + Math.floor(Math.random() * (end - start))];
      let below = start;
      for (let at = start; at < end; at++) {
        // Swapping every time spares the processor a branch that it cannot predict.
        const isBelow = keys[at] < pivot;
        this.#swap(at, below);
        below += +isBelow;
      }
      let above = below;
      for (let at = below; at < end; at++) {
        if (keys[at] === pivot) this.#swap(at, above++);
      }
      if (above - below > 1) this.#ties.push(below, above);
      this.#quicksort(start, below);
      start = above;
    }
  }

  #swap(a: number, b: number): void {
    const rows = this.#rows, keys = this.#keys, row = rows[a], key = keys[a];
    rows[a] = rows[b];
    keys[a] = keys[b];
    rows[b] = row;
    keys[b] = key;
  }
}

/** The least value, and how many whole numbers reach from it to the most; NaN unless all are whole. */
function wholeRange(values: Float64Array): { lowest: number; span: number } {
  let lowest = Infinity, highest = -Infinity;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (Math.floor(value) !== value) return { lowest, span: NaN };
    lowest = Math.min(lowest, value);
    highest = Math.max(highest, value);
  }
  return { lowest, span: highest - lowest + 1 };
}
