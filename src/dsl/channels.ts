import { Cell, CellFlag } from "../netlist/cells.js";
import { showHostValue } from "../netlist/errors.js";
import { PROTOCOLS } from "../netlist/handshakes/channels.js";
import type { HandshakeMark, Protocol } from "../netlist/netlist.js";
import { wrap } from "./aggregates.js";
import { type Bit, type UInt, unsignedOf } from "./bits.js";
import { caller, checkChoice, checkOptions, designError } from "./caller.js";
import { Port } from "./module.js";
import { currentModule, type Target } from "./module-build.js";
import { describeLayout, type Layout, layoutOf, sameLayout, type Shape } from "./shape.js";
import { strictObject } from "./strict-object.js";
import { assignValue, bitOf, like, mismatchCure, netsOf, type Value, WIRING } from "./value.js";

/** For `channel`, `channelInput` and `channelOutput`. */
export interface ChannelOptions {
  /** The default is `"fourPhase"`. */
  readonly protocol?: Protocol;
}

/** What a channel is made of, apart from its nets. */
export interface ChannelType {
  readonly protocol: Protocol;
  readonly layout: Layout | undefined;
}

export interface ChannelWire {
  readonly part: "req" | "ack" | "data";
  readonly layout: Layout;
  readonly handshake: HandshakeMark | undefined;
}

function wiresOfChannel({ protocol, layout }: ChannelType): ChannelWire[] {
  return [
    { part: "req", layout: layoutOf(1), handshake: protocol },
    { part: "ack", layout: layoutOf(1), handshake: undefined },
    ...(layout ? [{ part: "data", layout, handshake: "data" } as const] : []),
  ];
}

/** How to say that a wire of a channel has no driver, or two. */
export function channelTarget(name: string, part: ChannelWire["part"]): Pick<Target, "description" | "cures"> {
  const description = `the ${{ req: "request", ack: "acknowledge", data: "data" }[part]} of channel "${name}"`;
  const cures =
    part === "ack"
      ? {
          none: "Every channel needs one receiver: pass it to a part, assign it to an output, or drive its ack.",
          two: "A channel has one receiver. To give its tokens to several, use fork().",
        }
      : {
          none: `Every channel needs one sender: assign a channel to it, or drive its ${part}.`,
          two: "A channel has one sender. To take tokens from several, use merge(), arbiter() or join().",
        };
  return { description, cures };
}

const describeProtocol = (protocol: Protocol): string => (protocol === "twoPhase" ? "two-phase" : "four-phase");

/** A request, an acknowledge and, unless `V` is undefined, data that is valid from the one until the other. */
export class Channel<V extends Value | undefined = Value | undefined> {
  /** @internal */
  constructor(
    readonly name: string,
    readonly protocol: Protocol,
    readonly req: Bit,
    readonly ack: Bit,
    readonly data: V,
  ) {
    return strictObject(this, `channel "${name}"`, "wire");
  }

  /** Takes the tokens of `source`: its request and data come here, and this acknowledge goes back to it. */
  assign(source: Channel<V>): void {
    checkChannel(source, `"${this.name}"`, this.protocol);
    const module = currentModule();
    if (module.readOnly.has(netsOf(this.req)[0]))
      throw designError(
        `tokens come out of "${this.name}", so it cannot be assigned`,
        "The channel that takes them comes first: to.assign(from).",
      );
    if (module.isConditional(netsOf(this.req)[0]))
      throw designError(
        `when() cannot steer tokens into "${this.name}"`,
        "Use selectInput(), selectOutput() or conditional(), which keep to the handshake.",
      );
    const [wanted, found] = [this, source].map(({ data }) => data?.[WIRING].layout);
    if (wanted && found ? !sameLayout(wanted, found) : wanted !== found) {
      const carried = (layout: Layout | undefined): string => (layout ? describeLayout(layout) : "no data");
      throw designError(
        `"${this.name}" carries ${carried(wanted)}, but "${source.name}" carries ${carried(found)}`,
        wanted && found
          ? `Change the data with compute(). ${mismatchCure(wanted, found)}`
          : "Add or drop the data with compute().",
      );
    }
    this.req.assign(source.req);
    if (this.data) assignValue(this.data, source.data);
    source.ack.assign(this.ack);
  }
}

export function checkChannel(given: unknown, subject: string, protocol?: Protocol): void {
  if (!(given instanceof Channel))
    throw designError(
      `${subject} needs a channel, not ${given instanceof Object && WIRING in given ? "a signal" : showHostValue(given)}`,
      "Channels come from channelInput(), channel() and the handshake parts.",
    );
  if (protocol === undefined || given.protocol === protocol) return;
  throw designError(
    `${subject} needs a ${describeProtocol(protocol)} channel, but "${given.name}" is ${describeProtocol(given.protocol)}`,
    `Convert it with ${protocol === "twoPhase" ? "toTwoPhase" : "toFourPhase"}().`,
  );
}

export function gatherChannel(name: string, type: ChannelType, make: (wire: ChannelWire) => Value): Channel {
  const [req, ack, data] = wiresOfChannel(type).map(make);
  return new Channel(name, type.protocol, req as Bit, ack as Bit, data);
}

type ChannelArguments = [shapeOrOptions?: Shape | number | ChannelOptions, options?: ChannelOptions];

function channelType(...[first, second]: ChannelArguments): ChannelType {
  const isOptions = typeof first === "object" && first !== null && !("kind" in first);
  const options = (isOptions ? (first as ChannelOptions) : second) ?? {};
  if (isOptions && Object.values(options).some((field) => typeof field !== "string" && field !== undefined))
    throw designError("a channel takes one shape, not an object of them", "Wrap the fields in bundle().");
  checkOptions(options, ["protocol"]);
  checkChoice("protocol", options.protocol, PROTOCOLS);
  const layout = isOptions || first === undefined ? undefined : layoutOf(first as Shape | number);
  return { protocol: options.protocol ?? "fourPhase", layout };
}

/** Takes a width, a shape, or neither for tokens without data. */
export interface ChannelPortMaker<D extends "input" | "output"> {
  <W extends number>(width: W, options?: ChannelOptions): Port<D, Channel<UInt<W>>>;
  <V extends Value>(shape: Shape<V>, options?: ChannelOptions): Port<D, Channel<V>>;
  (options?: ChannelOptions): Port<D, Channel<undefined>>;
}

function portMaker<D extends "input" | "output">(direction: D): ChannelPortMaker<D> {
  return ((...given: ChannelArguments) =>
    new Port(direction, 1, { channel: channelType(...given) })) as ChannelPortMaker<D>;
}

/** A port through which tokens come in. Without a shape they carry no data. */
export const channelInput: ChannelPortMaker<"input"> = portMaker("input");
/** A port through which tokens go out. */
export const channelOutput: ChannelPortMaker<"output"> = portMaker("output");

/** A channel inside a module. Like a wire, it can be used before it is assigned. */
export function channel<W extends number>(name: string, width: W, options?: ChannelOptions): Channel<UInt<W>>;
export function channel<V extends Value>(name: string, shape: Shape<V>, options?: ChannelOptions): Channel<V>;
export function channel(name: string, options?: ChannelOptions): Channel<undefined>;
export function channel(name: string, ...given: ChannelArguments): Channel {
  const module = currentModule();
  const source = caller();
  module.claimName(name, "a channel", source);
  return gatherChannel(name, channelType(...given), ({ part, layout, handshake }) => {
    const nets = module.builder.addNets(layout.width);
    module.addSignal(`${name}_${part}`, layout, nets, "wire", source, { handshake });
    module.addTarget({ ...channelTarget(name, part), nets, source });
    return wrap({ layout, nets, owner: module, name: `${name}_${part}` });
  });
}

/** For `matchedDelay`. */
export interface MatchedDelayOptions {
  /** The percentage by which the data's gates may be slow while the request's are as much fast. The default is 30. */
  readonly margin?: number;
}

const NO_DELAY = { riseMin: 0, riseMax: 0, fallMin: 0, fallMax: 0 };

/** Delays a request until the data of the channel that it is assigned to is ready. Elaboration works out how long. */
export function matchedDelay(request: Bit, options: MatchedDelayOptions = {}): Bit {
  checkOptions(options, ["margin"]);
  const { margin = 30 } = options;
  if (typeof margin !== "number" || !(margin === 0 || (margin >= 1 && margin < 100)))
    throw designError(`the margin is a percentage: 0, or from 1 to below 100, not ${showHostValue(margin)}`);
  const module = currentModule();
  const site = { ...module.site(), flags: CellFlag.placed, details: { delay: NO_DELAY, margin } };
  return unsignedOf([module.builder.addGate(Cell.delayLine, [bitOf(request, "matchedDelay()")], site)]);
}

/** Names a signal whose gates may be disabled before they fire, because nothing heeds them meanwhile. */
export function mayGlitch<V extends Value>(name: string, value: V): V {
  const module = currentModule();
  const nets = netsOf(value, "mayGlitch()");
  const { layout } = value[WIRING];
  module.addSignal(name, layout, nets, "wire", caller(), { handshake: "mayGlitch" });
  return like(value, { layout, nets, owner: module, name });
}
