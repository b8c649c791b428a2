import { NetlistBuilder } from "../netlist/builder.js";
import { Cell } from "../netlist/cells.js";
import { findUndrivenNets, refuseUndeclaredLoops, undrivenError } from "../netlist/checks.js";
import { formatProblem, LatchworkError, listSome, type SourceLocation } from "../netlist/errors.js";
import { markFanIn, orderNets } from "../netlist/graph.js";
import { checkLimit } from "../netlist/limits.js";
import { LOW, type Net, UNKNOWN } from "../netlist/logic.js";
import { NameSpace } from "../netlist/names.js";
import { type ControlRole, type Netlist, NO_CELL, type Signal } from "../netlist/netlist.js";
import { suggestNames } from "../netlist/spelling.js";
import { joinTriStateDrivers } from "../netlist/tri-states.js";
import { clockPorts } from "../netlist/waveform.js";
import { findClocks, looksLikeClock } from "./find-clocks.js";
import { readLiberty } from "./liberty/read.js";
import { LibraryCells } from "./library-cells.js";

/** Options of `loadNetlist`. */
export interface ReadOptions {
  /** The top module, where the file has several that nothing instantiates. */
  readonly top?: string;
  /** The inputs that are clocks, where that is unclear. An empty list makes them all data. */
  readonly clocks?: readonly string[];
  /** Values for the parameters of a Verilog top module. */
  readonly parameters?: Readonly<Record<string, number | bigint>>;
  /** What a net that nothing drives carries. Without this it is an error, unless no output depends on it. */
  readonly undriven?: 0 | "x";
  /** Takes every combinational loop as deliberate. The default is false: a loop is an error. */
  readonly allowLoops?: boolean;
  /** Liberty files that hold the netlist's cells. Where several have a cell, the first wins. */
  readonly liberty?: string | readonly string[];
  /** An SDF file, whose delays and checks replace the library's. It needs `liberty`. */
  readonly sdf?: string;
}

/** What all readers of netlists share: the builder, the limits, and the checks at the end. */
export class Importer {
  readonly builder: NetlistBuilder = new NetlistBuilder();
  /** Positions in the builder's signals of the top module's bidirectional ports. */
  readonly inouts: number[] = [];
  readonly libraryCells: LibraryCells;
  /** The file has marked its clocks, so that if it marks none there are none to be found. */
  hasMarkedClocks: boolean = false;
  private work: number = 0;
  private implicitClockNet: Net | undefined;

  constructor(
    readonly file: string,
    readonly options: ReadOptions,
  ) {
    this.libraryCells = new LibraryCells([options.liberty ?? []].flat().map(readLiberty), this.builder);
  }

  /** Counts work, so that a small file cannot ask for an endless amount. */
  spend(steps: number, source: SourceLocation): void {
    checkLimit("work", (this.work += steps), source);
  }

  warn(problem: string, cure: string | undefined, source: SourceLocation | undefined): void {
    if (this.builder.warnings.length < 100) this.builder.warnOnce(formatProblem(problem, cure, source));
  }

  /** The clock of a format that may leave it unsaid. It becomes the first port. */
  implicitClock(): Net {
    return (this.implicitClockNet ??= this.builder.addNet());
  }

  /** ABC forgets which net clocks its latches, but leaves that input in place with nothing reading it. */
  adoptIdleClock(): void {
    const { builder, implicitClockNet } = this;
    if (implicitClockNet === undefined) return;
    const read = builder.findReadNets();
    const isClock = (port: Signal): boolean => this.options.clocks?.includes(port.name) ?? looksLikeClock(port);
    const idle = builder.signals.filter(
      (port) =>
        port.scope === 0 && port.role === "input" && port.nets.length === 1 && !read[port.nets[0]] && isClock(port),
    );
    if (idle.length !== 1) return;
    builder.connect(implicitClockNet, idle[0].nets[0]);
    this.implicitClockNet = undefined;
  }

  finish(): Netlist {
    const { builder } = this;
    this.libraryCells.finish((...warning) => this.warn(...warning));
    this.resolveInouts();
    if (this.implicitClockNet !== undefined) {
      const rivals = builder.signals.filter((signal) => signal.name.startsWith("clk"));
      const name = new NameSpace(rivals.map((signal) => signal.name)).claim("clk");
      builder.signals.unshift({
        name,
        scope: 0,
        role: "input",
        nets: [this.implicitClockNet],
        control: "clock",
        implicit: true,
      });
    }
    joinTriStateDrivers(builder);
    const netlist = this.declareLoops(this.settleUndriven(builder.finish()));
    refuseUndeclaredLoops(netlist, "If it is deliberate, add --allow-loops, or { allowLoops: true }.");
    return this.markClocks(netlist);
  }

  /** A bidirectional port is an output where the circuit drives it, and otherwise an input. */
  private resolveInouts(): void {
    if (this.inouts.length === 0) return;
    const { signals, outputs, sinks } = this.builder;
    const driven = new Set([...outputs.view(), ...sinks.view()]);
    for (const index of this.inouts) {
      const port = signals[index];
      const isDriven = port.nets.some((net) => driven.has(net));
      signals[index] = { ...port, role: isDriven ? "output" : "input", bidirectional: isDriven };
      if (isDriven)
        this.warn(
          `the inout port "${port.name}" is read as an output`,
          "To drive it from a test, use force().",
          port.source,
        );
    }
  }

  private settleUndriven(netlist: Netlist): Netlist {
    const undriven = findUndrivenNets(netlist);
    if (undriven.length === 0) return netlist;
    const roots = netlist.portSignals.flatMap((port) => port.nets);
    for (const cell of netlist.cellsWhere((kind) => kind === Cell.assertion)) roots.push(...netlist.inputsOf(cell));
    const matters = new Set(roots);
    markFanIn(netlist, roots).forEach(
      (isLive, cell) =>
        isLive && netlist.inputsOf(cell).forEach((net) => netlist.driver[net] === NO_CELL && matters.add(net)),
    );
    const serious = undriven.find((net) => matters.has(net));
    if (serious !== undefined && this.options.undriven === undefined) {
      throw undrivenError(
        netlist,
        serious,
        "Drive it, or give such nets a value with --undriven 0 or x, or { undriven: 0 }.",
      );
    }
    const builder = NetlistBuilder.copyOf(netlist);
    if (serious === undefined)
      builder.warnings.push(
        undrivenError(netlist, undriven[0], "No output depends on it, so it is taken as 0.").message,
      );
    for (const net of undriven) builder.connect(net, this.options.undriven === "x" ? UNKNOWN : LOW);
    return builder.finish();
  }

  private declareLoops(netlist: Netlist): Netlist {
    const { loopCuts } = orderNets(netlist);
    if (!this.options.allowLoops || loopCuts.size === 0) return netlist;
    const builder = NetlistBuilder.copyOf(netlist);
    const names = new NameSpace(netlist.signals.map((signal) => signal.name));
    for (const net of loopCuts) {
      const cell = netlist.driver[net];
      builder.signals.push({
        name: names.claim("loop"),
        scope: netlist.cells.scope[cell],
        role: "feedback",
        nets: [net],
        source: netlist.cells.source[cell],
      });
    }
    return builder.finish();
  }

  private markClocks(netlist: Netlist): Netlist {
    const { clocks: names } = this.options;
    if (!names && (this.hasMarkedClocks || clockPorts(netlist).length > 0)) return netlist;
    const clocks = names?.map((name) => this.clockNamed(netlist, name)) ?? findClocks(netlist);
    if (!names && clocks.length > 1) {
      const list = listSome(clocks.map(({ name }) => `"${name}"`));
      const cure = "Name the clocks with --clock NAME, or { clocks: [NAME] }; the others are then data.";
      return netlist.withSignals(
        netlist.signals,
        new LatchworkError(
          `cannot tell which input is the clock: ${list} all reach clock pins`,
          cure,
          clocks[0].source,
        ),
      );
    }
    const controlOf = (signal: Signal): ControlRole | undefined =>
      clocks.includes(signal) ? "clock" : signal.control === "clock" && !signal.implicit ? undefined : signal.control;
    return netlist.withSignals(
      netlist.signals.map((signal) =>
        controlOf(signal) === signal.control ? signal : { ...signal, control: controlOf(signal) },
      ),
    );
  }

  private clockNamed(netlist: Netlist, name: string): Signal {
    const inputs = netlist.portSignals.filter(({ role, nets }) => role === "input" && nets.length === 1);
    const port = inputs.find((each) => each.name === name);
    if (port) return port;
    const cure = suggestNames(
      name,
      inputs.map((each) => each.name),
      "one-bit inputs",
    );
    throw new LatchworkError(`${netlist.name} has no one-bit input "${name}" to be its clock`, cure, {
      file: this.file,
      line: 0,
    });
  }
}
