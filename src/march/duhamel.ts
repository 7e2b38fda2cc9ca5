// The exact step of one mode, q'' + 2 zeta omega q' + omega^2 q = p, with p held for a time h:
//
//   q1 = q0 + impulse * v0 + held * (p - omega^2 q0)
//   v1 =       decay * v0 + impulse * (p - omega^2 q0)
//
// `impulse` is the mode's response to a unit impulse after h, `held` its integral (the response to
// a unit step) and `decay` its derivative. If p also rises evenly by dp, q1 gains ramp * dp and v1
// gains held * dp / h.

export interface Duhamel {
  /** s */
  readonly impulse: number;
  /** s^2: the mode's impulsive receptance. */
  readonly held: number;
  readonly decay: number;
  /** s^2 */
  readonly ramp: number;
}

/** Taylor series, for slow and rigid-body modes, where the closed forms cancel. */
function series(omega: number, sigma: number, h: number): Duhamel {
  let impulse = 0, held = 0, decay = 0, ramp = 0;
  // `term` is the n-th term of the impulse response, and `before` the one before it.
  let before = 0, term = h;
  for (let n = 1; n <= 24; n++) {
    impulse += term;
    held += term * h / (n + 1);
    decay += term * n / h;
    ramp += term * h / ((n + 1) * (n + 2));
    const next = -(2 * sigma * h * n * term + (omega * h) ** 2 * before) / (n * (n + 1));
    before = term;
    term = next;
  }
  return { impulse, held, decay, ramp };
}

/** From the two real roots, which are well apart. */
function overdamped(omega: number, sigma: number, h: number): Duhamel {
  const fast = -sigma - Math.sqrt(sigma * sigma - omega * omega);
  const slow = omega * omega / fast;
  const spread = (f: (root: number) => number): number => (f(slow) - f(fast)) / (slow - fast);
  return {
    impulse: spread((root) => Math.exp(root * h)),
    held: spread((root) => Math.expm1(root * h) / root),
    decay: spread((root) => root * Math.exp(root * h)),
    ramp: spread((root) => {
      const x = root * h;
      return h * (Math.abs(x) < 1e-3 ? 1 / 2 + x / 6 + x * x / 24 : (Math.expm1(x) - x) / (x * x));
    }),
  };
}

export function exactDuhamel(omega: number, dampingRatio: number, h: number): Duhamel {
  const sigma = dampingRatio * omega;
  if ((omega + 2 * sigma) * h < 1) return series(omega, sigma, h);
  if (dampingRatio > 1.5 || (dampingRatio > 1 && sigma * h > 100)) {
    return overdamped(omega, sigma, h);
  }
  const turn = omega * h * Math.sqrt(Math.abs(1 - dampingRatio * dampingRatio));
  const [even, odd] = dampingRatio > 1 ? [Math.cosh, Math.sinh] : [Math.cos, Math.sin];
  const envelope = Math.exp(-sigma * h);
  const cosine = envelope * even(turn);
  const impulse = envelope * h * (turn === 0 ? 1 : odd(turn) / turn);
  const held = (1 - cosine - sigma * impulse) / (omega * omega);
  return {
    impulse,
    held,
    decay: cosine - sigma * impulse,
    ramp: (h - impulse - 2 * sigma * held) / (omega * omega * h),
  };
}

export type HeldStep = Omit<Duhamel, "ramp">;

/**
 * The step that the marcher takes: the exact one, unless that would alias.
 *
 * A lightly damped mode near a multiple of the step rate looks, once sampled, like a slow mode, and
 * the machine's own motion would drive it into a resonance that does not exist. Such a mode is
 * taken as a massless spring and damper, omega^2 (q0 + q1) / 2 + 2 zeta omega (q1 - q0) / h = p,
 * which is what it is to any motion that the step resolves. Undamped, that is the exact step of a
 * mode at half the rate, so energy still balances, with any velocity that shorter steps left it.
 */
export function modeStep(omega: number, dampingRatio: number, h: number): HeldStep {
  const turn = omega * h * Math.sqrt(Math.max(0, 1 - dampingRatio * dampingRatio));
  const aliasesLow = turn > Math.PI && Math.exp(-dampingRatio * omega * h) * Math.cos(turn) > 0.5;
  if (!aliasesLow) return exactDuhamel(omega, dampingRatio, h);
  const held = 1 / (omega * omega / 2 + 2 * dampingRatio * omega / h);
  return { impulse: 0, held, decay: -Math.exp(-dampingRatio * omega * h) };
}
