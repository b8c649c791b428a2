import { withCommas } from "../../netlist/errors.js";
import { formatTime } from "../../netlist/time.js";
import type { TimingData } from "../data.js";
import type { App } from "./app.js";
import { button, element, note, table } from "./dom.js";
import { followPath, stopFollowing } from "./navigation.js";

/** A path's steps with their lines of source. Choosing one shows it in the schematic. */
export function stepTable(app: App, timing: TimingData, path: number, current?: number): HTMLElement {
  const { steps } = timing.paths[path];
  const rows = steps.map(({ name, type, edge, delay, time, borrow, place }, step) => [
    withCommas(delay),
    withCommas(time),
    edge === "rise" ? "↑" : "↓",
    element("button", { type: "button", class: "link" }, name),
    borrow ? `${type}, borrows ${formatTime(borrow)}` : type,
    element("span", { title: app.data.circuit.places[place] }, app.index.shortPlace(place)),
    place !== steps[step - 1]?.place &&
      element("code", { title: timing.sourceLines[place] }, timing.sourceLines[place]),
  ]);
  const made = table(["#Delay (ps)", "#Time (ps)", "", "Pin or net", "Cell", "Line", "Source"], rows);
  made.classList.add("steps");
  [...made.tBodies[0].rows].forEach((row, step) => {
    row.classList.toggle("current", step === current);
    row.addEventListener("click", () => followPath(app, path, step));
  });
  return made;
}

export function pathPanel(app: App, timing: TimingData, path: number, step: number | undefined): HTMLElement[] {
  const { title, summary, steps } = timing.paths[path];
  const stepTo = (label: string, next: number): HTMLButtonElement =>
    Object.assign(
      button(label, () => followPath(app, path, next)),
      { disabled: !(next in steps) },
    );
  return [
    element(
      "div",
      { class: "toolbar" },
      element("strong", { class: "grow", title: summary }, title),
      stepTo("Previous", (step ?? 0) - 1),
      stepTo("Next", (step ?? -1) + 1),
      button("Whole path", () => followPath(app, path)),
      button("×", () => stopFollowing(app), "Stop following the path"),
    ),
    element("div", { class: "scroll" }, note(summary), stepTable(app, timing, path, step)),
  ];
}
