// What the kernels and their callers must agree on. Both compilers read this file, so it holds
// only constants with no types.

/** A draw is one word: a row's number, and in this many low bits the times that the row counts. */
export const TIMES_BITS = 4;
export const MOST_TIMES = (1 << TIMES_BITS) - 1;

/** Arrays in the workspace are this far apart, so a kernel may read a little past an end. */
export const CACHE_LINE_BYTES = 64;

/** Kernels take rows in blocks of this many. */
export const BLOCK_ROWS = 256;
/** What `accumulate` copies out for each row of a block. */
export const STAGED_ROW_BYTES = 32;
/** The scratch that any kernel needs. `accumulate` needs more for each feature. */
export const SCRATCH_BYTES = BLOCK_ROWS * STAGED_ROW_BYTES;
export const SCRATCH_BYTES_PER_FEATURE = 8;

/** A histogram's cell is made of SIMD vectors of this size: two doubles, or four integers. */
export const VECTOR_BYTES = 16;

/** In place of a flat node's span of bins: its side is looked up in a table. */
export const BY_TABLE = 0xffffffff;

/** A joint histogram of two features has this many bins of each, at most. Spark's 32 fit. */
export const JOINT_BINS = 34;
export const JOINT_BYTES = 8 * JOINT_BINS * JOINT_BINS;
/** The joint histograms of a group of this many features lie within one 16-bit offset. */
export const GROUP_FEATURES = 14;
/** A joint histogram's cell is one word, of counts that take this many bits each. */
export const COUNT_BITS = 16;
