// The checksums that Hadoop, and so Spark, keeps beside each file on a local disk.

import { crc32 } from "node:zlib";

const MAGIC = 0x63726300; // "crc\0"
const BLOCK_BYTES = 512;

/** Hadoop's `.crc` file for these bytes: a header, then the CRC-32 of each block. */
export function crcFileOf(
  bytes: Uint8Array,
  blockBytes = BLOCK_BYTES,
): Uint8Array {
  const numBlocks = Math.ceil(bytes.length / blockBytes);
  const view = new DataView(new ArrayBuffer(8 + 4 * numBlocks));
  view.setUint32(0, MAGIC);
  view.setUint32(4, blockBytes);
  for (let i = 0; i < numBlocks; i++) {
    view.setUint32(
      8 + 4 * i,
      crc32(bytes.subarray(i * blockBytes, (i + 1) * blockBytes)),
    );
  }
  return new Uint8Array(view.buffer);
}

export function fitsCrcFile(bytes: Uint8Array, crcFile: Uint8Array): boolean {
  if (crcFile.length < 8) return false;
  const blockBytes = new DataView(crcFile.slice(4, 8).buffer).getUint32(0);
  if (crcFile.length !== 8 + 4 * Math.ceil(bytes.length / blockBytes)) {
    return false;
  }
  return crcFileOf(bytes, blockBytes).every((byte, i) => byte === crcFile[i]);
}
