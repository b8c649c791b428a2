import { wrap } from "./aggregates.js";
import type { UInt } from "./bits.js";
import { caller } from "./caller.js";
import { checkName, currentModule } from "./module-build.js";
import { layoutOf, type Shape } from "./shape.js";
import { netsOf, type Value } from "./value.js";

function declareWire(name: string, shape: Shape | number, role: "wire" | "feedback"): Value {
  const module = currentModule();
  checkName(name, "a signal");
  const layout = layoutOf(shape);
  const nets = module.builder.addNets(layout.width);
  const source = caller();
  module.addSignal(name, layout, nets, role, source);
  module.addTarget({ description: `wire "${name}"`, nets, source });
  return wrap({ layout, nets, owner: module, name });
}

/** A named signal that can be read before it is assigned. It must be assigned on every path. */
export function wire<W extends number>(name: string, width: W): UInt<W>;
export function wire<V extends Value>(name: string, shape: Shape<V>): V;
export function wire(name: string, shape: Shape | number): Value {
  return declareWire(name, shape, "wire");
}

/** A wire on which a combinational loop is deliberate. A circuit with one needs the event engine. */
export function feedback<W extends number>(name: string, width: W): UInt<W>;
export function feedback<V extends Value>(name: string, shape: Shape<V>): V;
export function feedback(name: string, shape: Shape | number): Value {
  return declareWire(name, shape, "feedback");
}

/** Says that some inputs are unread on purpose, which silences the warning. */
export function unused(...values: Value[]): void {
  const { builder } = currentModule();
  for (const value of values) builder.markRead(netsOf(value, "unused()"));
}
