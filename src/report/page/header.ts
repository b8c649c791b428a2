import { plural } from "../../netlist/errors.js";
import { formatTime } from "../../netlist/time.js";
import { present, type ReportData } from "../data.js";
import { element } from "./dom.js";

/** The verdicts, each in a few words. */
export function verdicts({ run: given, timing: givenTiming, cost }: ReportData): HTMLElement {
  const [run, timing] = [present(given), present(givenTiming)];
  const chip = (text: string, isGood?: boolean): HTMLElement =>
    element("li", { class: isGood === undefined ? undefined : isGood ? "good" : "bad" }, text);
  const speed = timing?.minPeriod ? `, minimum period ${formatTime(timing.minPeriod)}` : "";
  return element(
    "ul",
    { class: "verdicts" },
    chip(plural(cost.modules[0].cells, "cell")),
    run && chip(run.summary),
    run &&
      run.compared + run.mismatches > 0 &&
      chip(plural(run.mismatches, "mismatch", "mismatches"), run.mismatches === 0),
    run && chip(plural(run.violations, "violation"), run.violations === 0),
    run && run.hazards > 0 && chip(plural(run.hazards, "hazard"), false),
    run && run.warnings.length > 0 && chip("an unknown output", false),
    timing && chip(`timing ${timing.passed ? "met" : "not met"}${speed}`, timing.passed),
  );
}
