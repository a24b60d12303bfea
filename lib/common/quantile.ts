/**
 * The least value at which the running weight reaches `share` of the whole, by quickselect. It
 * reorders both arrays.
 */
export function weightedQuantile(
  values: Float64Array,
  weights: Float64Array,
  share: number,
): number {
  let wanted = 0;
  for (let i = 0; i < weights.length; i++) wanted += weights[i];
  wanted *= share;
  const swap = (i: number, j: number): void => {
    const value = values[i], weight = weights[i];
    values[i] = values[j];
    weights[i] = weights[j];
    values[j] = value;
    weights[j] = weight;
  };
  for (let start = 0, end = values.length;;) {
    // An irrational step keeps sorted and repeating input from making it quadratic.
    const pivot = values[
      start + Math.floor((end - start) * ((start + end) * Math.SQRT2 % 1))
    ];
    let below = start, above = end, weightBelow = 0, weightAt = 0;
    for (let i = start; i < above;) {
      if (values[i] > pivot) swap(i, --above);
      else if (values[i] < pivot) {
        weightBelow += weights[i];
        swap(i++, below++);
      } else weightAt += weights[i++];
    }
    if (wanted <= weightBelow && below > start) end = below;
    else if (wanted <= weightBelow + weightAt || above === end) return pivot;
    else {
      wanted -= weightBelow + weightAt;
      start = above;
    }
  }
}
