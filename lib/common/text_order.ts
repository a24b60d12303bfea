/**
 * Orders text by its UTF-8 bytes, as Spark does. JavaScript's `<` compares UTF-16 units,
 * which puts emoji before U+E000 to U+FFFF instead of after.
 */
export function compareText(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    if (a[i] !== b[i]) return a.codePointAt(i)! - b.codePointAt(i)!;
  }
  return a.length - b.length;
}
