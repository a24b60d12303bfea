// An ensemble's trees on disk while it is being fitted. They live in a folder named after a
// hash of everything that shapes them, so those of another fit can never be picked up.

import { createHash } from "node:crypto";
import { join } from "node:path";
import { DendroError, messageOf, quote } from "../../common/error.ts";
import type { Run } from "../../common/run.ts";
import type { Checkpoint } from "../../tree/checkpoint.ts";
import type { Ledger } from "../../tree/growth/ledger.ts";
import type { TrainingSet } from "../../tree/training_set.ts";
import type { TreeParams } from "../params.ts";

/** Part of the hash. Raise it when the ledger's layout or the way of growing changes. */
const FORMAT = 1;
const DIGEST_BYTES = 32;

/** Runs `grow` with a checkpoint if the parameters ask for one, and removes it on success. */
export async function withCheckpoint<T>(
  { checkpointDir, checkpointInterval }: TreeParams,
  set: TrainingSet,
  settings: object,
  run: Run,
  grow: (checkpoint?: Checkpoint) => Promise<T>,
): Promise<T> {
  if (!checkpointDir || checkpointInterval < 0) return await grow();
  const folder = join(checkpointDir, `dendro-${fingerprint(set, settings)}`);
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
  const saved = await readLedgers(folder);
  if (saved.length > 0) {
    run.notices.add(
      `resuming after tree ${saved.length}, from ${quote(folder)}`,
    );
  }
  let numSaved = saved.length;
  const result = await grow({
    interval: checkpointInterval,
    saved,
    async save(ledgers) {
      for (; numSaved < ledgers.length; numSaved++) {
        await guarded(
          Deno.writeFile(fileOf(folder, numSaved), sealed(ledgers[numSaved])),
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
  const hash = createHash("sha256").update(
    `${FORMAT} ${Deno.inspect(settings, { depth: 1 })}`,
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

/** A ledger after its own hash, which shows up a file that a kill has cut short. */
function sealed(ledger: Ledger): Uint8Array {
  const bytes = new Uint8Array(DIGEST_BYTES + ledger.byteLength);
  bytes.set(createHash("sha256").update(bytesOf(ledger)).digest());
  bytes.set(bytesOf(ledger), DIGEST_BYTES);
  return bytes;
}

/** The trees up to the first that is absent or damaged. */
async function readLedgers(folder: string): Promise<Ledger[]> {
  const ledgers: Ledger[] = [];
  while (true) {
    const bytes = await Deno.readFile(fileOf(folder, ledgers.length)).catch(
      () => new Uint8Array(),
    );
    if (bytes.length <= DIGEST_BYTES || bytes.length % 8 !== 0) return ledgers;
    const ledger = new Float64Array(bytes.slice(DIGEST_BYTES).buffer);
    if (!sealed(ledger).every((byte, i) => byte === bytes[i])) return ledgers;
    ledgers.push(ledger);
  }
}

function bytesOf(
  { buffer, byteOffset, byteLength }: ArrayBufferView,
): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}
