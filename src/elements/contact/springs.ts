// The elastic laws of contact. Each gives its secant force (V(b) - V(a)) / (b - a) between two
// depths a and b, both 0 or more, in a form that does not cancel as they meet.

/** Slots of a spring's buffer: a and b (m), then the secant force (N) and its slope by b (N/m). */
export const FROM = 0, TO = 1, SECANT = 2, SLOPE = 3;

export interface Spring {
  secant(buffer: Float64Array): void;
}

/** The force is stiffness * depth. */
export class LinearSpring implements Spring {
  readonly #stiffness: number;

  /** @param stiffness N/m */
  constructor(stiffness: number) {
    this.#stiffness = stiffness;
  }

  secant(buffer: Float64Array): void {
    buffer[SECANT] = this.#stiffness * (buffer[FROM] + buffer[TO]) / 2;
    buffer[SLOPE] = this.#stiffness / 2;
  }
}

/** The force is stiffness * depth^1.5. */
export class HertzSpring implements Spring {
  readonly #stiffness: number;

  /** @param stiffness N/m^1.5 */
  constructor(stiffness: number) {
    this.#stiffness = stiffness;
  }

  secant(buffer: Float64Array): void {
    const a = buffer[FROM], b = buffer[TO], p = Math.sqrt(a), q = Math.sqrt(b);
    const inverse = p + q > 0 ? 1 / (p + q) : 0;
    const scale = 0.4 * this.#stiffness * inverse;
    buffer[SECANT] = scale * (a * a + a * b + b * b + p * q * (a + b));
    buffer[SLOPE] = scale * inverse * (1.5 * b * q + 3 * b * p + 2 * a * q + a * p);
  }
}

/**
 * Rough surfaces on a rigid base: the force is load * ((roughness / gap)^2 - 1), with
 * gap = roughness - depth. No finite energy closes the gap.
 */
export class AsperitySpring implements Spring {
  readonly #load: number;
  readonly #roughness: number;

  /** @param load N @param roughness m */
  constructor(load: number, roughness: number) {
    this.#load = load;
    this.#roughness = roughness;
  }

  secant(buffer: Float64Array): void {
    const roughness = this.#roughness;
    const a = buffer[FROM], b = buffer[TO], gaps = (roughness - a) * (roughness - b);
    buffer[SECANT] = this.#load * (roughness * (a + b) - a * b) / gaps;
    buffer[SLOPE] = this.#load * roughness * roughness / (gaps * (roughness - b));
  }
}
