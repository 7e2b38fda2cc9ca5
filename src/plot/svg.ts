// SVG elements and axes.
import { brief } from "../model/wording.ts";

type Attributes = Readonly<Record<string, string | number | undefined>>;

/** Users' text stays text. */
export function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`)
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ");
}

/** `content` is markup. */
export function element(name: string, attributes: Attributes, content = ""): string {
  const written = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined
      ? []
      : ` ${key}="${typeof value === "number" ? brief(value, 6) : escaped(value)}"`
  );
  return `<${name}${written.join("")}${content ? `>${content}</${name}>` : "/>"}`;
}

export function label(text: string, attributes: Attributes): string {
  return element("text", attributes, escaped(text));
}

export interface Axis {
  readonly ticks: readonly number[];
  /** From a value to a position. */
  place(value: number): number;
}

/** With about `count` ticks at 1, 2 or 5 times a power of ten. */
export function axis(
  [low, high]: readonly number[],
  [start, end]: readonly number[],
  count: number,
): Axis {
  const span = high - low || Math.abs(low) || 1, power = 10 ** Math.floor(Math.log10(span / count));
  const step = power * [1, 2, 5, 10].find((each) => each * power >= 0.8 * span / count)!;
  const first = Math.ceil(low / step - 1e-9), last = Math.floor((low + span) / step + 1e-9);
  return {
    ticks: Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step),
    place: (value) => start + (end - start) * (value - low) / span,
  };
}
