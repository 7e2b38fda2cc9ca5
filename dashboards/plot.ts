// What the plots have in common: their look, and following the width of their box.
import uPlot from "uplot";
import { colour } from "./page.ts";

/** The room that an axis with its label takes, in CSS pixels. */
export const AXIS_ROOM = { x: 46, y: 72 };
const LABEL_ROOM = 16;

/** uPlot's own rounds to three decimals, which shows a small vibration as a row of zeros. */
function tickLabel(tick: number): string {
  const value = Number(tick.toPrecision(7)), size = Math.abs(value);
  const long = size >= 1e5 || (size > 0 && size < 1e-3);
  return long ? value.toExponential().replace("+", "") : String(value);
}

export function axes(xLabel: string, yLabel: string): uPlot.Axis[] {
  const axis = (label: string, room: number, space: number): uPlot.Axis => ({
    label,
    size: room - LABEL_ROOM,
    labelSize: LABEL_ROOM,
    labelFont: "12px system-ui, sans-serif",
    font: "12px system-ui, sans-serif",
    space,
    stroke: colour("muted"),
    grid: { stroke: colour("rule"), width: 0.5 },
    ticks: { stroke: colour("rule"), width: 1, size: 4 },
    values: (_, ticks) => ticks.map(tickLabel),
  });
  return [axis(xLabel, AXIS_ROOM.x, 50), axis(yLabel, AXIS_ROOM.y, 26)];
}

export function mountPlot(
  box: HTMLElement,
  heightFor: (width: number) => number,
  options: Omit<uPlot.Options, "width" | "height">,
): uPlot {
  const size = (): { width: number; height: number } => {
    const width = Math.max(160, box.clientWidth);
    return { width, height: heightFor(width) };
  };
  const plot = new uPlot({ pxAlign: 0, ...options, ...size() }, undefined, box);
  const observer = new ResizeObserver(() => plot.setSize(size()));
  observer.observe(box);
  (plot.hooks.destroy ??= []).push(() => observer.disconnect());
  return plot;
}
