import { siteOf } from "../netlist/builder.js";
import { plural } from "../netlist/errors.js";
import { CONSTANT_NETS, type Net } from "../netlist/logic.js";
import { isPort, Netlist, type Signal, withNetsOf } from "../netlist/netlist.js";
import { suggestNames } from "../netlist/spelling.js";
import { type UInt, unsignedOf } from "./bits.js";
import { designError } from "./caller.js";
import { type Direction, Module, Port, type Ports } from "./module.js";
import { currentModule } from "./module-build.js";
import { signed, unsigned } from "./shape.js";
import { netsOf, type Value } from "./value.js";

function portFor({ role, nets, control, waveform, signed: isSigned }: Signal): Port {
  return new Port(control ? "control" : (role as Direction), (isSigned ? signed : unsigned)(nets.length), {
    control,
    waveform,
  });
}

/** All the netlist's ports in its own order, with the shapes that the user has declared for them. */
function checkedPorts(netlist: Netlist, declared: Ports): Ports {
  const names = netlist.portSignals.map(({ name }) => name);
  const stranger = Object.keys(declared).find((name) => !names.includes(name));
  if (stranger !== undefined)
    throw designError(`${netlist.name} has no port "${stranger}"`, suggestNames(stranger, names, "ports"));
  const entries = netlist.portSignals.map((signal): [string, Port] => {
    const port = Object.hasOwn(declared, signal.name) ? declared[signal.name] : portFor(signal);
    if (
      port instanceof Port &&
      (port.direction === "output") === (signal.role === "output") &&
      port.layout.width === signal.nets.length
    )
      return [signal.name, port];
    throw designError(
      `"${signal.name}" of ${netlist.name} is an ${signal.role} of ${plural(signal.nets.length, "bit")}`,
      `Declare it as ${signal.role}(${signal.nets.length}).`,
    );
  });
  return Object.fromEntries(entries);
}

/** Copies a netlist into the module that is being built. */
function inline(netlist: Netlist, io: Readonly<Record<string, Value>>): void {
  const module = currentModule();
  const { builder } = module;
  const fresh = builder.addNets(netlist.netLimit);
  const copyOf = (net: Net): Net => (net < CONSTANT_NETS ? net : fresh[net]);
  const scopes = [module.scope];
  for (const scope of netlist.scopes.slice(1))
    scopes.push(builder.addScope({ ...scope, parent: scopes[scope.parent], pins: scope.pins?.map(copyOf) }));
  for (const signal of netlist.signals) {
    const nets = signal.nets.map(copyOf);
    // The warning of unread inputs is for mistakes in TypeScript, so these count as read.
    if (signal.role === "input") builder.markRead(nets);
    if (signal.scope > 0 || !isPort(signal)) builder.signals.push({ ...signal, scope: scopes[signal.scope], nets });
    else if (signal.role === "input") netsOf(io[signal.name]).forEach((net, bit) => builder.connect(nets[bit], net));
    else unsignedOf(netsOf(io[signal.name])).assign(unsignedOf(nets));
  }
  for (let cell = 0; cell < netlist.cellCount; cell++) {
    const site = siteOf(netlist, cell);
    builder.addCell(netlist.kindOf(cell), netlist.inputsOf(cell).map(copyOf), netlist.outputsOf(cell).map(copyOf), {
      ...site,
      scope: scopes[site.scope],
    });
  }
  for (const operator of netlist.operators)
    builder.operators.push({ ...withNetsOf(operator, copyOf), scope: scopes[operator.scope] });
  for (const warning of netlist.warnings) builder.warnOnce(warning);
}

/**
 * A netlist as a module that can be instantiated. Declaring its `ports` checks them against the netlist and gives them
 * types. Its clock follows its parent's unless it is connected.
 */
export function fromNetlist(netlist: Netlist): Module<Record<string, Port<Direction, UInt>>>;
export function fromNetlist<P extends Ports>(netlist: Netlist, ports: P): Module<P>;
export function fromNetlist(netlist: Netlist, ports: Ports = {}): Module {
  if (!(netlist instanceof Netlist))
    throw designError("fromNetlist() needs a netlist", "Read one with loadNetlist(file).");
  return new Module(netlist.name, checkedPorts(netlist, ports), (io: Readonly<Record<string, Value>>) =>
    inline(netlist, io),
  );
}
