// Each rotor's speed and ramp, and run-ups and coast-downs.
import { type Shaft } from "../data/places.ts";
import { rpmOf } from "../data/scene.ts";
import { clearSweeps, nominalRpm } from "../data/tracker.ts";
import { button, create, field } from "../page.ts";
import { rounded } from "../units.ts";
import { group, type Operator, plain, row, showProblem } from "./operator.ts";

/** The slider reaches this many times the model's speed; the box takes any that the server does. */
const SLIDER_REACH = 2.5;
/** Until they are changed: a sweep's ends, as multiples of the model's speed, and its time, s. */
const LOW = 0.2, HIGH = 2, SECONDS = 30;

/** That of its set speed, or at rest the model's. */
function senseOf({ feed }: Operator, { speed, modelRpm }: Shaft): number {
  return Math.sign(feed.values[speed] || modelRpm || 1);
}

/** The least and the greatest speed that the server takes in its present sense, without a sign. */
function reachOf(operator: Operator, shaft: Shaft): [number, number] {
  const { low, high } = operator.feed.scene.hello.ranges[shaft.speed];
  return senseOf(operator, shaft) > 0 ? [Math.max(0, low), high] : [Math.max(0, -high), -low];
}

/** It goes faster to the right, in either sense of rotation. */
function sliderFor(operator: Operator, shaft: Shaft): HTMLElement {
  const sense = (): number => senseOf(operator, shaft);
  const slider = create("input", { type: "range", ariaLabel: `${shaft.name} speed` });
  let isHeld = false;
  slider.oninput = (): void => {
    isHeld = true;
    operator.set({ [shaft.speed]: sense() * slider.valueAsNumber });
  };
  slider.onchange = (): void => void (isHeld = false);
  operator.follow(() => {
    if (isHeld) return;
    const [least, most] = reachOf(operator, shaft), start = Math.ceil(least);
    const end = Math.floor(Math.min(most, SLIDER_REACH * nominalRpm(shaft)));
    const step = end - start > 1000 ? "10" : "1";
    const scale = { min: String(start), max: String(end), step };
    if (slider.min !== scale.min || slider.max !== scale.max) Object.assign(slider, scale);
    slider.valueAsNumber = sense() * operator.feed.values[shaft.speed];
  });
  return slider;
}

function controlsOf(operator: Operator, shaft: Shaft): HTMLElement[] {
  const { name, speed, toRpm } = shaft,
    box = (label: string, unit: string, part: string): HTMLElement =>
      operator.box(
        label,
        plain(unit),
        () => [`${name}.${part}`],
        `${name} ${part === "rampLimit" ? "ramp" : part}`,
      );
  if (toRpm !== 1) {
    return [
      operator.box(name, plain("Hz"), () => [speed], `${name} Hz`),
      box("Force", "times", "scale"),
    ];
  }
  if (operator.has(`${name}.torque`)) return [box(`${name} torque`, "N m", "torque")];
  if (!operator.has(speed)) return [];
  return [
    box(name, "rpm", "rpm"),
    sliderFor(operator, shaft),
    box("Ramp limit", "rpm/s", "rampLimit"),
  ];
}

/** The first rotor takes the figures given, and the others keep the model's ratios to it. */
function sweepGroup(operator: Operator, rotors: readonly Shaft[]): HTMLElement {
  const lead = rotors.find(({ modelRpm }) => modelRpm !== 0) ?? rotors[0],
    nominal = nominalRpm(lead);
  const [least, most] = reachOf(operator, lead);
  const [slow, fast] = [LOW, HIGH].map((share) =>
    Math.max(least, Math.min(most, Number(rounded(share * nominal))))
  );
  const figures = {
    Low: [slow, "rpm"],
    High: [fast, "rpm"],
    Rate: [rounded((fast - slow) / SECONDS), "rpm/s"],
  } as const;
  const fields = Object.entries(figures).map(([label, [value, unit]]) =>
    field(
      label,
      create("input", {
        type: "number",
        step: "any",
        min: "0",
        ariaLabel: `Sweep ${label.toLowerCase()}`,
        value: String(value),
      }),
      create("span", {}, unit),
    )
  );
  const goTo = (end: number) => (): void => {
    const [low, high, rate] = fields.map((each) => each.querySelector("input")!.valueAsNumber),
      rpm = [low, high][end];
    if (!(low >= 0 && high > low && rate > 0)) {
      return showProblem(
        "A sweep needs a low speed of 0 or more, a higher high one, and a rate above 0.",
      );
    }
    const now = Math.abs(rpmOf(operator.feed.scene, lead));
    if (end === 0 ? now <= low : now >= high) {
      return showProblem(
        `The speed is ${rounded(now, 6)} rpm already. Give a ${
          end === 0 ? "lower low" : "higher high"
        } speed.`,
      );
    }
    operator.set(Object.fromEntries(rotors.flatMap((rotor) => {
      const ratio = senseOf(operator, rotor) *
        (rotor === lead ? 1 : Math.abs(rotor.modelRpm) / nominal);
      return ratio === 0
        ? []
        : [[rotor.speed, ratio * rpm], [`${rotor.name}.rampLimit`, Math.abs(ratio) * rate]];
    })));
  };
  const clear = button("Clear", () => clearSweeps(operator.feed.scene), "Clear the sweep");
  return group(
    operator.feed.scene.shafts.length > 1 ? `Sweep of ${lead.name}` : "Sweep",
    ...fields,
    row(button("Run up", goTo(1)), button("Coast down", goTo(0)), clear),
  );
}

export function speedGroups(operator: Operator): HTMLElement[] {
  const { shafts } = operator.feed.scene;
  const set = shafts.filter(({ speed, toRpm }) => toRpm === 1 && operator.has(speed));
  const controls = shafts.flatMap((shaft) => controlsOf(operator, shaft));
  return [
    ...controls.some(({ hidden }) => !hidden) ? [group("Speed", ...controls)] : [],
    ...set.length > 0 ? [sweepGroup(operator, set)] : [],
  ];
}
