import { signalsWithPins } from "../netlist/library/instances.js";
import { CONSTANT_NETS, type Net } from "../netlist/logic.js";
import { isPort, type Netlist, NO_CELL, type Signal } from "../netlist/netlist.js";

/** One scope as a module of its own. */
export interface ScopeContents {
  readonly cells: number[];
  readonly children: number[];
  readonly ports: Signal[];
  readonly internals: Signal[];
}

/** The scope in which a net is driven; the top one for its inputs. */
export function homeScope(netlist: Netlist, net: Net): number {
  return netlist.driver[net] === NO_CELL ? 0 : netlist.cells.scope[netlist.driver[net]];
}

/** The child of `scope` that is or holds `inner`, if there is one. */
export function childTowards(netlist: Netlist, scope: number, inner: number): number | undefined {
  while (inner > scope && netlist.scopes[inner].parent !== scope) inner = netlist.scopes[inner].parent;
  return inner > scope ? inner : undefined;
}

/** Splits a flat netlist back into modules. A net that a pass has left crossing a boundary without a port gains one. */
export function splitByScope(netlist: Netlist): ScopeContents[] {
  const contents: ScopeContents[] = netlist.scopes.map(() => ({ cells: [], children: [], ports: [], internals: [] }));
  netlist.scopes.forEach(({ parent }, scope) => parent >= 0 && contents[parent].children.push(scope));
  for (let cell = 0; cell < netlist.cellCount; cell++) contents[netlist.cells.scope[cell]].cells.push(cell);
  for (const signal of signalsWithPins(netlist))
    (isPort(signal) ? contents[signal.scope].ports : contents[signal.scope].internals).push(signal);
  if (contents.length === 1) return contents;

  const portNets = (role: string): Set<Net>[] =>
    contents.map(({ ports }) => new Set(ports.flatMap((port) => (port.role === role ? port.nets : []))));
  const crossing = { input: portNets("input"), output: portNets("output") };
  const cross = (scope: number, role: "input" | "output", net: Net): void => {
    if (crossing[role][scope].has(net)) return;
    crossing[role][scope].add(net);
    contents[scope].ports.push({ name: `${role}$${contents[scope].ports.length}`, scope, role, nets: [net] });
  };
  const route = (net: Net, user: number): void => {
    const home = homeScope(netlist, net);
    for (let scope = user; net >= CONSTANT_NETS && scope !== home;) {
      const child = childTowards(netlist, scope, home);
      cross(child ?? scope, child === undefined ? "input" : "output", net);
      scope = child ?? netlist.scopes[scope].parent;
    }
  };
  for (let cell = 0; cell < netlist.cellCount; cell++)
    for (const net of netlist.inputsOf(cell)) route(net, netlist.cells.scope[cell]);
  for (const { scope, role, nets } of signalsWithPins(netlist)) {
    for (const net of nets) route(net, role === "input" && scope > 0 ? netlist.scopes[scope].parent : scope);
  }
  return contents;
}
