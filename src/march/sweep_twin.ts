// The kernel in plain TypeScript, one row at a time. It exists to test the WebAssembly kernel.
import type { Accumulate, Kernel, Sweep } from "./sweep.ts";
import { CHUNK, COEFFICIENT_ROWS, KIND_COUNT } from "./sweep_table.ts";

export const twinKernel: Kernel = (bytes) => {
  const memory = new ArrayBuffer(8 * Math.ceil(bytes / 8));
  const whole = new Uint32Array(memory);
  const real = new Float64Array(memory);

  const sweep: Sweep = (planAt, numbersAt, modesAt, forcesAt, outputsAt, _lanesAt, advance) => {
    let plan = planAt / 4, numbers = numbersAt / 8, modes = modesAt / 8;
    const forces = forcesAt / 8, outputs = outputsAt / 8;
    const chunkCount = whole[plan++];
    const [moveCount, firstPosition, end] = [0, 1, 2].map(() => whole[plan++] / 8);
    real.fill(0, outputs, outputs + moveCount).fill(0, outputs + firstPosition, outputs + end);

    for (let chunk = 0; chunk < chunkCount; chunk++) {
      const [probes, linear, gyro, nonlinear, ports] = whole.slice(plan, plan += KIND_COUNT)
        .map((bytes) => bytes / 4);
      for (let mode = 0; mode < CHUNK; mode++) {
        const omega2 = real[numbers + mode];
        const impulse = real[numbers + CHUNK + mode];
        const held = real[numbers + 2 * CHUNK + mode];
        const decay = real[numbers + 3 * CHUNK + mode];
        const shapes = numbers + COEFFICIENT_ROWS * CHUNK + mode;
        let q = real[modes + mode], v = real[modes + CHUNK + mode];

        if (advance) {
          let net = -omega2 * q;
          for (let i = 0; i < ports; i++) {
            net += real[shapes + i * CHUNK] * real[forces + whole[plan + i] / 8];
          }
          real[modes + mode] = q += impulse * v + held * net;
          real[modes + CHUNK + mode] = v = decay * v + impulse * net;
        }

        const freeMove = impulse * v - held * omega2 * q;
        for (let i = 0; i < nonlinear; i++) {
          const shape = real[shapes + i * CHUNK], output = outputs + whole[plan + i] / 8;
          if (i < linear) real[output + moveCount] += shape * q;
          if (i >= probes) real[output] += shape * (i < gyro ? freeMove : q + freeMove);
        }
      }
      plan += ports;
      numbers += (COEFFICIENT_ROWS + ports) * CHUNK;
      modes += 2 * CHUNK;
    }
  };

  const accumulate: Accumulate = (planAt, numbersAt, xAt, yAt) => {
    let plan = planAt / 4, numbers = numbersAt / 8, y = yAt / 8;
    for (let chunk = whole[plan++]; chunk > 0; chunk--, y += CHUNK) {
      for (let column = whole[plan++]; column > 0; column--) {
        const factor = real[xAt / 8 + whole[plan++]];
        for (let row = 0; row < CHUNK; row++) real[y + row] += real[numbers++] * factor;
      }
    }
  };
  return { memory, sweep, accumulate };
};
