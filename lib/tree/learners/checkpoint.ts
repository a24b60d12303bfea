import type { PackedTree } from "../growth/packed_tree.ts";

/** Keeps an ensemble's trees as they are grown, so that a fit that is cut off can resume. */
export interface Checkpoint {
  /** How many trees to grow between saves. */
  readonly interval: number;
  /** The trees that an earlier run of the very same fit saved. */
  readonly saved: readonly PackedTree[];
  /** Is given all trees so far. */
  save(packedTrees: readonly PackedTree[]): Promise<void>;
}
