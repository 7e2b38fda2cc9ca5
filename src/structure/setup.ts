// The approximations that set-up chose, for the user to see.
import { nodeCount } from "../model/places.ts";
import { brief, counted, percent, quote } from "../model/wording.ts";
import type { ModalModel } from "./modal_model.ts";

/**
 * What a simulation marches in place of the whole model. Modes are counted in both planes.
 *
 * @example
 * ```ts
 * const { modes, allModes } = createSimulation(machine, { cutoffHz: 2000 }).setup;
 * ```
 */
export interface SetupReport {
  /** The modes marched, residual vectors included, and those of the whole model. */
  readonly modes: number;
  readonly allModes: number;
  /** Null if no rotor has lost a mode. */
  readonly cutoffHz: number | null;
  readonly rotors: readonly {
    readonly name: string;
    readonly modes: number;
    readonly residualVectors: number;
    readonly allModes: number;
  }[];
  /**
   * If those modes are reduced again: to how many complex ones, a real root being half; and the
   * largest error of a displacement and of a force in the first cycles, over the largest peak-to-peak.
   */
  readonly complex?: {
    readonly modes: number;
    readonly error: number;
    readonly forceError: number;
  };
  /** The elements whose force is read from a table, and its error as a share of the force. */
  readonly tables: readonly { readonly element: string; readonly error: number }[];
}

export function setupReport(model: ModalModel): SetupReport {
  const rotors = model.rotors.map(({ xPlane, residualCount }, i) => ({
    name: model.machine.rotors[i].name,
    modes: 2 * xPlane.count,
    residualVectors: 2 * residualCount,
    allModes: 4 * nodeCount(model.machine.rotors[i]),
  }));
  const dropped = rotors.reduce((sum, { modes, allModes }) => sum + allModes - modes, 0);
  return {
    modes: model.modeCount,
    allModes: model.modeCount + dropped,
    cutoffHz: dropped > 0 ? model.cutoffHz : null,
    rotors,
    tables: model.elements.flatMap(({ name, law }) =>
      law.tableError === undefined ? [] : [{ element: name, error: law.tableError }]
    ),
  };
}

export function describeSetup(report: SetupReport): string {
  const { modes, allModes, cutoffHz, rotors, tables, complex } = report;
  const residual = rotors.reduce((sum, rotor) => sum + rotor.residualVectors, 0);
  const real = cutoffHz === null
    ? `All ${modes} modes are kept.`
    : `${modes} of ${allModes} modes are kept: above ${brief(cutoffHz, 6)} Hz, ${residual} ` +
      "residual vectors stand for the rotors' own.";
  const basis = complex
    ? `${real} They are marched as ${counted(complex.modes, "complex mode")}, to ${
      percent(complex.error)
    }.`
    : real;
  if (tables.length === 0) return basis;
  const names = tables.map(({ element }) => quote(element)).join(", ");
  const worst = Math.max(...tables.map(({ error }) => error));
  return `${basis} A table gives the film of ${names}, to ${percent(worst)}.`;
}
