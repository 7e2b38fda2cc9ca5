// The approximations that set-up chose, for the user to see.
import { nodeCount } from "../model/places.ts";
import { rangeOfReduced, UNLIMITED } from "../model/reduced.ts";
import type { Machine } from "../model/schema.ts";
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
  /** If a reduced model is marched, whose masters `modes` then counts. */
  readonly reduced?: {
    readonly states: number;
    readonly order: number;
    readonly forcingOrder: number;
    /** The input that it varies with, and the least and greatest value of that. */
    readonly input?: string;
    readonly range: readonly [number, number];
    /** The least and greatest trusted amplitude over that range, m peak; 1e30 is no limit. */
    readonly trusted: readonly [number, number];
  };
  /** The elements whose force is read from a table, and its error as a share of the force. */
  readonly tables: readonly { readonly element: string; readonly error: number }[];
}

export function reducedReport(machine: Machine): NonNullable<SetupReport["reduced"]> {
  const reduced = machine.reduced!, { masters, order, forcingOrder, input, trusted } = reduced;
  return {
    states: 2 * masters.length,
    ...{ order, forcingOrder, input, range: rangeOfReduced(reduced) },
    trusted: [Math.min(...trusted), Math.max(...trusted)],
  };
}

export function describeReduced(report: NonNullable<SetupReport["reduced"]>): string {
  const { states, order, input, range, trusted } = report;
  const span = (ends: readonly number[], digits: number): string =>
    [...new Set(ends.map((end) => brief(end, digits)))].join(" to ");
  const [scale, unit] = trusted[1] < 0.01 ? [1e6, "µm"] : [1, "m"];
  const trust = trusted[0] >= UNLIMITED
    ? "It is linear, and so has no limit of amplitude."
    : `Its trusted amplitude is ${span(trusted.map((metres) => scale * metres), 3)} ${unit} peak.`;
  return `The reduced model has ${states} states and is of order ${order}${
    input === undefined ? "" : `, for ${input} = ${span(range, 6)}`
  }. ${trust}`;
}

export function setupReport(model: ModalModel): SetupReport {
  const rotors = model.rotors.map(({ xPlane, residualCount }, i) => ({
    name: model.machine.rotors[i].name,
    modes: 2 * xPlane.count,
    residualVectors: 2 * residualCount,
    allModes: 4 * nodeCount(model.machine.rotors[i]),
  }));
  const dropped = rotors.reduce((sum, { modes, allModes }) => sum + allModes - modes, 0);
  if (model.machine.reduced) {
    const reduced = reducedReport(model.machine), allModes = model.modeCount + dropped;
    return { modes: reduced.states / 2, allModes, cutoffHz: null, rotors: [], reduced, tables: [] };
  }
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
  const { modes, allModes, cutoffHz, rotors, tables, complex, reduced } = report;
  if (reduced) return describeReduced(reduced);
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
