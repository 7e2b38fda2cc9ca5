// One orbit, in its clearance, with the harmonic-balance orbit drawn over it.
import type uPlot from "uplot";
import { maxAbs, peakToPeak } from "../src/numerics/vectors.ts";
import { colour, create, rounded, setText } from "./page.ts";
import { axes, AXIS_ROOM, mountPlot } from "./plot.ts";

/** x and y, in micrometres. */
export type Path = readonly [Float64Array, Float64Array];

/** m. Each holds the origin. */
export interface Circle {
  readonly x: number;
  readonly y: number;
  readonly radius: number;
}

/** The edge of what lies inside all the circles. */
function outline(circles: readonly Circle[]): Path {
  const points = Array.from({ length: 361 }, (_, degrees) => {
    const cos = Math.cos(degrees * Math.PI / 180), sin = Math.sin(degrees * Math.PI / 180);
    const reach = Math.min(
      ...circles.map(({ x, y, radius }) =>
        x * cos + y * sin + Math.sqrt(radius ** 2 - (x * sin - y * cos) ** 2)
      ),
    );
    return [1e6 * reach * cos, 1e6 * reach * sin];
  });
  return [Float64Array.from(points, ([x]) => x), Float64Array.from(points, ([, y]) => y)];
}

const PADDING = 8;
/** The view keeps still until the orbit leaves it or fills less than this share of it. */
const LEAST_FILL = 0.5;

export class OrbitPlot {
  readonly #plot: uPlot;
  readonly #size: HTMLElement = create("span");
  readonly #clearance: Path | undefined;
  #marched: Path | undefined;
  #balanced: Path | undefined;
  /** The view's middle, and half its side. */
  #middle = [0, 0];
  #half = 1;

  constructor(parent: HTMLElement, name: string, bounds: readonly Circle[]) {
    this.#clearance = bounds.length > 0 ? outline(bounds) : undefined;
    const box = create("div", { role: "img", ariaLabel: `Orbit at ${name}` });
    const caption = create("figcaption", {}, create("b", {}, name), this.#size);
    parent.append(create("figure", {}, caption, box));
    const range = (axis: number) => (): [number, number] => [
      this.#middle[axis] - this.#half,
      this.#middle[axis] + this.#half,
    ];
    // The height makes the plotting area square, so that a circle looks like one.
    this.#plot = mountPlot(box, (width) => width - AXIS_ROOM.y + AXIS_ROOM.x, {
      padding: [PADDING, PADDING, 0, 0],
      legend: { show: false },
      cursor: { show: false },
      scales: { x: { time: false, range: range(0) }, y: { range: range(1) } },
      axes: axes("x, µm", "y, µm"),
      series: [{}, { paths: () => null, points: { show: false } }],
      hooks: { draw: [(plot) => this.#draw(plot)] },
    });
  }

  show(marched: Path, balanced: Path | undefined, zoom: boolean): void {
    this.#marched = marched;
    this.#balanced = balanced;
    if (this.#clearance === undefined || zoom) {
      this.#fit(balanced ? [marched, balanced] : [marched]);
    } else {
      // Stiff as it is, a contact lets the motion pass its clearance.
      const sides = this.#clearance.map((edge, axis) =>
        Float64Array.from([...edge, ...marched[axis]])
      );
      this.#middle = this.#clearance.map((edge) => (Math.min(...edge) + Math.max(...edge)) / 2);
      this.#half = 1.08 *
        Math.max(...sides.map((side, axis) => maxAbs(side.map((v) => v - this.#middle[axis]))));
    }
    const [x, y] = marched.map((axis) => rounded(Number(peakToPeak(axis).toFixed(5))));
    setText(this.#size, `x ${x}, y ${y} µm peak-to-peak`);
    // uPlot's own series must rise in x. An orbit does not, so this only makes it redraw.
    this.#plot.setData([[0, 1], [0, 1]]);
  }

  destroy(): void {
    this.#plot.destroy();
  }

  #fit(paths: readonly Path[]): void {
    const bounds = [0, 1].map((axis) => {
      const values = paths.flatMap((path) => [...path[axis]]);
      return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
    });
    const half = Math.max(0.1, ...bounds.map(([low, high]) => (high - low) / 2));
    const inView = bounds.every((ends, axis) =>
      ends.every((end) => Math.abs(end - this.#middle[axis]) < this.#half)
    );
    if (inView && half > LEAST_FILL * this.#half) return;
    this.#middle = bounds.map(([low, high]) => (low + high) / 2);
    this.#half = 1.35 * half;
  }

  #draw(plot: uPlot): void {
    const { ctx, bbox } = plot;
    const stroke = (path: Path, name: string, width: number, dash: number[] = []): void => {
      ctx.beginPath();
      path[0].forEach((x, n) =>
        ctx.lineTo(plot.valToPos(x, "x", true), plot.valToPos(path[1][n], "y", true))
      );
      ctx.strokeStyle = colour(name);
      ctx.lineWidth = width * devicePixelRatio;
      ctx.setLineDash(dash.map((length) => length * devicePixelRatio));
      ctx.stroke();
    };
    ctx.save();
    ctx.beginPath();
    ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
    ctx.clip();
    if (this.#clearance) stroke(this.#clearance, "clearance", 1.5);
    if (this.#marched) stroke(this.#marched, "marched", 1.5);
    if (this.#balanced) stroke(this.#balanced, "balanced", 2, [4, 5]);
    if (this.#marched) {
      // A dot marks the present position, which is all there is to see of a journal at rest.
      const [x, y] = this.#marched.map((axis, i) =>
        plot.valToPos(axis[axis.length - 1], "xy"[i], true)
      );
      ctx.beginPath();
      ctx.arc(x, y, 2 * devicePixelRatio, 0, 2 * Math.PI);
      ctx.fillStyle = colour("ink");
      ctx.fill();
    }
    ctx.restore();
  }
}
