import type { CellSite, NetlistBuilder } from "../netlist/builder.js";
import {
  formatLocation,
  formatProblem,
  LatchworkError,
  showHostValue,
  type SourceLocation,
} from "../netlist/errors.js";
import { Gates } from "../netlist/gates.js";
import { HIGH, type Net } from "../netlist/logic.js";
import type { Signal, SignalRole } from "../netlist/netlist.js";
import { caller, designError } from "./caller.js";
import { Clocking } from "./clocking.js";
import { type Layout, leavesOf } from "./shape.js";
import { Block, lowerBlock, PARTLY_ASSIGNED, UNASSIGNED } from "./statements.js";

/** Nets that `assign` may drive. */
export interface Target {
  /** Such as `wire "sum"`. */
  readonly description: string;
  readonly nets: readonly Net[];
  readonly source?: SourceLocation;
  /** What to do if nothing drives it, or two things do. */
  readonly cures?: { readonly none: string; readonly two: string };
  /** Whether it keeps its value where nothing assigns it, as a register does. */
  readonly holds?: boolean;
  /** Warns if an assignment from here is likely to be a mistake. */
  readonly checkAssignment?: () => void;
  /** What drives a one-bit target that nothing assigns. */
  readonly fallback?: () => Net;
  /** Makes the hardware once every assignment is known. Without it the nets are plain wires. */
  readonly build?: (values: readonly Net[]) => void;
}

let current: ModuleBuild | undefined;

export function currentModule(): ModuleBuild {
  if (current) return current;
  throw designError(
    "hardware can be made only while a module's body is running",
    "Move this inside defineModule(), and keep the body synchronous.",
  );
}

export function checkName(name: string, noun: string): void {
  if (typeof name === "string" && /^[^.\p{Cc}]+$/u.test(name)) return;
  throw designError(
    `${showHostValue(name)} cannot name ${noun}`,
    typeof name === "string"
      ? "A name is text without dots, which separate levels, or control characters."
      : 'The first argument is its name, as in register("count", 8).',
  );
}

/** One instance of a module while its body runs. */
export class ModuleBuild {
  readonly clocking: Clocking;
  readonly depth: number;
  /** Work that has to wait until the body has run, such as a memory whose ports are still being added. */
  readonly finishers: (() => void)[] = [];
  /** Why some nets cannot be assigned, for the error. */
  readonly readOnly: Map<Net, string> = new Map();
  block: Block = new Block(() => HIGH);

  private readonly outermost: Block = this.block;
  private readonly signals: Signal[] = [];
  private readonly declaredAt: Map<string, SourceLocation | undefined> = new Map();
  private readonly targets: Map<Net, { target: Target; block: Block }> = new Map();
  private readonly inverses: Map<Net, Net> = new Map();

  constructor(
    readonly builder: NetlistBuilder,
    readonly scope: number,
    readonly moduleName: string,
    readonly parent?: ModuleBuild,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
    this.clocking = new Clocking(this);
  }

  site(source: SourceLocation | undefined = caller()): CellSite {
    return { scope: this.scope, source };
  }

  gates(source: SourceLocation | undefined = caller()): Gates {
    return new Gates(this.builder, { scope: this.scope, source }, this.inverses);
  }

  warn(problem: string, cure: string, source: SourceLocation | undefined): void {
    this.builder.warnOnce(formatProblem(problem, cure, source));
  }

  /** Signals, instances and memories share one set of names. */
  claimName(name: string, noun: string, source: SourceLocation | undefined): void {
    // A port's name was checked when its module was defined, or comes from a netlist, where dots are allowed.
    if (noun !== "a port") checkName(name, noun);
    if (this.declaredAt.has(name)) {
      throw new LatchworkError(
        `module ${this.moduleName} already has something named "${name}", from ${formatLocation(this.declaredAt.get(name))}`,
        "Give each its own name; in a loop, add the index to it.",
        source,
      );
    }
    this.declaredAt.set(name, source);
  }

  addSignal(
    name: string,
    layout: Layout,
    nets: readonly Net[],
    role: SignalRole,
    source: SourceLocation | undefined = caller(),
    { control, waveform, handshake }: Pick<Signal, "control" | "waveform" | "handshake"> = {},
  ): void {
    const leaves = leavesOf(layout, name);
    const noun = role === "input" || role === "output" ? "a port" : "a signal";
    if (leaves[0].key !== name) this.claimName(name, noun, source);
    for (const { key, layout: leaf, offset } of leaves) {
      this.claimName(key, noun, source);
      const labels = leaf.kind === "enum" ? leaf.codes : undefined;
      const leafNets = nets.slice(offset, offset + leaf.width);
      this.signals.push({
        name: key,
        scope: this.scope,
        role,
        nets: leafNets,
        signed: leaf.kind === "signed",
        labels,
        control,
        ...(waveform && { waveform }),
        ...(handshake && { handshake }),
        source,
      });
    }
  }

  addTarget(target: Target): void {
    const entry = { target, block: this.block };
    for (const net of target.nets) this.targets.set(net, entry);
  }

  /** Whether an assignment to this net from here would apply on only some paths. */
  isConditional(net: Net): boolean {
    const entry = this.targets.get(net);
    return entry !== undefined && !isInside(entry.block, this.block);
  }

  assign(targets: readonly Net[], values: readonly Net[], subject: string): void {
    const source = caller();
    let checked: Target | undefined;
    for (const net of targets) {
      const target = this.targets.get(net)?.target;
      if (!target) {
        throw designError(
          `${subject} cannot be assigned: it is ${this.readOnly.get(net) ?? "computed from other signals"}`,
          "Only wires, registers, latches, outputs and an instance's inputs can. For an array indexed by a signal, use assignAt().",
        );
      }
      if (target !== checked) (checked = target).checkAssignment?.();
      if (this.block.assignedAt.has(net)) {
        throw designError(
          `${describeBit(target, net)} has two drivers: this one would always override that at ${formatLocation(this.block.assignedAt.get(net))}`,
          target.cures?.two ??
            "Remove one, or put the default first and the other inside when(). Tri-state drivers meet in cell.bus().",
        );
      }
      this.block.assignedAt.set(net, source);
    }
    this.block.statements.push({ targets, values });
  }

  /** Runs `body` with its statements going into `block`. */
  within(block: Block, body: () => void): void {
    this.runIn(block, body);
    block.assignedAt.forEach((source, net) => this.block.assignedAt.set(net, source));
  }

  /** Runs `body` as if no `when` stood round it. */
  unconditionally(body: () => void): void {
    this.runIn(this.outermost, body);
  }

  /** Runs the module's body, then builds what it described. */
  run(body: () => void): void {
    const outer = current;
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- the language's functions find their module here
    current = this;
    try {
      body();
      this.driveTargets();
      for (const finish of this.finishers) finish();
      const gainedPorts = this.clocking.finish();
      for (const signal of [...gainedPorts, ...this.signals]) this.builder.signals.push(signal);
    } finally {
      current = outer;
    }
  }

  private runIn(block: Block, body: () => void): void {
    const before = this.block;
    this.block = block;
    try {
      body();
    } finally {
      this.block = before;
    }
  }

  private driveTargets(): void {
    const values = lowerBlock(this.block, (net) => (this.targets.get(net)!.target.holds ? net : UNASSIGNED), {
      gatesAt: (source) => this.gates(source),
      wordOf: (net) => this.targets.get(net)!,
      isLocalTo: (net, block) => {
        const entry = this.targets.get(net)!;
        return !entry.target.holds && isInside(entry.block, block);
      },
    });
    for (const { target } of new Set(this.targets.values())) {
      const driven = target.nets.map(
        (net) => values.get(net) ?? (target.holds ? net : (target.fallback?.() ?? UNASSIGNED)),
      );
      if (driven.some((value) => value < 0)) throw unassignedError(target, driven);
      if (target.holds && !target.nets.some((net) => values.has(net))) {
        this.warn(
          `${target.description} is never assigned`,
          "Give it a next value with .assign(), or use constant().",
          target.source,
        );
      }
      if (target.build) target.build(driven);
      else target.nets.forEach((net, bit) => this.builder.connect(net, driven[bit], this.block.assignedAt.get(net)));
    }
  }
}

function isInside(inner: Block | undefined, outer: Block): boolean {
  while (inner && inner !== outer) inner = inner.parent;
  return inner === outer;
}

function describeBit(target: Target, net: Net): string {
  return target.nets.length === 1 ? target.description : `bit ${target.nets.indexOf(net)} of ${target.description}`;
}

function unassignedError(target: Target, driven: readonly Net[]): LatchworkError {
  const bit = driven.findIndex((value) => value < 0);
  const subject = driven.every((value) => value === driven[bit])
    ? target.description
    : describeBit(target, target.nets[bit]);
  return driven[bit] === PARTLY_ASSIGNED
    ? new LatchworkError(
        `${subject} is not assigned on every path`,
        "Assign a default before the when(), or add .otherwise(). To hold a value, use register() or latch().",
        target.source,
      )
    : new LatchworkError(`nothing drives ${subject}`, target.cures?.none ?? "Drive it with .assign().", target.source);
}
