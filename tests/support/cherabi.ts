// The bearing of Cherabi et al. (2016), at 1000 rpm.
export const cherabi = { type: "journal", diameter: 0.05, radialClearance: 2e-5, viscosity: 0.19 };
export const RPM = 1000, SPIN = RPM * Math.PI / 30;
export const fedAtThickest = { ...cherabi, cavitation: "reynolds", feed: "thickest" };

export const loadAt = (sommerfeld, length) =>
  0.19 * RPM / 60 * length * 0.05 * 1250 ** 2 / sommerfeld;
export const loadOf = (law, e) => Math.hypot(...law([0, -2e-5 * e, 0, 0, SPIN]).slice(0, 2));
