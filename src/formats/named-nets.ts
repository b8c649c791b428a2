import type { NetlistBuilder } from "../netlist/builder.js";
import type { SourceLocation } from "../netlist/errors.js";
import type { Net } from "../netlist/logic.js";
import type { Signal } from "../netlist/netlist.js";

/** One scope of a format in which every net is one bit, named by being used. */
export class NamedNets {
  /** Each name's place in `wires`, where a port's nets stand too until the end. */
  private readonly places: Map<string, number> = new Map();
  private readonly wires: Signal[] = [];
  private readonly ports: Map<string, Signal> = new Map();
  private readonly portNets: Set<string> = new Set();

  constructor(
    private readonly builder: NetlistBuilder,
    private readonly scope: number,
  ) {}

  net(name: string, source: SourceLocation): Net {
    const place = this.places.get(name);
    if (place !== undefined) return this.wires[place].nets[0];
    const net = this.builder.addNet();
    this.places.set(name, this.wires.push({ name, scope: this.scope, role: "wire", nets: [net], source }) - 1);
    return net;
  }

  /** The net, marked as the output of a storage cell. */
  register(name: string, source: SourceLocation): Net {
    const net = this.net(name, source);
    const place = this.places.get(name)!;
    this.wires[place] = { name, scope: this.scope, role: "register", nets: [net], source: this.wires[place].source };
    return net;
  }

  /** A port listed twice counts once. `bits` names its nets, if it is not a single one of its own name. */
  addPort(
    role: "input" | "output",
    name: string,
    source: SourceLocation,
    extras: Partial<Signal> = {},
    bits: readonly string[] = [name],
  ): void {
    const key = `${role} ${name}`;
    if (!this.ports.has(key))
      this.ports.set(key, {
        name,
        role,
        scope: this.scope,
        nets: bits.map((bit) => this.net(bit, source)),
        source,
        ...extras,
      });
    for (const bit of [name, ...bits]) this.portNets.add(bit);
  }

  /** Declares the ports and wires. An input that is also listed as an output is called `name_out` there. */
  finish(): void {
    const { builder, wires } = this;
    for (const port of this.ports.values()) {
      let { name } = port;
      if (port.role === "output" && this.ports.has(`input ${name}`))
        while (this.places.has(name) || this.portNets.has(name)) name += "_out";
      builder.signals.push({ ...port, name });
    }
    const isPort = new Uint8Array(wires.length);
    for (const name of this.portNets) if (this.places.has(name)) isPort[this.places.get(name)!] = 1;
    for (let place = 0; place < wires.length; place++) if (isPort[place] === 0) builder.signals.push(wires[place]);
  }
}
