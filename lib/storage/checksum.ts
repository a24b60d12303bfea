const DOUBLE = new DataView(new ArrayBuffer(8));

/**
 * 32 bits that tell plain data from a changed copy. They do not depend on what a trip through
 * Parquet or JSON may change: the order of keys, `Map` or object, bigint or number, null or absent.
 * Saved folders hold these, so the sum must stay as it is within a format.
 */
export function checksumOf(value: unknown): number {
  if (value === null || value === undefined) return 0;
  let hash = 1;
  if (typeof value === "string") {
    for (let i = 0; i < value.length; i++) {
      hash = mix(hash, value.charCodeAt(i));
    }
  } else if (Array.isArray(value)) {
    for (const item of value) hash = mix(hash, checksumOf(item));
  } else if (typeof value === "object") {
    const entries = value instanceof Map ? value : Object.entries(value);
    for (const [key, item] of entries) {
      if (item === null || item === undefined) continue;
      hash += mix(checksumOf(String(key)), checksumOf(item));
    }
  } else if (!Number.isNaN(value)) {
    DOUBLE.setFloat64(0, Number(value));
    hash = mix(mix(hash, DOUBLE.getInt32(0)), DOUBLE.getInt32(4));
  }
  return hash >>> 0;
}

function mix(hash: number, word: number): number {
  const product = Math.imul((hash + 0x9e3779b9) ^ word, 0x85ebca6b);
  return Math.imul(product ^ (product >>> 15), 0xc2b2ae35) ^ (hash >>> 13);
}
