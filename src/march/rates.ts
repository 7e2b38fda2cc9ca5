// The usual and the greatest number of steps a second.

export const DEFAULT_RATE = 10_000, FASTEST_RATE = 1e7;
