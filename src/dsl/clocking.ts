import type { SourceLocation } from "../netlist/errors.js";
import type { Net } from "../netlist/logic.js";
import type { ControlRole, Signal } from "../netlist/netlist.js";
import { caller, designError } from "./caller.js";
import type { ModuleBuild } from "./module-build.js";

export type Edge = "rising" | "falling";
export type ResetKind = "sync" | "async";

/** Settings for the storage made inside it. What is left out comes from further outside. */
export interface Domain {
  readonly clock?: Net;
  /** High during reset. */
  readonly reset?: Net;
  readonly edge?: Edge;
  readonly resetKind?: ResetKind;
}

/** Finds a module's clock and reset: from `withClock`, from its own ports, or from the `clk` and `rst` that it gains. */
export class Clocking {
  domain: Domain;
  private readonly clockPorts: Net[] = [];
  private readonly resetPorts: Net[] = [];
  readonly activeLow: Set<Net> = new Set();
  private gainedClock: Signal | undefined;
  private gainedReset: Signal | undefined;
  private namesOwnClocks: boolean = false;

  constructor(private readonly module: ModuleBuild) {
    const outer = module.parent?.clocking.domain;
    this.domain = { edge: outer?.edge, resetKind: outer?.resetKind };
  }

  declarePort(net: Net, control: ControlRole): void {
    (control === "clock" ? this.clockPorts : this.resetPorts).push(net);
    if (control === "resetLow") this.activeLow.add(net);
    this.namesOwnClocks ||= control === "clock";
  }

  /** The clock, if there is one without gaining a port that nothing else needs. */
  existingClock(): Net | undefined {
    const own =
      this.domain.clock ?? this.gainedClock?.nets[0] ?? (this.clockPorts.length === 1 ? this.clockPorts[0] : undefined);
    if (own !== undefined) return own;
    if (this.namesOwnClocks) return this.clock();
    return this.module.parent?.clocking.existingClock() === undefined ? undefined : this.clock();
  }

  clock(): Net {
    if (this.domain.clock !== undefined) return this.domain.clock;
    if (this.clockPorts.length === 1) return this.clockPorts[0];
    if (this.namesOwnClocks) {
      throw designError(
        `module ${this.module.moduleName} has several clocks, and this does not say which to use`,
        "Wrap it in withClock({ clock }, () => ...).",
      );
    }
    this.gainedClock ??= this.gainPort("clk", "clock", this.module.parent?.clocking.clock());
    return this.gainedClock.nets[0];
  }

  /** High during reset, if a reset can be had. */
  optionalReset(): Net | undefined {
    if (this.domain.reset !== undefined) return this.domain.reset;
    if (this.resetPorts.length > 1) {
      throw designError(
        `module ${this.module.moduleName} has several resets, and this does not say which to use`,
        "Wrap it in withClock({ reset }, () => ...).",
      );
    }
    const port = this.resetPorts.at(0);
    if (port !== undefined) return this.activeLow.has(port) ? this.module.gates().not(port) : port;
    if (this.namesOwnClocks) return undefined;
    if (!this.gainedReset) {
      const outer = this.module.parent?.clocking.optionalReset();
      if (this.module.parent && outer === undefined) return undefined;
      this.gainedReset = this.gainPort("rst", "reset", outer);
    }
    return this.gainedReset.nets[0];
  }

  /** The reset, if there is one without gaining a port. */
  existingReset(): Net | undefined {
    return this.domain.reset !== undefined || this.gainedReset || this.resetPorts.length > 0
      ? this.optionalReset()
      : undefined;
  }

  reset(): Net {
    const reset = this.optionalReset();
    if (reset !== undefined) return reset;
    if (!this.namesOwnClocks) return this.module.parent!.clocking.reset();
    throw designError(
      `this needs a reset, but module ${this.module.moduleName} names its own clocks and no reset`,
      "Add a port such as rst: resetInput().",
    );
  }

  /** Runs `body` with some settings replaced. */
  within<T>(domain: Domain, body: () => T): T {
    const outer = this.domain;
    const given = Object.entries(domain).filter(([, setting]) => setting !== undefined);
    this.domain = { ...outer, ...Object.fromEntries(given) };
    try {
      return body();
    } finally {
      this.domain = outer;
    }
  }

  /** The ports that the module has gained. A top module with `clk` always has `rst`, so that test benches are alike. */
  finish(): Signal[] {
    if (this.gainedClock && !this.module.parent && this.resetPorts.length === 0) this.optionalReset();
    return [this.gainedClock, this.gainedReset].filter((port) => port !== undefined);
  }

  private gainPort(name: string, control: ControlRole, feed: Net | undefined): Signal {
    const { builder, scope } = this.module;
    const source: SourceLocation | undefined = builder.scopes[scope].source;
    this.module.claimName(name, "a port", caller());
    const net = builder.addNet();
    if (feed !== undefined) builder.connect(net, feed, source);
    return { name, scope, role: "input", nets: [net], control, source };
  }
}
