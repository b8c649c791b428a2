import { showHostValue, type SourceLocation } from "../netlist/errors.js";
import type { ClockWaveform, ControlRole } from "../netlist/netlist.js";
import { checkWaveform } from "../netlist/waveform.js";
import type { Bit, UInt } from "./bits.js";
import { atCaller, caller, checkOptions, designError } from "./caller.js";
import type { Channel, ChannelType } from "./channels.js";
import { checkName } from "./module-build.js";
import { type Layout, layoutOf, type Shape } from "./shape.js";
import type { Value } from "./value.js";

/** `control` is a clock or a reset: an input that the simulator drives itself. */
export type Direction = "input" | "output" | "control";

interface PortExtras {
  readonly control?: ControlRole;
  readonly waveform?: ClockWaveform;
  readonly channel?: ChannelType;
}

declare const carries: unique symbol;

/** The declaration of a port, from `input`, `output` or their kin. */
export class Port<D extends Direction = Direction, V extends Value | Channel = Value | Channel> {
  declare readonly [carries]: V;
  readonly direction: D;
  /** @internal */ readonly layout: Layout;
  /** @internal */ readonly control: ControlRole | undefined;
  /** @internal */ readonly waveform: ClockWaveform | undefined;
  /** @internal */ readonly channel: ChannelType | undefined;

  /** @internal */ readonly source: SourceLocation | undefined = caller();

  /** @internal */
  constructor(direction: D, shape: Shape | number, { control, waveform, channel }: PortExtras = {}) {
    this.channel = channel;
    this.waveform = waveform;
    this.direction = direction;
    this.layout = layoutOf(shape);
    this.control = control;
  }
}

/** A module's ports by name, in order. */
export type Ports = Readonly<Record<string, Port>>;

/** A module's ports as signals. */
export type Io<P extends Ports> = { readonly [K in keyof P]: P[K][typeof carries] };

/** An input port of a width or a shape. */
export function input<W extends number>(width: W): Port<"input", UInt<W>>;
export function input<V extends Value>(shape: Shape<V>): Port<"input", V>;
export function input(shape: Shape | number): Port<"input"> {
  return new Port("input", shape);
}

/** An output port of a width or a shape. It must be assigned on every path. */
export function output<W extends number>(width: W): Port<"output", UInt<W>>;
export function output<V extends Value>(shape: Shape<V>): Port<"output", V>;
export function output(shape: Shape | number): Port<"output"> {
  return new Port("output", shape);
}

/** A clock port. A module that declares one gains no `clk` or `rst`. At the top, `waveform` says how it runs. */
export function clockInput(waveform?: ClockWaveform): Port<"control", Bit> {
  return new Port("control", 1, {
    control: "clock",
    waveform: waveform === undefined ? undefined : atCaller(() => checkWaveform("this clock", waveform)),
  });
}

/** A reset port, in place of the `rst` that the module would gain. */
export function resetInput(options: { readonly activeLow?: boolean } = {}): Port<"control", Bit> {
  checkOptions(options, ["activeLow"]);
  return new Port("control", 1, { control: options.activeLow ? "resetLow" : "reset" });
}

/** A circuit's description. Its body runs once for each instance, when the design is elaborated. */
export class Module<P extends Ports = Ports> {
  readonly name: string;
  readonly ports: P;
  /** @internal */ readonly body: (io: never) => unknown;
  /** @internal */ readonly source: SourceLocation | undefined = caller();

  /** @internal */
  constructor(name: string, ports: P, body: (io: never) => unknown) {
    this.name = name;
    this.ports = ports;
    this.body = body;
  }
}

/** Defines a module. For parameters, wrap the call in a function. */
export function defineModule<P extends Ports>(name: string, ports: P, body: (io: Io<P>) => void): Module<P> {
  checkName(name, "a module");
  if (typeof ports !== "object" || typeof body !== "function") {
    throw designError(
      `module ${name} needs ports and a body`,
      'Write defineModule("Name", { a: input(1) }, (io) => { ... }).',
    );
  }
  for (const [portName, port] of Object.entries(ports)) {
    checkName(portName, "a port");
    if (!(port instanceof Port)) {
      throw designError(
        `port "${portName}" of ${name} is ${showHostValue(port)}`,
        "Declare it with input(width) or output(width).",
      );
    }
  }
  return new Module(name, ports, body);
}

/** A module's type from the values or channels of its ports, as in `ModuleOf<{ enable: Bit }, { count: UInt }>`. Leave out clocks and resets. */
export type ModuleOf<
  Inputs extends Record<string, Value | Channel>,
  Outputs extends Record<string, Value | Channel>,
> = Module<
  { [Name in keyof Inputs]: Port<"input", Inputs[Name]> } & { [Name in keyof Outputs]: Port<"output", Outputs[Name]> }
>;
