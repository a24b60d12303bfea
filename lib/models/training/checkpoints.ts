// An ensemble's trees on disk while it is being fitted. They live in a folder named after a
// hash of everything that shapes them, so those of another fit can never be picked up.

import { createHash } from "node:crypto";
import { join } from "node:path";
import { DendroError, messageOf, quote } from "../../common/error.ts";
import { localPath } from "../../common/paths.ts";
import type { Run } from "../../common/run.ts";
import type { Checkpoint } from "../../tree/learners/checkpoint.ts";
import type { PackedTree } from "../../tree/growth/packed_tree.ts";
import type { TrainingSet } from "../../tree/training_set.ts";
import type { TreeParams } from "../params.ts";

/** Part of the hash. Raise it when a packed tree's layout or the way of growing changes. */
const FORMAT = 2;
const DIGEST_BYTES = 32;

/** Runs `grow` with a checkpoint if the parameters ask for one, and removes it on success. */
export async function withCheckpoint<T>(
  { checkpointDir, checkpointInterval }: Pick<
    TreeParams,
    "checkpointDir" | "checkpointInterval"
  >,
  set: TrainingSet,
  settings: object,
  run: Run,
  grow: (checkpoint?: Checkpoint) => Promise<T>,
): Promise<T> {
  if (!checkpointDir || checkpointInterval < 0) return await grow();
  const folder = join(
    localPath(checkpointDir, "keep a checkpoint in"),
    `dendro-${fingerprint(set, settings)}`,
  );
  const guarded = (action: Promise<void>): Promise<void> =>
    action.catch((cause) => {
      throw new DendroError(
        `Cannot keep a checkpoint in ${quote(checkpointDir)}: ${
          messageOf(cause)
        }; ` +
          "set checkpointDir to a folder that can be written",
        { cause },
      );
    });
  await guarded(Deno.mkdir(folder, { recursive: true }));
  const saved = await readTrees(folder);
  if (saved.length > 0) {
    run.notices.add(
      `resuming after tree ${saved.length}, from ${quote(folder)}`,
    );
  }
  let numSaved = saved.length;
  const result = await grow({
    interval: checkpointInterval,
    saved,
    async save(packedTrees) {
      // An equal fit that shares the folder removes it when it ends.
      for (; numSaved < packedTrees.length; numSaved++) {
        await guarded(
          Deno.writeFile(
            fileOf(folder, numSaved),
            sealed(packedTrees[numSaved]),
          ).catch((error) => {
            if (!(error instanceof Deno.errors.NotFound)) throw error;
          }),
        );
      }
    },
  });
  await Deno.remove(folder, { recursive: true }).catch(() => {});
  return result;
}

function fingerprint(
  { table, labels, weights }: TrainingSet,
  settings: object,
): string {
  const { maxMemoryInMB: _, ...shaping } = settings as Partial<TreeParams>;
  const hash = createHash("sha256").update(
    `${FORMAT} ${Deno.inspect(shaping, { depth: 2, iterableLimit: Infinity })}`,
  );
  const { arities, firstBins, thresholds } = table.binning;
  const cells = table.layout === "dense" ? [table.bins] : [
    table.rowStarts,
    ...[table.features, table.bins].map((entries) =>
      entries.subarray(0, table.rowStarts[table.numRows])
    ),
  ];
  for (
    const array of [
      arities,
      firstBins,
      thresholds,
      labels,
      weights ?? new Uint8Array(),
      ...cells,
    ]
  ) {
    hash.update(`${array.length} `).update(bytesOf(array));
  }
  return hash.digest("hex").slice(0, 32);
}

function fileOf(folder: string, index: number): string {
  return join(folder, `tree-${index}.bin`);
}

/** A packed tree after its own hash, which shows up a file that a kill has cut short. */
function sealed(packed: PackedTree): Uint8Array {
  const bytes = new Uint8Array(DIGEST_BYTES + packed.byteLength);
  bytes.set(createHash("sha256").update(bytesOf(packed)).digest());
  bytes.set(bytesOf(packed), DIGEST_BYTES);
  return bytes;
}

/** The trees up to the first that is absent or damaged. */
async function readTrees(folder: string): Promise<PackedTree[]> {
  const packedTrees: PackedTree[] = [];
  while (true) {
    const bytes = await Deno.readFile(fileOf(folder, packedTrees.length)).catch(
      () => new Uint8Array(),
    );
    if (bytes.length <= DIGEST_BYTES || bytes.length % 8 !== 0) {
      return packedTrees;
    }
    const packed = new Float64Array(bytes.slice(DIGEST_BYTES).buffer);
    if (!sealed(packed).every((byte, i) => byte === bytes[i])) {
      return packedTrees;
    }
    packedTrees.push(packed);
  }
}

function bytesOf(
  { buffer, byteOffset, byteLength }: ArrayBufferView,
): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}
