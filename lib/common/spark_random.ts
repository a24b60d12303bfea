/** A signed 64-bit seed. Use a `bigint` for one beyond 2⁵³. */
export type Seed = number | bigint;

/** Whether `value` is a whole number that fits in 64 signed bits. */
export function isSeed(value: unknown): value is Seed {
  return typeof value === "bigint"
    ? BigInt.asIntN(64, value) === value
    : Number.isSafeInteger(value);
}

const MURMUR_SEED = 0x3c074a61;

/** Spark's `XORShiftRandom`. The 64-bit state is kept in two halves, since BigInt is slow. */
export class XorShiftRandom {
  #high: number;
  #low: number;

  constructor(seed: Seed) {
    const bytes = new DataView(new ArrayBuffer(8));
    bytes.setBigInt64(0, BigInt(seed));
    this.#low = murmur3(bytes, MURMUR_SEED);
    this.#high = murmur3(bytes, this.#low);
  }

  /** A signed 32-bit integer. */
  nextInt(): number {
    let high = this.#high, low = this.#low;
    high ^= (high << 21) | (low >>> 11);
    low ^= low << 21;
    low ^= high >>> 3;
    this.#high = high ^ ((high << 4) | (low >>> 28));
    return this.#low = low ^ (low << 4);
  }

  /** A double in [0, 1). */
  nextDouble(): number {
    const upper = this.nextInt() & 0x3ffffff;
    const lower = this.nextInt() & 0x7ffffff;
    return (upper * 2 ** 27 + lower) / 2 ** 53;
  }
}

/** The first `nextLong()` of `java.util.Random(seed)`: how Spark seeds an RDD's first partition. */
export function firstJavaLong(seed: Seed): bigint {
  const multiplier = 0x5deece66dn;
  let state = BigInt(seed) ^ multiplier;
  const nextInt = (): bigint => {
    state = BigInt.asUintN(48, state * multiplier + 0xbn);
    return BigInt.asIntN(32, state >> 16n);
  };
  return BigInt.asIntN(64, (nextInt() << 32n) + nextInt());
}

/** MurmurHash3 x86_32 of a whole number of 32-bit words. */
export function murmur3(bytes: DataView, seed: number): number {
  let hash = seed;
  for (let at = 0; at < bytes.byteLength; at += 4) {
    const word = Math.imul(bytes.getInt32(at, true), 0xcc9e2d51);
    hash ^= Math.imul(rotateLeft(word, 15), 0x1b873593);
    hash = (Math.imul(rotateLeft(hash, 13), 5) + 0xe6546b64) | 0;
  }
  return scramble(hash ^ bytes.byteLength);
}

/** MurmurHash3's last step, in which every input bit reaches every output bit. */
export function scramble(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

function rotateLeft(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}
