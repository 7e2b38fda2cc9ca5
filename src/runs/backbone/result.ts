// What `backbone` finds. Every amplitude is half a peak-to-peak, in m.
import type { Extremes } from "../../numerics/extremes.ts";
import type { Backbone } from "../../reduce/backbone/curves.ts";
import type { ResponsePoint } from "../../reduce/backbone/response.ts";

export interface CurvePoint extends Extremes, Pick<ResponsePoint, "value" | "mark" | "stable"> {
  readonly amplitude: number;
  readonly trusted: boolean;
}

export interface BalancePoint extends Pick<CurvePoint, "value" | "amplitude"> {
  readonly stable: boolean | null;
}

export interface ForcedResponse {
  readonly input: string;
  readonly unit: string;
  readonly from: number;
  readonly to: number;
  readonly forcingOrder: number;
  /** Each master's frequency over the drive's. */
  readonly ratios: readonly number[];
  readonly curves: readonly (readonly CurvePoint[])[];
  /** The backbone, at the values of the input that resonate with it. */
  readonly locus: readonly { readonly value: number; readonly amplitude: number }[];
  /** The whole machine's branches by harmonic balance. */
  readonly balance: readonly (readonly BalancePoint[])[] | null;
  /** The furthest that a trusted point is from those, in shares of the range and of its amplitude. */
  readonly mismatch: number | null;
}

export interface FreeResponse extends Backbone {
  /** The whole machine's free orbits by harmonic balance. Only an undamped one has any. */
  readonly balance: readonly { readonly hz: number; readonly amplitude: number }[] | null;
  /** The furthest that a trusted point is from those, in shares of the frequency and of its amplitude. */
  readonly mismatch: number | null;
}

export interface BackboneResult extends FreeResponse {
  readonly name: string;
  readonly method: string;
  /** Each rotor's speed, for the backbone. */
  readonly rpm: readonly number[];
  /** The mode whose backbone it is, and all the masters. */
  readonly mode: number;
  readonly modes: readonly number[];
  readonly channel: string;
  /** What belongs to the method, such as its order or its oscillator. */
  readonly details: unknown;
  readonly response: ForcedResponse | null;
  readonly warnings: readonly string[];
}
