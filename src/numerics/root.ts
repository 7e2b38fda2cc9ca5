const MOST_STEPS = 100;

/**
 * A root of f between two places at which its `values` differ in sign, by the Illinois form of
 * false position.
 */
export function findRoot(
  f: (x: number) => number,
  [a, b]: readonly [number, number],
  values: readonly [number, number],
  tolerance: number,
): number {
  let [fa, fb] = values;
  if (fa === 0) return a;
  for (let step = 0; step < MOST_STEPS && fb !== 0 && Math.abs(b - a) > tolerance; step++) {
    const x = b - fb * (b - a) / (fb - fa), fx = f(x);
    if (x === b) break;
    if (fx > 0 === fb > 0) fa /= 2;
    else [a, fa] = [b, fb];
    [b, fb] = [x, fx];
  }
  return b;
}

/**
 * The last place, going from `inside` to `outside`, at which a test holds, by bisection.
 *
 * @param split The next place to test, between the two; or undefined once they are close enough.
 */
export function findEdge(
  holds: (x: number) => boolean,
  [inside, outside]: readonly [number, number],
  split: (inside: number, outside: number, tests: number) => number | undefined,
): number {
  for (let tests = 0;; tests++) {
    const middle = split(inside, outside, tests);
    if (middle === undefined) return inside;
    if (holds(middle)) inside = middle;
    else outside = middle;
  }
}

/**
 * The greatest size, up to `most`, below which a test holds throughout; 0 if none is found.
 *
 * @param growth Each trial is this many times the last, until one fails.
 * @param halvings How often the last gap is then halved.
 */
export function findLimit(
  holds: (size: number) => boolean,
  [first, most]: readonly [number, number],
  growth: number,
  halvings: number,
): number {
  let low = 0, high = Math.min(first, most);
  for (; holds(high); high = Math.min(most, growth * high)) {
    if ((low = high) === most) return most;
  }
  return findEdge(holds, [low, high], (a, b, tests) => tests < halvings ? (a + b) / 2 : undefined);
}

const GOLDEN = (3 - Math.sqrt(5)) / 2;

/** Two places, and one between them at which a function is higher than at either. */
export type Bracket = readonly [end: number, best: number, otherEnd: number];

/** The place of a function's peak, by golden sections. @param top Its value at the best place. */
export function findPeak(
  f: (x: number) => number,
  [near, best, far]: Bracket,
  top: number,
  isClose: (bracket: Bracket, tests: number) => boolean,
): number {
  for (let tests = 0; !isClose([near, best, far], tests); tests++) {
    if (Math.abs(far - best) < Math.abs(best - near)) [near, far] = [far, near];
    const trial = best + GOLDEN * (far - best), value = f(trial);
    if (value > top) [near, best, top] = [best, trial, value];
    else far = trial;
  }
  return best;
}
