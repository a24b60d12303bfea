// Gradients are rounded to about six digits anyway, so they need no exact power.

const STEPS_PER_UNIT = 16, LIMIT = 50;
const POWERS = new Float64Array(2 * LIMIT * STEPS_PER_UNIT + 1).map((_, i) =>
  Math.exp(i / STEPS_PER_UNIT - LIMIT)
);

/** eˣ to nine digits, several times as fast as `Math.exp`. Beyond ±50, `x` counts as that. */
export function quickExp(x: number): number {
  const place = ((x < -LIMIT ? -LIMIT : x > LIMIT ? LIMIT : x) + LIMIT) *
    STEPS_PER_UNIT;
  const nearest = place + 0.5 | 0,
    rest = (place - nearest) * (1 / STEPS_PER_UNIT);
  return POWERS[nearest] *
    (1 + rest * (1 + rest * (1 / 2 + rest * (1 / 6 + rest * (1 / 24)))));
}
