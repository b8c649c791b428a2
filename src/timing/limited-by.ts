import { nodeOf } from "../netlist/arcs/graph.js";
import { listSome } from "../netlist/errors.js";
import type { Analysis } from "./analysis.js";
import type { Limits } from "./limits.js";
import { describePath } from "./paths.js";
import { pulseMargin } from "./pulses.js";
import type { TimingReport } from "./report-types.js";
import { marginOf } from "./requirements.js";
import { TOLERANCE } from "./schedule.js";
import { Verdicts } from "./verdicts.js";

/** What fails first as the clock gets faster than `minPeriod`. */
export function findLimit(
  analysis: Analysis,
  limits: Limits,
  minPeriod: number,
  skew: number,
): Pick<TimingReport, "limitedBy" | "criticalPath"> {
  const { borrowing, graph, pulses, rules } = analysis;
  const [just, tooFast] = [minPeriod, minPeriod - 1].map((period) => analysis.schedule({ period, skew }));
  const verdicts = new Verdicts(analysis, limits, tooFast);
  const loop = borrowing.slowLoop;
  const failing = [...analysis.requirements, ...borrowing.requirements].filter(
    (each) => marginOf(each, tooFast) < -TOLERANCE && verdicts.trendOf(each.pair) === (each.isSetup ? 1 : -1),
  );
  const cause = loop?.at(-1)!.cause ?? failing.sort((a, b) => marginOf(a, tooFast) - marginOf(b, tooFast)).at(0);
  if (cause) {
    const names = loop && listSome(loop.map(({ data }) => graph.elementName(graph.pinAt(nodeOf(data))!.element!)));
    borrowing.solve(just, true);
    const criticalPath = Number.isFinite(marginOf(cause, just)) ? describePath(analysis, cause, just) : null;
    const path = `the path from ${criticalPath?.from ?? "a latch"} to ${cause.endpoint.name}`;
    return { limitedBy: names ? `the loop through the latches ${names}` : path, criticalPath };
  }
  const pulse = pulses.find((each) => pulseMargin(each, tooFast) < -TOLERANCE && verdicts.trendOf(each.pair) > 0);
  const rule = rules.find(
    (each) => analysis.ruleMargin(each, tooFast) < -TOLERANCE && analysis.ruleMargin(each, just) >= -TOLERANCE,
  );
  const limitedBy = pulse
    ? `the pulse width at ${graph.nameOf(nodeOf(pulse.check.leading))}`
    : (rule?.asks ?? "the clock's own pulse width");
  return { limitedBy, criticalPath: null };
}
