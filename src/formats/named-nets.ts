import type { NetlistBuilder } from "../netlist/builder.js";
import type { SourceLocation } from "../netlist/errors.js";
import type { Net } from "../netlist/logic.js";
import type { Signal } from "../netlist/netlist.js";

/** One scope of a format in which every net is one bit, named by being used. */
export class NamedNets {
  private readonly nets: Map<string, { net: Net; source: SourceLocation; isRegister: boolean }> = new Map();
  private readonly ports: Map<string, Signal> = new Map();
  private readonly portNets: Set<string> = new Set();

  constructor(
    private readonly builder: NetlistBuilder,
    private readonly scope: number,
  ) {}

  net(name: string, source: SourceLocation): Net {
    let entry = this.nets.get(name);
    if (!entry) this.nets.set(name, (entry = { net: this.builder.addNet(), source, isRegister: false }));
    return entry.net;
  }

  /** The net, marked as the output of a storage cell. */
  register(name: string, source: SourceLocation): Net {
    const net = this.net(name, source);
    this.nets.get(name)!.isRegister = true;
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
    const { builder, scope } = this;
    for (const port of this.ports.values()) {
      let { name } = port;
      if (port.role === "output" && this.ports.has(`input ${name}`))
        while (this.nets.has(name) || this.portNets.has(name)) name += "_out";
      builder.signals.push({ ...port, name });
    }
    for (const [name, { net, source, isRegister }] of this.nets) {
      if (!this.portNets.has(name))
        builder.signals.push({ name, scope, role: isRegister ? "register" : "wire", nets: [net], source });
    }
  }
}
