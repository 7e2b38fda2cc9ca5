// The waveform and the spectrum of one place.
import type uPlot from "uplot";
import { maxAbs } from "../src/numerics/vectors.ts";
import { amplitudeSpectrum, strongestFrequency } from "../src/signal/spectrum.ts";
import { byId, colour, rounded, setText } from "./page.ts";
import { axes, mountPlot } from "./plot.ts";
import type { Recent } from "./recent.ts";

const HEIGHT = 210;
const WAVEFORM_TURNS = 8;
const SPECTRUM_TURNS = 64;
const HIGHEST_ORDER = 3.5;
/** Below this the largest line is round-off, um. */
const QUIET = 1e-5;

/** The rotor that the plots follow. */
export interface Shaft {
  readonly name: string;
  /** Turns a second, in either sense; 0 if it stands still or there is none. */
  readonly hz: number;
  /** How many samples ago its angle last passed a whole turn. */
  readonly sinceTurn: number;
  /** How many samples to show for this many turns. Without rotation, a turn is 0.1 s. */
  samplesIn(turns: number): number;
}

function linePlot(
  id: string,
  xLabel: string,
  yLabel: string,
  extra: Partial<uPlot.Options>,
): uPlot {
  return mountPlot(byId(id), () => HEIGHT, {
    axes: axes(xLabel, yLabel),
    cursor: { show: false },
    legend: { live: false },
    series: [
      {},
      { label: "x", stroke: colour("marched"), width: 1.5, points: { show: false } },
      { label: "y", stroke: colour("second"), width: 1.5, points: { show: false } },
    ],
    scales: { x: { time: false } },
    ...extra,
  });
}

export class SignalPlots {
  readonly #waveform = linePlot("waveform", "time, ms", "displacement, µm", {});
  readonly #spectrum = linePlot("spectrum", "frequency, Hz", "µm, peak", {
    scales: { x: { time: false }, y: { range: (_, __, max) => [0, 1.15 * Math.max(max, QUIET)] } },
    hooks: { draw: [(plot) => this.#markOrders(plot)] },
  });
  #shaftHz = 0;

  /** The plot ends on a whole turn, so that once-per-turn motion stands still on it. */
  showWaveform(recent: Recent, station: string, shaft: Shaft): void {
    const count = shaft.samplesIn(WAVEFORM_TURNS);
    const skip = count + shaft.sinceTurn < recent.count ? shaft.sinceTurn : 0;
    const [x, y] = ["x", "y"].map((axis) =>
      recent.lastMicrometres(`${station}.${axis}`, count, skip)
    );
    this.#waveform.setData([x.map((_, n) => 1000 * n / recent.rate), x, y]);
  }

  showSpectrum(recent: Recent, station: string, shaft: Shaft): void {
    const spectra = ["x", "y"].map((axis) =>
      amplitudeSpectrum(
        recent.lastMicrometres(`${station}.${axis}`, shaft.samplesIn(SPECTRUM_TURNS)),
        recent.rate,
      )
    );
    const peaks = spectra.map(({ amplitudes }) => maxAbs(amplitudes));
    const peak = Math.max(...peaks), axis = peaks.indexOf(peak);
    const hz = strongestFrequency(spectra[axis]);
    const order = shaft.hz > 0 ? ` (${(hz / shaft.hz).toFixed(2)}X of ${shaft.name})` : "";
    const text = `Largest: ${"xy"[axis]}, ${rounded(peak)} µm peak at ${rounded(hz)} Hz${order}`;
    const { spacing, resolution } = spectra[0];
    const drifts = hz < 2 * resolution;
    setText(byId("strongest"), peak <= QUIET ? "No vibration" : drifts ? "Slow drift" : text);

    const top = Math.max(HIGHEST_ORDER * shaft.hz, peak > QUIET ? 1.5 * hz : 0, 10);
    const [x, y] = spectra.map(({ amplitudes }) => amplitudes.subarray(0, top / spacing + 2));
    this.#shaftHz = shaft.hz;
    this.#spectrum.setData([x.map((_, line) => line * spacing), x, y]);
  }

  #markOrders(plot: uPlot): void {
    const { ctx, bbox } = plot;
    const at = (order: number): number => plot.valToPos(order * this.#shaftHz, "x", true);
    if (!(at(2) - at(1) > 24 * devicePixelRatio)) return;
    ctx.save();
    ctx.fillStyle = colour("muted");
    ctx.font = `${12 * devicePixelRatio}px system-ui, sans-serif`;
    ctx.textAlign = "center";
    ctx.textBaseline = "top";
    for (const order of [1, 2, 3]) ctx.fillText(`${order}X`, at(order), bbox.top);
    ctx.restore();
  }
}
