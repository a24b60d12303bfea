import { DendroError } from "../../common/error.ts";
import { CACHE_LINE_BYTES } from "../kernels/constants.ts";
import { type Kernels, kernelsFor } from "../kernels/kernels.ts";

const PAGE_BYTES = 1 << 16;
const MOST_PAGES = 1 << 16;

export interface ArrayType<T> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): T;
}

/**
 * The memory that all threads and the kernels share during one job. Arrays are handed out
 * like a stack, and hold whatever was there before.
 */
export class Workspace {
  readonly memory: WebAssembly.Memory = new WebAssembly.Memory({
    initial: 16,
    maximum: MOST_PAGES,
    shared: true,
  });
  readonly kernels: Kernels = kernelsFor(this.memory);
  /** Starts above 0, the address that means "none". */
  #top = CACHE_LINE_BYTES;

  get byteLength(): number {
    return this.memory.buffer.byteLength;
  }

  allocate<T>(Type: ArrayType<T>, length: number): T {
    const start = this.#top;
    const lines =
      Math.ceil(length * Type.BYTES_PER_ELEMENT / CACHE_LINE_BYTES) + 1;
    this.#reach(start + lines * CACHE_LINE_BYTES);
    this.#top += lines * CACHE_LINE_BYTES;
    return new Type(this.memory.buffer, start, length);
  }

  copy<T extends { set(values: ArrayLike<number>): void }>(
    Type: ArrayType<T>,
    values: ArrayLike<number>,
  ): T {
    const array = this.allocate(Type, values.length);
    array.set(values);
    return array;
  }

  /** Runs `work`, then takes back whatever it allocated. */
  async scope<T>(work: () => Promise<T>): Promise<T> {
    const top = this.#top;
    try {
      return await work();
    } finally {
      this.#top = top;
    }
  }

  #reach(bytes: number): void {
    const needed = Math.ceil(bytes / PAGE_BYTES);
    const pages = this.byteLength / PAGE_BYTES;
    if (needed <= pages) return;
    try {
      const doubled = Math.min(2 * pages, MOST_PAGES);
      this.memory.grow(Math.max(needed, doubled) - pages);
    } catch (cause) {
      throw new DendroError(
        `Cannot set aside ${(bytes / 2 ** 30).toFixed(1)} GiB: one job can ` +
          "hold 4 GiB at most; use fewer rows, features, bins or threads, " +
          "or move to a cluster with connectSpark()",
        { cause },
      );
    }
  }
}
