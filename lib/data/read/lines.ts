export const LF = 10;
export const CR = 13;

/** Where the next line starts, given the position of a line's end: LF, CRLF or a lone CR. */
export function afterLineEnd(bytes: Uint8Array, at: number): number {
  return at + (bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1);
}

/** Where the line that holds `at` ends. */
export function lineEnd(bytes: Uint8Array, at: number): number {
  while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++;
  return at;
}

/** The line, from 1, that holds the byte at `offset`. */
export function lineAt(bytes: Uint8Array, offset: number): number {
  let line = 1;
  for (let at = lineEnd(bytes, 0); at < offset; line++) {
    at = lineEnd(bytes, afterLineEnd(bytes, at));
  }
  return line;
}
