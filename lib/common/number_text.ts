/** A double as Java, and so Spark, prints it: `1.0`, `-0.0`, `0.001`, `1.0E7`, `9.9E-4`. */
export function doubleText(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  const size = Math.abs(value);
  if (size >= 1e-3 && size < 1e7) return withPoint(String(value));
  const [digits, exponent] = value.toExponential().split("e");
  return `${withPoint(digits)}E${Number(exponent)}`;
}

/** A 32-bit float as Java prints it: the fewest digits that give the same float back. */
export function floatText(value: number): string {
  if (value === 0) return doubleText(value);
  for (let digits = 1; digits <= 9; digits++) {
    const shortened = Number(value.toPrecision(digits));
    if (Math.fround(shortened) === value) return doubleText(shortened);
  }
  return doubleText(value);
}

function withPoint(digits: string): string {
  return digits.includes(".") ? digits : `${digits}.0`;
}
