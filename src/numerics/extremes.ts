export interface Extremes {
  readonly min: number;
  readonly max: number;
}

export function extremesAmong(samples: Iterable<number>): Extremes {
  let min = Infinity, max = -Infinity;
  for (const value of samples) [min, max] = [Math.min(min, value), Math.max(max, value)];
  return { min, max };
}

/** Half the peak-to-peak. */
export function halfSpan({ min, max }: Extremes): number {
  return (max - min) / 2;
}
