import { labelOf } from "../gatesim/host-values.js";
import { type Field, inputLayout, outputLayout, readField, readLogic, type Rows } from "../gatesim/rows.js";
import type { Simulator } from "../gatesim/simulator.js";
import { bitsToInteger } from "../netlist/integers.js";
import { bitsToText, HIGH, type Logic } from "../netlist/logic.js";
import type { Netlist, Signal } from "../netlist/netlist.js";
import type { SimulatorOptions } from "../gatesim/options.js";
import { saveFailureWaveform } from "./failure-waveform.js";
import type { RecordedBatch, Recording } from "./recording.js";
import { replay, wrongBits } from "./replay.js";
import { simulateFromReset } from "./simulate.js";

/** The first place where the gates and the model differ. */
export interface Mismatch {
  /** Counted from 0, after the reset. On a channel it is the number of the token. */
  readonly cycle: number;
  readonly port: string;
  readonly expected: string;
  /** In binary if any bit is X or Z. */
  readonly actual: string;
  readonly seed: number;
  /** The saved waveform, if there is one. */
  readonly vcd?: string;
  /** All of the above, with the last few cycles as text. */
  readonly report: string;
}

type Difference = Pick<Mismatch, "cycle" | "port" | "expected" | "actual">;

const CYCLES_SHOWN = 8;
const MOST_PORTS_SHOWN = 16;
/** How much of a long run the saved waveform keeps, before the mismatch. */
const CYCLES_SAVED = 2000;

function showValue(port: Signal, bits: readonly Logic[]): string {
  if (bits.some((bit) => bit > HIGH)) return bits.length === 1 ? bitsToText(bits) : `0b${bitsToText(bits)}`;
  const value = bitsToInteger(bits, port.signed);
  return labelOf(port, value) ?? (bits.length > 16 && !port.signed ? `0x${value.toString(16)}` : String(value));
}

/** One cycle of a replay. */
class Moment {
  constructor(
    private readonly netlist: Netlist,
    private readonly batch: RecordedBatch,
    private readonly rows: Rows,
    private readonly row: number,
  ) {}

  get cycle(): number {
    return this.batch.first + this.row;
  }

  private get start(): number {
    return this.row * outputLayout(this.netlist).words;
  }

  input(field: Field): string {
    return showValue(
      field.port,
      readLogic(this.batch.inputs, undefined, this.row * inputLayout(this.netlist).words, field),
    );
  }

  actual(field: Field): string {
    return showValue(field.port, readLogic(this.rows.outputs, this.rows.unknownOutputs, this.start, field));
  }

  expected(field: Field): string {
    return readField(this.batch.cared, this.start, field) === 0n
      ? "-"
      : showValue(field.port, readLogic(this.batch.expected, undefined, this.start, field));
  }

  wrongFields(): Field[] {
    const { fields, words } = outputLayout(this.netlist);
    const wrong = Int32Array.from({ length: words }, (_, word) => wrongBits(this.batch, this.rows, this.start + word));
    return fields.filter((field) => readField(wrong, 0, field) !== 0n);
  }

  difference(): Difference {
    const [field] = this.wrongFields();
    return { cycle: this.cycle, port: field.port.name, expected: this.expected(field), actual: this.actual(field) };
  }

  /** Applies this cycle's inputs to a simulator that has run the cycles before it. */
  applyInputs(sim: Simulator): void {
    sim.core.change((engine) => engine.driveRow(this.rows, this.row));
  }
}

/** The first wrong output in one row of a batch that has been replayed. */
export function differenceIn(netlist: Netlist, batch: RecordedBatch, rows: Rows, row: number): Difference {
  return new Moment(netlist, batch, rows, row).difference();
}

function textWaveform(netlist: Netlist, moments: readonly Moment[], wrong: readonly Field[]): string {
  const line = (title: string, show: (moment: Moment) => string): string[] => [title, ...moments.map(show)];
  const lines = [
    line("cycle", (moment) => String(moment.cycle)),
    ...inputLayout(netlist)
      .fields.slice(0, MOST_PORTS_SHOWN)
      .map((field) => line(field.port.name, (moment) => moment.input(field))),
    ...wrong
      .slice(0, MOST_PORTS_SHOWN)
      .flatMap((field) => [
        line(`${field.port.name} (gates)`, (moment) => moment.actual(field)),
        line(`${field.port.name} (model)`, (moment) => moment.expected(field)),
      ]),
    line("", (moment) => (moment === moments.at(-1) ? "^" : "")),
  ];
  const widths = lines[0].map((_, column) => Math.max(...lines.map((cells) => cells[column].length)));
  return lines
    .map(
      (cells) =>
        `  ${cells.map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]))).join("  ")}`,
    )
    .join("\n");
}

/** Runs cycles 0 to `end - 1`, and gives the last few. */
function replayUntil(sim: Simulator, recording: Recording, end: number): Moment[] {
  const moments: Moment[] = [];
  for (const batch of recording.filter(({ first }) => first < end)) {
    const count = Math.min(batch.count, end - batch.first);
    const rows = replay(sim, batch, count);
    for (let row = Math.max(0, end - CYCLES_SHOWN - batch.first); row < count; row++)
      moments.push(new Moment(sim.netlist, batch, rows, row));
  }
  return moments;
}

/** Replays the run up to a mismatch, to show and to save what led to it. */
export function describeMismatch(
  netlist: Netlist,
  recording: Recording,
  cycle: number,
  options: SimulatorOptions,
  file: string | undefined,
): Mismatch {
  const quiet = { ...options, onViolation: (): void => undefined };
  const sim = simulateFromReset(netlist, quiet);
  const moments = replayUntil(sim, recording, cycle + 1);
  const last = moments.at(-1)!;
  const wrong = last.wrongFields();
  const [field] = wrong;
  const { port, expected, actual } = last.difference();
  const { seed = 1 } = options;
  const notes = [...recording[0].strayReads];
  if (/^(0b.*)?[xz]/.test(actual) && !field.port.labels?.[actual]) {
    const before = simulateFromReset(netlist, quiet);
    replayUntil(before, recording, cycle);
    last.applyInputs(before);
    before.advance(before.core.clocks.sampleTime(before.time) - before.time - 1);
    notes.push(before.explain(field.port));
  }
  const write = (): void => {
    const from = Math.max(0, sim.time - CYCLES_SAVED * sim.period);
    const traced = simulateFromReset(netlist, { ...quiet, vcd: { file: file!, from } });
    replayUntil(traced, recording, cycle + 1);
    traced.close();
  };
  const saved =
    file === undefined ? undefined : saveFailureWaveform(file, write, "The waveform, which ends with that cycle,");
  if (saved) notes.push(saved.note);
  const headline = `${netlist.name} differs from its model in cycle ${cycle} (seed ${seed}): "${port}" is ${actual}, but the model gives ${expected}`;
  return {
    cycle,
    port,
    expected,
    actual,
    seed,
    vcd: saved?.vcd,
    report: [headline, textWaveform(netlist, moments, wrong), ...notes].join("\n"),
  };
}
