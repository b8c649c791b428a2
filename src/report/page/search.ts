import { withCommas } from "../../netlist/errors.js";
import { type CircuitIndex, isWire } from "../circuit-index.js";
import type { SignalData } from "../data.js";
import { element, fill, link, note } from "./dom.js";

interface Findable {
  readonly name: string;
  readonly detail: string;
  /** It is listed only if nothing else matches. */
  readonly isMinor?: boolean;
  readonly choose: () => void;
}

const MOST_FOUND = 60;

type Found = Pick<SignalData, "nets" | "scope" | "signed" | "labels">;

/** Every signal, and every bit of one or output of a gate that has no other name. */
export function findableSignals(index: CircuitIndex, choose: (signal: Found, name: string) => void): Findable[] {
  const { signals, namedBy } = index.data;
  const wholes = signals.map((signal): Findable => {
    const name = index.pathIn(signal.scope, signal.name);
    const width = signal.nets.length > 1 ? `, ${signal.nets.length} bits` : "";
    return { name, detail: signal.role + width, choose: () => choose(signal, name) };
  });
  const bits = namedBy.flatMap((signal, net): Findable[] => {
    if (!isWire(net) || signals[signal]?.nets.length === 1) return [];
    const name = index.netsPath([net]);
    return [
      { name, detail: "net", isMinor: true, choose: () => choose({ nets: [net], scope: index.scopeOfNet(net) }, name) },
    ];
  });
  return [...wholes, ...bits];
}

/** Every word must occur, in any case, and * is any text. The shortest names come first. */
function matching(items: readonly Findable[], query: string): Findable[] {
  const words = query.toLowerCase().split(/[\s*]+/);
  const found = items.filter(({ name }) => words.every((word) => name.toLowerCase().includes(word)));
  const major = found.filter(({ isMinor }) => !isMinor);
  return (major.length > 0 ? major : found).sort((a, b) => a.name.length - b.name.length);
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
