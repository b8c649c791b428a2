// The handshake parts that the user placed, and how tokens pass between them. Reports speak of these, not of their insides.
import { Cell } from "../../netlist/cells.js";
import type { SourceLocation } from "../../netlist/errors.js";
import { type ChannelWires, declaredChannels } from "../../netlist/handshakes/channels.js";
import type { Net } from "../../netlist/logic.js";
import { pathIn } from "../../netlist/names.js";
import { type Netlist, NO_CELL, oncePerNetlist } from "../../netlist/netlist.js";

const PART_KINDS = [
  "Arbiter",
  "Conditional",
  "ConditionalJoin",
  "Decouple",
  "Fifo",
  "Fork",
  "InitialToken",
  "Iterate",
  "Join",
  "Merge",
  "MullerStage",
  "OnceOrTwice",
  "Poll",
  "SelectInput",
  "SelectOutput",
  "SelfTimedAdder",
  "SemiDecoupledStage",
  "Sequence",
  "SharedBuses",
  "ToFourPhase",
  "ToTwoPhase",
  "Twice",
  "WaitUntil",
] as const;

/** The name of a part's module. */
export type PartKind = (typeof PART_KINDS)[number];

export interface Part {
  readonly kind: PartKind;
  readonly name: string;
  readonly scope: number;
  readonly source: SourceLocation | undefined;
  readonly inputs: readonly ChannelWires[];
  readonly outputs: readonly ChannelWires[];
}

/** One end of a link. */
export interface PartPort {
  readonly part: Part;
  readonly port: ChannelWires;
}

/** A wire as it was before any matched delays, which only pass it on. */
export function beforeDelays(netlist: Netlist, wire: Net): Net {
  const passed = new Set([wire]);
  let net = wire;
  while (netlist.driver[net] !== NO_CELL && netlist.kindOf(netlist.driver[net]) === Cell.delayLine) {
    net = netlist.inputOf(netlist.driver[net], 0);
    if (passed.has(net)) break;
    passed.add(net);
  }
  return net;
}

export class PartMap {
  readonly parts: Part[] = [];
  /** By scope, the part that it is or lies in. */
  private readonly owners: (Part | undefined)[] = [];
  private readonly senders: Map<string, PartPort> = new Map();
  private readonly receivers: Map<string, PartPort> = new Map();

  constructor(private readonly netlist: Netlist) {
    const ports = netlist.scopes.map((): ChannelWires[] => []);
    for (const channel of declaredChannels(netlist)) if (channel.direction) ports[channel.scope].push(channel);
    this.owners.push(undefined);
    for (let scope = 1; scope < ports.length; scope++)
      this.owners.push(this.owners[netlist.scopes[scope].parent] ?? this.addIfPart(scope, ports[scope]));
  }

  ownerOf(scope: number): Part | undefined {
    return this.owners[scope];
  }

  isInsidePart({ scope, direction }: ChannelWires): boolean {
    const owner = this.owners[scope];
    return owner !== undefined && (owner.scope !== scope || direction === undefined);
  }

  senderOf(channel: ChannelWires): PartPort | undefined {
    return this.senders.get(this.linkOf(channel));
  }

  receiverOf(channel: ChannelWires): PartPort | undefined {
    return this.receivers.get(this.linkOf(channel));
  }

  /** The same for all the channels between two parts, since a `compute` only delays the request. */
  linkOf({ request, acknowledge }: ChannelWires): string {
    return `${beforeDelays(this.netlist, request)} ${acknowledge}`;
  }

  private addIfPart(scope: number, ports: readonly ChannelWires[]): Part | undefined {
    const { name, moduleName, parent, source } = this.netlist.scopes[scope];
    const kind = PART_KINDS.find((each) => each === moduleName);
    // A user's module may have a part's name, but its ports are not declared by the line that places it.
    const isOurs = (port: ChannelWires): boolean =>
      /\.(in|out)\d*$/.test(port.name) && port.source?.line === source?.line && port.source?.file === source?.file;
    if (!kind || ports.length < 2 || !ports.every(isOurs)) return undefined;
    const [inputs, outputs] = ["input", "output"].map((way) => ports.filter(({ direction }) => direction === way));
    const part = { kind, name: pathIn(this.netlist.scopes, parent, name), scope, source, inputs, outputs };
    this.parts.push(part);
    // A fork with one output, or a join of one input, is only wires.
    if (ports.length === 2 && this.linkOf(ports[0]) === this.linkOf(ports[1])) return part;
    for (const port of inputs) this.receivers.set(this.linkOf(port), { part, port });
    for (const port of outputs) this.senders.set(this.linkOf(port), { part, port });
    return part;
  }
}

export const partMap = oncePerNetlist((netlist: Netlist): PartMap => new PartMap(netlist));
