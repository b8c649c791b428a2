import { LatchworkError } from "../../netlist/errors.js";
import { type Grouping, groupByKey, IntList } from "../../netlist/int-list.js";
import { LOGIC_LETTERS, type Net } from "../../netlist/logic.js";
import type { Netlist, Signal } from "../../netlist/netlist.js";
import { refuseUnknownOptions } from "../../netlist/spelling.js";
import { type Time, toPicoseconds } from "../../netlist/time.js";
import { headerLines, identifierCode, selectSignals } from "./write-header.js";
import { LiveFile } from "./live-file.js";

export interface VcdOptions {
  readonly file: string;
  /** Hierarchical names, in which `*` stands for any text; an instance stands for all inside it. The default is all. */
  readonly signals?: readonly string[];
  /** The window of time to record. The default is the whole run. */
  readonly from?: Time;
  readonly to?: Time;
}

/** Signals on the same nets are one variable with several names. */
interface Variable {
  readonly nets: readonly Net[];
  readonly code: string;
}

const LETTER_CODES = Buffer.from(LOGIC_LETTERS);
const [VECTOR_MARK, SPACE, LINE_FEED] = Buffer.from("b \n");

/** Streams value changes to a VCD file. */
export class VcdWriter {
  readonly nets: Int32Array;
  private readonly variables: Variable[] = [];
  private readonly variablesOf: Grouping;
  /** The latest value of each net. */
  private readonly values: Uint8Array;
  private readonly isStale: Uint8Array;
  private readonly stale: IntList = new IntList();
  private readonly out: LiveFile;
  private readonly from: number;
  private readonly to: number;
  private hasValues: boolean = false;
  /** The last timestamp written, and how far the simulation has got. */
  private stamp: number = -1;
  private now: number = 0;

  /** A viewer shows nothing of a value that changes at the last timestamp, so the file then runs on for `runOut`. */
  constructor(
    netlist: Netlist,
    options: VcdOptions,
    private readonly runOut: number,
  ) {
    refuseUnknownOptions(options, ["file", "signals", "from", "to"]);
    this.from = toPicoseconds(options.from ?? 0);
    this.to = options.to === undefined ? Infinity : toPicoseconds(options.to);
    if (this.to < this.from) throw new LatchworkError("the waveform's window ends before it starts");
    const codes = this.declare(selectSignals(netlist, options.signals));
    this.nets = Int32Array.from(new Set(this.variables.flatMap((variable) => variable.nets)));
    this.variablesOf = groupByKey(netlist.netLimit, (add) =>
      this.variables.forEach(({ nets }, index) => nets.forEach((net) => add(net, index))),
    );
    this.values = new Uint8Array(netlist.netLimit).fill(0xff);
    this.isStale = new Uint8Array(this.variables.length);
    this.out = new LiveFile(options.file, () => this.closingTimestamp());
    for (const line of headerLines(netlist, codes)) this.out.text(line);
    this.out.saveSoon();
  }

  sample(time: number, changed: Int32Array, values: Uint8Array): void {
    if (time > this.from) this.enterWindow();
    this.now = time;
    if (time > this.to) return;
    const { start, items } = this.variablesOf;
    for (let index = 0; index < changed.length; index++) {
      const net = changed[index];
      if (this.values[net] === values[net]) continue;
      this.values[net] = values[net];
      for (let user = start[net]; user < start[net + 1]; user++) {
        if (this.isStale[items[user]] === 0) this.stale.push(items[user]);
        this.isStale[items[user]] = 1;
      }
    }
    this.hasValues = true;
    if (time >= this.from) this.writeChanges(time);
  }

  pause(time: number, catchUp: () => void): void {
    this.now = time;
    if (time >= this.from) this.enterWindow();
    this.out.saveSoon(catchUp);
  }

  close(time: number): void {
    this.now = time;
    if (time >= this.from) this.enterWindow();
    this.out.close();
  }

  private declare(signals: readonly Signal[]): Map<Signal, string> {
    const codesByNets = new Map<string, string>();
    return new Map(
      signals.map((signal) => {
        const key = signal.nets.join();
        if (!codesByNets.has(key)) {
          codesByNets.set(key, identifierCode(this.variables.length));
          this.variables.push({ nets: signal.nets, code: codesByNets.get(key)! });
        }
        return [signal, codesByNets.get(key)!];
      }),
    );
  }

  /** Writes the values that were there when the window opened, if nothing changed at that very time. */
  private enterWindow(): void {
    if (this.stamp < 0 && this.hasValues) this.writeChanges(this.from);
  }

  private writeChanges(time: number): void {
    const { out, stale } = this;
    if (stale.length === 0) return;
    const isFirst = this.stamp < 0;
    if (time !== this.stamp) out.text(`#${time}\n`);
    this.stamp = time;
    if (isFirst) out.text("$dumpvars\n");
    for (let index = 0; index < stale.length; index++) {
      this.isStale[stale.items[index]] = 0;
      this.writeValue(this.variables[stale.items[index]]);
    }
    stale.length = 0;
    if (isFirst) out.text("$end\n");
    out.saveIfFull();
  }

  private writeValue({ nets, code }: Variable): void {
    const { out, values } = this;
    out.reserve(nets.length + code.length + 3);
    const { buffer } = out;
    let at = out.length;
    if (nets.length > 1) buffer[at++] = VECTOR_MARK;
    for (let bit = nets.length - 1; bit >= 0; bit--) buffer[at++] = LETTER_CODES[values[nets[bit]]];
    if (nets.length > 1) buffer[at++] = SPACE;
    for (let letter = 0; letter < code.length; letter++) buffer[at++] = code.charCodeAt(letter);
    buffer[at++] = LINE_FEED;
    out.length = at;
  }

  private closingTimestamp(): string {
    const end = Math.min(this.now, this.to);
    return `#${end > this.stamp ? end : this.stamp + this.runOut}\n`;
  }
}
