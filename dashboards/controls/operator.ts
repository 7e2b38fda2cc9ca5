// The page's commands to the server, and the boxes that give them.
import type { Client } from "../../src/live/client.ts";
import type { Feed } from "../data/feed.ts";
import { byId, create, field, setText } from "../page.ts";
import type { Unit } from "../units.ts";

/** A page that is left open must not lock a bench out, so it keeps control only this long. */
const HELD_MILLISECONDS = 1000;

export function showProblem(text: string): void {
  setText(byId("problem"), text);
}

export class Operator {
  readonly client: Client;
  readonly feed: Feed;
  readonly #refreshers: (() => void)[] = [];
  #releasing: ReturnType<typeof setTimeout> | undefined;

  constructor(client: Client, feed: Feed) {
    this.client = client;
    this.feed = feed;
  }

  /** Whether the server lets it be changed. */
  has(input: string): boolean {
    return Object.hasOwn(this.feed.scene.hello.ranges, input);
  }

  /** Shows why, if it is refused. */
  async command(work: (client: Client) => Promise<unknown>): Promise<void> {
    clearTimeout(this.#releasing);
    await work(this.client).then(() => showProblem(""), (error) => showProblem(error.message));
    clearTimeout(this.#releasing);
    // Control is lost with the connection anyway.
    this.#releasing = setTimeout(() => this.client.release().catch(() => {}), HELD_MILLISECONDS);
    this.refresh();
  }

  set(values: Record<string, number>): Promise<void> {
    return this.command(async (client) => {
      await client.set(values);
      this.feed.values = { ...this.feed.values, ...values };
    });
  }

  /** Calls it now, and whenever the inputs or the run's state may have changed. */
  follow(refresher: () => void): void {
    this.#refreshers.push(refresher);
    refresher();
  }

  refresh(): void {
    for (const refresher of this.#refreshers) refresher();
  }

  /** A box that sets these inputs to one value, and follows them while it is not being typed in. It is hidden if there are none. */
  box(
    label: string,
    { name: unit, factor }: Unit,
    inputsOf: () => string[],
    ariaLabel = label,
  ): HTMLElement {
    const box = create("input", { type: "number", step: "any", ariaLabel, placeholder: "mixed" });
    const element = field(label, box, create("span", {}, unit));
    let isEdited = false;
    box.oninput = (): void => void (isEdited = true);
    box.onblur = (): void => void (isEdited = false);
    box.onchange = async (): Promise<void> => {
      const value = box.valueAsNumber / factor;
      if (Number.isNaN(value)) {
        showProblem(`${label} is not a number. Give one${unit && `, in ${unit}`}.`);
      } else {await this.set(Object.fromEntries(
          inputsOf().filter((input) => this.has(input)).map((input) => [input, value]),
        ));}
      isEdited = false;
      this.refresh();
    };
    this.follow(() => {
      const values = new Set(
        inputsOf().filter((input) => this.has(input)).map((input) => this.feed.values[input]),
      );
      const text = values.size === 1
        ? String(Number((factor * [...values][0]).toPrecision(9)))
        : "";
      element.hidden = values.size === 0;
      if (!isEdited && box.value !== text) box.value = text;
    });
    return element;
  }
}

export function group(legend: string, ...parts: Node[]): HTMLElement {
  return create("fieldset", {}, create("legend", {}, legend), ...parts);
}

export function row(...parts: Node[]): HTMLElement {
  return create("div", { className: "row" }, ...parts);
}

export function plain(name: string): Unit {
  return { name, factor: 1 };
}
