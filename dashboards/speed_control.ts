// A slider and a box for one rotor's speed. Both follow the stream while they are not in use.
import { create } from "./page.ts";

/** The slider reaches this many times the model's speed; the box takes any. */
const SLIDER_REACH = 2.5;
const RPM_IF_STOPPED = 3000;

export class SpeedControl {
  readonly #box: HTMLInputElement;
  readonly #slider: HTMLInputElement;
  /** The stream's last speed, and whether the user is part-way through changing it. */
  #rpm = NaN;
  #editing = false;

  /** @param modelRpm Sets the slider's range and its sense. */
  constructor(parent: HTMLElement, rotor: string, modelRpm: number, set: (rpm: number) => void) {
    const end = Math.round(SLIDER_REACH * (modelRpm || RPM_IF_STOPPED));
    this.#box = create("input", { type: "number", step: "any", ariaLabel: `${rotor} rpm` });
    this.#slider = create("input", {
      type: "range",
      min: String(Math.min(0, end)),
      max: String(Math.max(0, end)),
      step: String(Math.abs(end) > 1000 ? 10 : 1),
      ariaLabel: `${rotor} speed`,
    });
    const label = create("label", {}, rotor, this.#box, "rpm");
    parent.append(create("div", { className: "speed" }, label, this.#slider));

    this.#slider.oninput = (): void => {
      this.#editing = true;
      this.#box.value = this.#slider.value;
      set(this.#slider.valueAsNumber);
    };
    this.#slider.onchange = (): void => void (this.#editing = false);
    this.#box.oninput = (): void => void (this.#editing = true);
    this.#box.onchange = (): void => {
      if (Number.isNaN(this.#box.valueAsNumber)) return this.revert();
      this.#editing = false;
      set(this.#box.valueAsNumber);
    };
  }

  /** Takes the speed from the stream. */
  follow(rpm: number): void {
    if (rpm === this.#rpm) return;
    this.#rpm = rpm;
    if (!this.#editing) this.revert();
  }

  /** Shows the true speed, as after a refused change. */
  revert(): void {
    this.#editing = false;
    this.#box.value = this.#slider.value = String(Number(this.#rpm.toFixed(1)));
  }
}
