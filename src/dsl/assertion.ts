import { Cell, CellFlag } from "../netlist/cells.js";
import { LOW } from "../netlist/logic.js";
import type { Bit } from "./bits.js";
import { checkOptions } from "./caller.js";
import { type ClockOptions, domainOf } from "./domains.js";
import { currentModule } from "./module-build.js";
import { bitOf } from "./value.js";

/**
 * Fails the simulation if `condition` is not 1 (so X fails too), subject to any enclosing `when`. It is checked at each
 * clock edge outside reset or, in a design with no clock, whenever the circuit is at rest.
 */
export function assertThat(condition: Bit, message: string = "", options: ClockOptions = {}): void {
  checkOptions(options, ["clock", "edge"]);
  const module = currentModule();
  const { clocking } = module;
  const site = module.site();
  const gates = module.gates(site.source);
  const holds = gates.or(bitOf(condition, "assertThat()"), gates.not(module.block.condition));
  const domain = clocking.within(domainOf(options), () => clocking.domain);
  // Whether the module has a clock is known only when its body has run.
  module.finishers.push(() =>
    clocking.within(domain, () => {
      const clock = clocking.existingClock();
      const reset = clock === undefined ? clocking.existingReset() : clocking.optionalReset();
      const flags = domain.edge === "falling" ? CellFlag.invertedClock : 0;
      const pins = [clock ?? LOW, gates.or(holds, reset ?? LOW)];
      module.builder.addCell(Cell.assertion, pins, [], { ...site, flags, details: { message: String(message) } });
    }),
  );
}
