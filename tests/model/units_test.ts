import assert from "node:assert/strict";
import { parseQuantity } from "../../src/model/units.ts";
import { assertMentions, assertRelative } from "../support/assert.ts";

Deno.test("parseQuantity() converts metric, US and typographic units", () => {
  const cases = {
    length: {
      "50 mm": 0.05,
      "2 mil": 50.8e-6,
      "7um": 7e-6,
      "7 µm": 7e-6,
      "7 μm": 7e-6,
      " +1.5E1 in ": 0.381,
      ".5\u00a0ft": 0.1524,
    },
    viscosity: {
      "32 cP": 0.032,
      "0.1 Pa*s": 0.1,
      "18 mPa·s": 0.018,
      "18 mPa.s": 0.018,
      "2 µreyn": 0.01378951,
      "3 N s/m²": 3,
    },
    unbalance: { "5000 g*mm": 0.005, "5000 g-mm": 0.005, "1 oz in": 7.200779e-4, "2 kg m": 2 },
    stiffness: {
      "1 lbf/in": 175.1268,
      "20 N/um": 2e7,
      "−3 MN/m": -3e6,
      "4 N m^-1": 4,
      "4 N·m⁻¹": 4,
    },
    damping: { "2 kN*s/m": 2000, "5 Ns/mm": 5000, "1 lbf-s/in": 175.1268, "3 kg/s": 3 },
    density: { "7.85 g/cm3": 7850, "1 lb/in^3": 27679.9, "7850 kg/m³": 7850 },
    inertia: { "1 lb*in**2": 2.926397e-4, "1 lbf*in*s^2": 0.1129848 },
    modulus: { "1 psi": 6894.757, "210000 N/mm^2": 2.1e11 },
    rpm: { "25 Hz": 1500, "100 rad/s": 954.9297, "-3 krpm": -3000, "10 rev/s": 600 },
    hz: { "3000 cpm": 50, "10 kHz": 1e4 },
    degrees: { "1 rad": 57.29578, "30°": 30 },
  };
  for (const [kind, values] of Object.entries(cases)) {
    // The expected values are written to six or seven digits.
    for (const [text, value] of Object.entries(values)) {
      assertRelative(parseQuantity(text, kind).value, value, 1e-6, text);
    }
  }
  assert.equal(parseQuantity("100 um", "length").value, 1e-4);
});

Deno.test("parseQuantity() refuses what it would have to guess", () => {
  const cases = [
    ["50 kg", "length", "measures a mass, not a length"],
    ["32 cSt", "viscosity", "specific gravity"],
    ["1e5 lb/in", "stiffness", "lbf"],
    ["1 g", "acceleration", "a mass"],
    ["211 Gpa", "modulus", 'Did you mean "GPa"'],
    ["0,1 mm", "length", "decimal point"],
    ["1 500 rpm", "rpm", "decimal point"],
    ["0.05", "length", "needs a unit"],
    ["mm", "length", "start with a number"],
    ["5 mm)", "length", "cannot read"],
    ["1e999 m", "length", "too large"],
  ];
  for (const [text, kind, why] of cases) assertMentions(parseQuantity(text, kind).problem, why);
});
