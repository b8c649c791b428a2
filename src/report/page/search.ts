import { withCommas } from "../../netlist/errors.js";
import type { CircuitIndex } from "../circuit-index.js";
import type { SignalData } from "../data.js";
import { element, fill, link, note } from "./dom.js";

export interface Findable {
  readonly name: string;
  readonly detail: string;
  readonly choose: () => void;
}

const MOST_FOUND = 60;

export const findableSignals = (index: CircuitIndex, choose: (signal: SignalData, name: string) => void): Findable[] =>
  index.data.signals.map((signal) => {
    const name = index.pathIn(signal.scope, signal.name);
    const width = signal.nets.length > 1 ? `, ${signal.nets.length} bits` : "";
    return { name, detail: signal.role + width, choose: () => choose(signal, name) };
  });

/** Every word must occur, in any case, and * is any text. The shortest names come first. */
function matching(items: readonly Findable[], query: string): Findable[] {
  const words = query.toLowerCase().split(/[\s*]+/);
  return items
    .filter(({ name }) => words.every((word) => name.toLowerCase().includes(word)))
    .sort((a, b) => a.name.length - b.name.length);
}

/** A field with a list of matches under it. Enter takes the first, and the arrow keys move among them. */
export function searchBox(label: string, all: () => readonly Findable[]): HTMLElement {
  const list = element("div", { class: "found" });
  const field = element("input", { type: "search", placeholder: label, "aria-label": label, spellcheck: "false" });
  const box = element("div", { class: "search" }, field, list);
  let items: readonly Findable[] | undefined;
  const show = (): void => {
    const query = field.value.trim();
    const found = query === "" ? [] : matching((items ??= all()), query);
    const entries = found.slice(0, MOST_FOUND).map(({ name, detail, choose }) => {
      const entry = link(name, () => (choose(), fill(list)));
      entry.append(element("small", {}, detail));
      return entry;
    });
    const rest = found.length > MOST_FOUND && note(`and ${withCommas(found.length - MOST_FOUND)} more`);
    fill(list, entries, rest, query !== "" && found.length === 0 && note("Nothing has that name."));
  };
  field.addEventListener("input", show);
  field.addEventListener("click", show);
  box.addEventListener("keydown", (event) => {
    const stops = [field, ...list.querySelectorAll("button")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) stops[stops.indexOf(event.target as HTMLButtonElement) + step]?.focus();
    else if (event.key === "Escape") fill(list);
    else if (event.key === "Enter" && event.target === field) stops.at(1)?.click();
    else return;
    event.preventDefault();
  });
  addEventListener("pointerdown", ({ target }) => box.contains(target as Node) || fill(list));
  return box;
}
