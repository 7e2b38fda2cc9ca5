// The cycle in which a check counts time, and the speed that it gives orders of.
import { brief } from "../../model/wording.ts";
import { type ModalModel, slowestMode } from "../../structure/modal_model.ts";
import { forcedMotion } from "../balance/motion.ts";
import type { OperatingPoint } from "../operating_point.ts";

/** The clock of a machine with no drive and no natural frequency, rad/s. */
const LAST_RESORT_CLOCK = 20 * Math.PI;

export interface Clock {
  /** Of the drive whose turns are counted, or else of the machine's own slowest mode, rad/s. */
  readonly frequency: number;
  /** What orders are over: a shaft's speed if one turns, or else a load's, rad/s. */
  readonly reference: number | undefined;
  readonly isRotor: boolean;
}

/** The drive whose turns are counted, if any turns. */
export function clockDrive(model: ModalModel, point: OperatingPoint): number | undefined {
  const { fundamentals: [first], driveOrders } = forcedMotion(model, point);
  return [...point.spin.keys()].find((d) =>
    first === undefined ? point.spin[d] !== 0 : Math.abs(driveOrders[d]?.[0] ?? 0) === 1
  );
}

export function clockOf(model: ModalModel, point: OperatingPoint): Clock {
  const drive = clockDrive(model, point), { length } = model.rotors;
  if (drive !== undefined) {
    const frequency = Math.abs(point.spin[drive]), isRotor = drive < length;
    const shaft = isRotor ? undefined : point.spin.subarray(0, length).find(Boolean);
    return { frequency, reference: Math.abs(shaft ?? frequency), isRotor };
  }
  const slowest = slowestMode(model);
  const frequency = Number.isFinite(slowest) ? slowest : LAST_RESORT_CLOCK;
  return { frequency, reference: undefined, isRotor: false };
}

export function nameFrequency(frequency: number, clock: Clock): string {
  return clock.reference
    ? `${
      brief(frequency / clock.reference, Math.abs(frequency / clock.reference - 1) < 0.02 ? 5 : 3)
    }X`
    : `${brief(frequency / (2 * Math.PI), 3)} Hz`;
}
