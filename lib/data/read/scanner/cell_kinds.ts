// What the scanner notes of a cell, a bit for each. Its AssemblyScript imports these too.

export const DIGIT = 1, POINT = 2, EXPONENT = 4, SIGN = 8, OTHER = 16;
/** Spaces or quotes, which are not content. */
export const WRAPPING = 32;
/** A number whose point cannot be separating thousands, such as 1.5 or 0.125. */
export const SURE_POINT = 64;
export const NA = 128;
/** It may start or end with padding, or be `""`. */
export const UNTIDY = 256;
