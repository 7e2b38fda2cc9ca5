// The deflected shapes of a reduced model's rotors, for a drawing.
import { rangeOfReduced, type Reduced } from "../../model/reduced.ts";
import { Basis, INPUT, outputRows } from "./rows.ts";

/** A drawing needs the coefficients again only once the input has moved by this share of its range. */
const VISIBLE = 1e-3;

/** Returns a function from a copy of a march's `state.reduced` to the outputs that are named. */
export function shapeReader(
  reduced: Reduced,
  names: readonly string[],
): (state: Float64Array) => Float64Array {
  const rows = outputRows(reduced, names), basis = new Basis(reduced);
  const [low, high] = rangeOfReduced(reduced), input = 2 * reduced.masters.length + INPUT;
  let last = Infinity;
  return (state) => {
    const places = new Float64Array(names.length);
    if (Math.abs(state[input] - last) > VISIBLE * (high - low)) {
      rows.follow(state, input);
      last = state[input];
    }
    rows.multiply(basis.evaluate(state), places);
    return places;
  };
}
