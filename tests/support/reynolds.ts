// A second way to a film's force: Reynolds' equation in metres and pascals, for any gap, on an
// even grid of nodes by over-relaxation. It shares no code with the solvers.

/**
 * @param gap and `closing` give h and -dh/dt at an angle.
 * @param pressures Gauge: at the two `ends`, at the arc's `edges`, and the `floor` of cavitation.
 */
export function forceOnArc(film, arc, { gap, closing, spin }, pressures = {}) {
  const { ends = [0, 0], edges, floor = 0 } = pressures, { viscosity, cavitation } = film;
  const around = 120, along = 32, radius = film.diameter / 2, ring = arc === undefined;
  const [start, span] = arc ?? [0, 2 * Math.PI], dt = span / around, dz = film.length / along;
  const still = (j) => ends[0] + (ends[1] - ends[0]) * j / along;
  const p = Array.from(
    { length: around + 1 },
    (_, i) =>
      new Float64Array(along + 1).map((_, j) =>
        edges !== undefined && i % around === 0 && j % along !== 0 ? edges : still(j)
      ),
  );
  if (ring) p[around] = p[0];
  const rows = p.map((_, i) => {
    const t = start + i * dt, [west, east] = [gap(t - dt / 2), gap(t + dt / 2)];
    const source = 12 * viscosity * (closing(t) - spin / 2 * (east - west) / dt);
    return [
      west ** 3 / (radius * dt) ** 2,
      east ** 3 / (radius * dt) ** 2,
      gap(t) ** 3 / dz ** 2,
      source,
    ];
  });
  for (let sweep = 0; sweep < 600; sweep++) {
    for (let i = ring ? 0 : 1; i < around; i++) {
      const [west, east, axial, source] = rows[i],
        here = p[i],
        before = p[i === 0 ? around - 1 : i - 1];
      for (let j = 1; j < along; j++) {
        const sum = source + west * before[j] + east * p[i + 1][j] +
          axial * (here[j - 1] + here[j + 1]);
        here[j] += 1.85 * (sum / (west + east + 2 * axial) - here[j]);
        if (cavitation === "reynolds" && here[j] < floor) here[j] = floor;
      }
    }
  }
  const force = [0, 0];
  p.forEach((line, i) =>
    line.forEach((value, j) => {
      const weight = (i % around === 0 ? 0.5 : 1) * (j % along === 0 ? 1 : 2 + 2 * (j % 2)) / 3;
      const load = (cavitation === "none" ? value : Math.max(value, floor)) * weight * radius * dt *
        dz;
      force[0] -= load * Math.cos(start + i * dt);
      force[1] -= load * Math.sin(start + i * dt);
    })
  );
  return force;
}

/** The gap and its rate of closing in a round bore of 100 um, from a motion. */
export function roundBore([x, y, vx, vy, spin]) {
  return {
    gap: (t) => 1e-4 - x * Math.cos(t) - y * Math.sin(t),
    closing: (t) => vx * Math.cos(t) + vy * Math.sin(t),
    spin,
  };
}
