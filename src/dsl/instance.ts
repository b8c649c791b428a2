import { showHostValue, type SourceLocation } from "../netlist/errors.js";
import { LIMITS } from "../netlist/limits.js";
import type { Net } from "../netlist/logic.js";
import type { ControlRole } from "../netlist/netlist.js";
import { suggestNames } from "../netlist/spelling.js";
import { wrap } from "./aggregates.js";
import { caller, designError } from "./caller.js";
import { Channel, channelTarget, type ChannelWire, gatherChannel } from "./channels.js";
import { type Io, Module, type Port, type Ports } from "./module.js";
import { checkName, currentModule, ModuleBuild } from "./module-build.js";
import type { Layout } from "./shape.js";
import { strictObject } from "./strict-object.js";
import { assignValue, type Source, type Value } from "./value.js";

/** The inputs of an instance. Any that are left out must be assigned later. */
export type Connections<P extends Ports> = {
  readonly [K in keyof P as P[K]["direction"] extends "output" ? never : K]?: Source<Io<P>[K]>;
};

export function checkModule(module: unknown, subject: string): void {
  if (module instanceof Module) return;
  throw designError(
    `${subject} needs a module, not ${showHostValue(module)}`,
    typeof module === "function"
      ? "Call it with its parameters first, as in Counter(8)."
      : typeof (module as { circuit?: unknown } | null)?.circuit === "function"
        ? "For a design's module, call its circuit()."
        : "Make one with defineModule().",
  );
}

/** One-bit inputs called `clk` and `rst` are taken for what they say. */
function controlOf(name: string, port: Port): ControlRole | undefined {
  if (port.direction !== "input" || port.layout.width !== 1 || port.channel) return port.control;
  return name === "clk" ? "clock" : name === "rst" ? "reset" : undefined;
}

/** Some of a port's nets, under one name. A channel has two or three of these, and they do not all go the same way. */
interface PortWire {
  readonly name: string;
  readonly layout: Layout;
  readonly isOutput: boolean;
  readonly channelWire?: ChannelWire;
}

/** A port as the language has it, from a value for each of its wires. */
function gatherPort(name: string, port: Port, make: (wire: PortWire) => Value): Value | Channel {
  const isOutput = port.direction === "output";
  if (!port.channel) return make({ name, layout: port.layout, isOutput });
  return gatherChannel(name, port.channel, (channelWire) =>
    make({
      name: `${name}_${channelWire.part}`,
      layout: channelWire.layout,
      isOutput: isOutput !== (channelWire.part === "ack"),
      channelWire,
    }),
  );
}

/** Runs a module's body in `build`, and gives the nets of its ports. */
export function buildModule(module: Module, build: ModuleBuild): Map<string, readonly Net[]> {
  const portNets = new Map<string, readonly Net[]>();
  build.run(() => {
    const io: Record<string, Value | Channel> = {};
    for (const [portName, port] of Object.entries(module.ports)) {
      const { source, waveform } = port;
      if (port.channel) build.claimName(portName, "a port", source);
      io[portName] = gatherPort(portName, port, ({ name, layout, isOutput, channelWire }) => {
        const nets = build.builder.addNets(layout.width);
        const control = controlOf(name, port);
        const handshake = channelWire?.handshake;
        build.addSignal(name, layout, nets, isOutput ? "output" : "input", source, { control, waveform, handshake });
        const description = `output "${name}" of ${module.name}`;
        if (isOutput)
          build.addTarget({ description, ...(channelWire && channelTarget(portName, channelWire.part)), nets, source });
        else for (const net of nets) build.readOnly.set(net, "an input of this module");
        if (control) build.clocking.declarePort(nets[0], control);
        portNets.set(name, nets);
        return wrap({ layout, nets, owner: build, name });
      });
    }
    if (module.body(strictObject(io, `module ${module.name}`, "port") as never) instanceof Promise) {
      throw designError(
        `the body of module ${module.name} is async`,
        "Do the waiting before defineModule(), and keep the body synchronous.",
      );
    }
  });
  return portNets;
}

function startChild(
  parent: ModuleBuild,
  name: string,
  moduleName: string,
  source: SourceLocation | undefined,
): ModuleBuild {
  if (parent.depth >= LIMITS.hierarchy.most) {
    throw designError(
      `modules are nested more than ${LIMITS.hierarchy.most} deep at ${moduleName}`,
      "A module that instantiates itself needs a case that stops.",
    );
  }
  parent.claimName(name, "an instance", source);
  const scope = parent.builder.addScope({ name, moduleName, parent: parent.scope, source });
  return new ModuleBuild(parent.builder, scope, moduleName, parent);
}

/** A module's only clock, or only reset, follows its parent's unless it is connected. */
function inheritedControl(parent: ModuleBuild, module: Module, portName: string): (() => Net) | undefined {
  const control = controlOf(portName, module.ports[portName]);
  if (!control) return undefined;
  const roles = Object.entries(module.ports).map(([name, port]) => controlOf(name, port));
  if (roles.filter((role) => role && (role === "clock") === (control === "clock")).length > 1) return undefined;
  const { clocking } = parent;
  const { domain } = clocking;
  return () =>
    clocking.within(domain, () => {
      if (control === "clock") return clocking.clock();
      return control === "reset" ? clocking.reset() : parent.gates().not(clocking.reset());
    });
}

/** Places a module inside the current one, and gives its ports. */
export function instance<P extends Ports>(
  name: string,
  module: Module<P>,
  connections: NoInfer<Connections<P>> = {},
): Io<P> {
  checkName(name, "an instance");
  checkModule(module, `instance "${name}"`);
  const parent = currentModule();
  const source = caller();
  const portNets = buildModule(module, startChild(parent, name, module.name, source));

  const handle: Record<string, Value | Channel> = {};
  for (const [portName, port] of Object.entries(module.ports)) {
    const path = `${name}.${portName}`;
    handle[portName] = gatherPort(path, port, ({ name: wireName, layout, isOutput, channelWire }) => {
      const nets = portNets.get(wireName.slice(name.length + 1))!;
      if (isOutput) for (const net of nets) parent.readOnly.set(net, `an output of instance "${name}"`);
      else
        parent.addTarget({
          description: `input "${portName}" of instance "${name}"`,
          ...(channelWire && channelTarget(path, channelWire.part)),
          nets,
          source,
          fallback: inheritedControl(parent, module, portName),
        });
      return wrap({ layout, nets, owner: parent, name: wireName });
    });
  }
  for (const [portName, value] of Object.entries(connections)) {
    if (!Object.hasOwn(handle, portName)) {
      throw designError(
        `module ${module.name} has no port "${portName}"`,
        suggestNames(portName, Object.keys(handle), "ports"),
      );
    }
    if (module.ports[portName].direction === "output") {
      throw designError(
        `"${portName}" is an output of ${module.name}`,
        `Read it from the result: instance(...).${portName}.`,
      );
    }
    const target = handle[portName];
    if (target instanceof Channel) target.assign(value as Channel);
    else assignValue(target, value);
  }
  return strictObject(handle, `instance "${name}" of ${module.name}`, "port") as Io<P>;
}
