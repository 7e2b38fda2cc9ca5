// The machine's condition: unbalance, oil and faults.
import type { Fault } from "../../src/runs/faults.ts";
import { button, create, field, setChoices, setText } from "../page.ts";
import type { Unit } from "../units.ts";
import { group, type Operator, plain, row, showProblem } from "./operator.ts";

const GRAM_MILLIMETRES: Unit = { name: "g mm", factor: 1e6 };
/** Each fault's name, and what its size is if it takes one. */
const FAULTS: Record<Fault["kind"], readonly [string, string?, Unit?]> = {
  bladeLoss: ["Blade loss", "Unbalance", GRAM_MILLIMETRES],
  oilLoss: ["Oil loss"],
  rub: ["Rub", "Gap left", { name: "µm", factor: 1e6 }],
  dropOut: ["Drop-out"],
};

/** Those that have an input of this name which can be changed. */
function ownersOf({ feed }: Operator, part: string): string[] {
  return Object.keys(feed.scene.hello.ranges).filter((name) => name.endsWith(`.${part}`)).map((
    name,
  ) => name.slice(0, -part.length - 1));
}

/** Choices are told apart by their place in the list, so a name can be any text. */
function chooser(
  operator: Operator,
  ariaLabel: string,
  names: readonly string[],
): HTMLSelectElement {
  const select = create("select", { ariaLabel, onchange: () => operator.refresh() });
  setChoices(select, names.map((name, i) => [String(i), name]));
  return select;
}

function unbalanceGroup(operator: Operator): HTMLElement[] {
  const rotors = ownersOf(operator, "unbalanceScale"), probes = ownersOf(operator, "unbalance");
  const at = chooser(operator, "Place of the added unbalance", probes),
    of = (part: string) => () => [`${probes[at.selectedIndex]}.${part}`];
  return rotors.length === 0 ? [] : [group(
    "Unbalance",
    ...rotors.map((name) =>
      operator.box(name, plain("times"), () => [`${name}.unbalanceScale`], `${name} unbalance`)
    ),
    ...probes.length > 0 ? [field("Add at", at)] : [],
    operator.box("Amount", GRAM_MILLIMETRES, of("unbalance"), "Added unbalance"),
    operator.box("Angle", plain("deg"), of("unbalanceDeg"), "Angle of the added unbalance"),
  )];
}

function oilGroup(operator: Operator): HTMLElement[] {
  const films = ownersOf(operator, "viscosity"),
    which = chooser(operator, "Films", ["all films", ...films]);
  const of = (part: string) => () =>
    films.filter((_, i) => [0, i + 1].includes(which.selectedIndex)).map((name) =>
      `${name}.${part}`
    );
  return films.length === 0 ? [] : [group(
    "Oil",
    field("In", which),
    operator.box("Viscosity", { name: "cP", factor: 1e3 }, of("viscosity")),
    operator.box("Supply", { name: "bar", factor: 1e-5 }, of("supplyPressure")),
  )];
}

function faultGroup(operator: Operator): HTMLElement[] {
  const { faults, startValues } = operator.feed.scene.hello;
  if (faults.length === 0) return [];
  const names = faults.map(({ kind, target }) => `${FAULTS[kind][0]} at ${target}`),
    which = chooser(operator, "Fault", names);
  const size = create("input", {
    type: "number",
    step: "any",
    min: "0",
    ariaLabel: "Size of the fault",
  });
  const unit = create("span"),
    sizeField = field("", size, unit),
    active = create("p", { id: "faults" });
  const apply = (): void => {
    const { kind, input, size: usual } = faults[which.selectedIndex],
      [, label, measure] = FAULTS[kind];
    const value = measure && size.value !== "" ? size.valueAsNumber / measure.factor : usual;
    if (value === undefined) {
      showProblem(
        `${label} is empty. Give the blade's mass times its radius, in ${measure!.name}.`,
      );
    } else operator.set({ [input]: value });
  };
  const undo = button(
    "Undo all",
    () => operator.set(Object.fromEntries(faults.map(({ input }) => [input, startValues[input]]))),
    "Undo all faults",
  );
  which.addEventListener("change", () => size.value = "");
  operator.follow(() => {
    const { kind, size: usual } = faults[which.selectedIndex],
      [, label = "", measure] = FAULTS[kind];
    // A lost blade and an added weight are one input.
    const changed = names.filter((_, i) =>
      operator.feed.values[faults[i].input] !== startValues[faults[i].input]
    );
    [sizeField.hidden, size.placeholder] = [measure === undefined, String(usual ?? "")];
    setText(sizeField.firstChild as HTMLElement, label);
    setText(unit, measure?.name ?? "");
    setText(
      active,
      changed.length > 0
        ? `▲ ${changed.join("; ").replaceAll("Blade loss", "Added unbalance")}`
        : "",
    );
  });
  return [
    group("Faults", which, sizeField, row(button("Apply", apply, "Apply the fault"), undo), active),
  ];
}

export function conditionGroups(operator: Operator): HTMLElement[] {
  return [unbalanceGroup, oilGroup, faultGroup].flatMap((groupOf) => groupOf(operator));
}
