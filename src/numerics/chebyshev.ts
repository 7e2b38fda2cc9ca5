// Interpolation by one polynomial through Chebyshev's points, in barycentric form.

/** From one end to the other, both included. Those of 2 n - 1 include those of n. */
export function chebyshevPoints(from: number, to: number, count: number): number[] {
  return Array.from(
    { length: count },
    (_, i) =>
      i === 0
        ? from
        : i === count - 1
        ? to
        : (from + to) / 2 - (to - from) / 2 * Math.cos(Math.PI * i / (count - 1)),
  );
}

/** Writes the share of each point's value in the value at `at[0]`. It allocates nothing. */
export function chebyshevWeights(
  points: ArrayLike<number>,
  at: ArrayLike<number>,
  weights: Float64Array,
): void {
  const last = points.length - 1;
  let sum = 0, hit = last === 0 ? 0 : -1;
  for (let i = 0; i <= last; i++) {
    if (at[0] === points[i]) hit = i;
    sum += weights[i] = (i & 1 ? -1 : 1) * (i === 0 || i === last ? 0.5 : 1) / (at[0] - points[i]);
  }
  for (let i = 0; i <= last; i++) weights[i] = hit < 0 ? weights[i] / sum : i === hit ? 1 : 0;
}
