// Machines that several tests share, and ways to run them.
import { defineModel, loadModel } from "../../mod.ts";

export const twoDisk = await loadModel("fixtures/two-disk.toml");
export const demo = await loadModel("fixtures/demo.toml");

/** A checked copy of a machine, after `edit` has changed its data. */
export function edited(machine, edit) {
  const data = structuredClone(machine);
  edit(data);
  return defineModel(data);
}

/** The two-disk rotor on two like linear bearings. */
export function onLinearBearings(coefficients, edit = () => {}) {
  return edited(twoDisk, (data) => {
    data.elements = data.elements.map(({ name, at }) => ({
      name,
      at,
      type: "linear",
      ...coefficients,
    }));
    edit(data);
  });
}

/** A 1 kg mass with the same mode in x and y, and a probe "mass" on it. */
export function oscillator(hz, dampingRatio, elements = []) {
  const modes = [[1, 0], [0, 1]].map((point) => ({ hz, dampingRatio, shape: { point } }));
  return defineModel({
    structures: [{ name: "body", modes }],
    elements: elements.map((element) => ({ at: "body:point", ...element })),
    probes: [{ name: "mass", at: "body:point" }],
  });
}

/** Every kind of connection at once: two rotors, a casing, an inter-shaft journal, a damper. */
export const everything = await loadModel("tests/data/model-v1.toml");

/** Each named channel at step 0 and after each of `count` strides. */
export function record(simulation, names, count, stride = 1) {
  const series = Object.fromEntries(names.map((name) => [name, [simulation.read(name)]]));
  for (let i = 0; i < count; i++) {
    simulation.step(stride);
    for (const name of names) series[name].push(simulation.read(name));
  }
  return series;
}

/** The columns of a CSV of numbers, by name. */
export function csvColumns(text) {
  const [header, ...rows] = text.trim().split("\n").map((line) => line.split(","));
  return Object.fromEntries(header.map((name, i) => [name, rows.map((row) => Number(row[i]))]));
}
