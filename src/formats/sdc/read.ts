import type { TimingGraph } from "../../netlist/arcs/graph.js";
import type { Constraints } from "../../netlist/constraints.js";
import { defineClockCommands } from "./clocks.js";
import { defineExceptionCommands } from "./exceptions.js";
import { defineQueries } from "./queries.js";
import { Session } from "./session.js";
import { defineSurroundingCommands } from "./surroundings.js";

/** These guide synthesis and layout, and change no slack. */
const WITHOUT_EFFECT =
  `set_max_transition set_max_fanout set_max_capacitance set_min_capacitance set_max_area set_fanout_load
  set_max_dynamic_power set_max_leakage_power set_dont_touch set_dont_touch_network set_dont_use group_path`.split(
    /\s+/,
  );

/** Synopsys Design Constraints. A command that could change a slack, and is not supported, is an error. */
export function readSdc(file: string, graph: TimingGraph): Constraints {
  const session = new Session(file, graph);
  for (const define of [defineQueries, defineClockCommands, defineExceptionCommands, defineSurroundingCommands])
    define(session);
  const seen = new Set<string>();
  for (const name of WITHOUT_EFFECT) {
    session.tcl.define(name, 0, () => {
      if (!seen.has(name)) session.warn(`${name} is not checked, and changes no slack`);
      seen.add(name);
    });
  }
  session.tcl.runFile(file);
  return session.constraints;
}
