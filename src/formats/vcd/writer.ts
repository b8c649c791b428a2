import { LatchworkError } from "../../netlist/errors.js";
import type { Netlist } from "../../netlist/netlist.js";
import { refuseUnknownOptions } from "../../netlist/spelling.js";
import { type Time, toPicoseconds } from "../../netlist/time.js";
import { headerLines, identifierCode, selectSignals } from "./write-header.js";
import { LiveFile } from "./live-file.js";
import { signalsOfTexts, TextChanges, type VcdText } from "./texts.js";
import { ValueChanges } from "./value-changes.js";

/** What a waveform records, and where. */
export interface VcdOptions {
  /** Its path, or `-` for standard output. Missing folders are made. */
  readonly file: string;
  /** Hierarchical names, in which `*` stands for any text; an instance stands for all inside it. The default is all. */
  readonly signals?: readonly string[];
  /** When to start recording. The default is the start of the run. */
  readonly from?: Time;
  /** When to stop. The default is the end of the run. */
  readonly to?: Time;
  /** Rows of text, by name, in the top scope. */
  readonly texts?: Readonly<Record<string, VcdText>>;
}

/** Streams value changes to a VCD file. */
export class VcdWriter {
  readonly nets: Int32Array;
  private readonly changes: ValueChanges;
  private readonly texts: TextChanges;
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
    refuseUnknownOptions(options, ["file", "signals", "from", "to", "texts"]);
    this.from = toPicoseconds(options.from ?? 0);
    this.to = options.to === undefined ? Infinity : toPicoseconds(options.to);
    if (this.to < this.from) throw new LatchworkError("the waveform's window ends before it starts");
    const { texts = {} } = options;
    const spoken = signalsOfTexts(netlist, texts);
    const signals = [...new Set([...selectSignals(netlist, options.signals), ...spoken])];
    const textCodes = spoken.map((_, row) => identifierCode(signals.length + row));
    this.changes = new ValueChanges(netlist.netLimit, signals);
    this.texts = new TextChanges(Object.values(texts), spoken, textCodes);
    this.nets = this.changes.nets;
    const textRows = Object.keys(texts).map((name, row) => ({ name, code: textCodes[row] }));
    const header = headerLines(netlist, this.changes.codes, textRows);
    this.out = new LiveFile(options.file, header, () => this.closingTimestamp());
    this.out.saveSoon();
  }

  sample(time: number, changed: Int32Array, values: Uint8Array): void {
    if (time > this.from) this.enterWindow();
    this.now = time;
    if (time > this.to) return;
    this.hasValues = true;
    if (this.stamp >= 0) return this.writeChanges(time, changed, values);
    this.changes.remember(changed, values);
    if (time >= this.from) this.writeFirstValues(time);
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

  /** Writes the values that were there when the window opened, if nothing changed at that very time. */
  private enterWindow(): void {
    if (this.stamp < 0 && this.hasValues) this.writeFirstValues(this.from);
  }

  private writeFirstValues(time: number): void {
    if (this.nets.length === 0) return;
    this.stamp = time;
    this.out.text(`#${time}\n$dumpvars\n`);
    this.changes.writeAll(this.out);
    this.texts.write(this.out, this.changes.values);
    this.out.text("$end\n");
    this.out.saveIfDue();
  }

  private writeChanges(time: number, changed: Int32Array, values: Uint8Array): void {
    const { out } = this;
    const before = out.length;
    if (time !== this.stamp) out.ascii(`#${time}\n`);
    const afterStamp = out.length;
    this.changes.write(out, changed, values);
    this.texts.write(out, this.changes.values);
    if (out.length === afterStamp) out.length = before;
    else this.stamp = time;
    out.saveIfDue();
  }

  private closingTimestamp(): string {
    const end = Math.min(this.now, this.to);
    return `#${end > this.stamp ? end : this.stamp + this.runOut}\n`;
  }
}
