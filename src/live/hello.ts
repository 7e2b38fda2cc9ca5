// What a client is told first.
import { moduleOf } from "../elements/registry.ts";
import { isInstantFilm } from "../model/films.ts";
import { channelsOf } from "../model/channels.ts";
import { inputsOf, namedInputs } from "../model/inputs.ts";
import { sectionOf } from "../model/rotor_section.ts";
import { faultsOf } from "../runs/faults.ts";
import type { SetupReport } from "../structure/setup.ts";
import type { Desk } from "./desk.ts";
import { inputRanges } from "./input_ranges.ts";
import type { Hello } from "./protocol.ts";
import { TIMING_CHANNELS } from "./ring.ts";

export function helloOf(
  { march, state, alarms, events, run, startValues, canRecord }: Desk,
  setup: SetupReport,
  viewOnly: boolean,
): Hello {
  const { ring, setup: { machine, settings } } = march, ranges = inputRanges(machine, settings);
  return {
    type: "hello",
    rate: settings.rate,
    mode: march.pacing.mode,
    channels: channelsOf(machine),
    inputs: inputsOf(machine),
    ranges,
    timingChannels: TIMING_CHANNELS,
    name: machine.name,
    step: ring.newest,
    values: namedInputs(machine, ring.inputs),
    startValues: namedInputs(machine, startValues),
    run,
    canRecord,
    ...state,
    viewOnly,
    replay: march.isReplay,
    rotors: machine.rotors.map((rotor) => ({
      name: rotor.name,
      rpm: rotor.rpm,
      section: sectionOf(rotor, machine.materials),
    })),
    elements: machine.elements.map((def) => ({
      name: def.name,
      type: def.type,
      at: def.at,
      against: def.against,
      length: isInstantFilm(def) ? def.length : undefined,
      radialClearance: "radialClearance" in def ? def.radialClearance : undefined,
      walls: moduleOf(def).walls?.(def).map(({ x, y, radius }) => ({ x, y, radius })),
    })),
    probes: machine.probes,
    alarms,
    limits: machine.alarms ?? [],
    events,
    faults: faultsOf(machine).filter(({ input }) => Object.hasOwn(ranges, input)),
    sensors: machine.sensors ?? [],
    setup,
  };
}
