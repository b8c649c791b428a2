import { formatExtension } from "../formats/read-file.js";
import { formatCell } from "../formats/vectors/cell-value.js";
import type { Vectors } from "../formats/vectors/vectors.js";
import { batchSize, inputLayout, makeRows, outputLayout, readLogic, type Rows } from "../gatesim/rows.js";
import type { Simulator } from "../gatesim/simulator.js";
import { formatProblem, LatchworkError, type SourceLocation } from "../netlist/errors.js";
import { HIGH, UNKNOWN } from "../netlist/logic.js";
import type { Netlist } from "../netlist/netlist.js";
import { refuseUnknownOptions } from "../netlist/spelling.js";
import { type Circuit, netlistOf, type SimulateOptions, simulateFromReset } from "./simulate.js";

/** An output that differs from what the vectors expect. */
export interface VectorMismatch {
  readonly cycle: number;
  readonly port: string;
  readonly expected: string;
  readonly actual: string;
  /** The row in a table, or the timestamp in a dump. */
  readonly location: SourceLocation;
  readonly message: string;
}

/** What `compareWithVectors` found. */
export interface VectorComparison {
  /** Cycles in which some output had an expected value, and how many of them had a wrong one. */
  readonly compared: number;
  readonly mismatches: number;
  readonly firstMismatch?: VectorMismatch;
}

/** Reads a table, or a VCD dump, as the inputs and expected outputs of a circuit. `scope` is the circuit's in a dump. */
export async function readVectors(
  file: string,
  circuit: Circuit,
  options: { readonly scope?: string } = {},
): Promise<Vectors> {
  refuseUnknownOptions(options, ["scope"]);
  const netlist = netlistOf(circuit, "readVectors()");
  if (formatExtension(file) === ".vcd")
    return (await import("../formats/vectors/read-dump.js")).readDump(file, netlist, options.scope);
  if (options.scope !== undefined) throw new LatchworkError("only a VCD has scopes", undefined, { file, line: 0 });
  return (await import("../formats/vectors/read-table.js")).readTable(file, netlist);
}

function checkFit(netlist: Netlist, vectors: Vectors): void {
  const widths = new Map(netlist.portSignals.map(({ name, role, nets }) => [`${role} ${name}`, nets.length]));
  const stranger = vectors.columns.find(({ name, role, nets }) => widths.get(`${role} ${name}`) !== nets.length);
  const misfit =
    stranger ??
    inputLayout(netlist).fields.find(({ port }) => !vectors.columns.some(({ name }) => name === port.name))?.port;
  if (misfit)
    throw new LatchworkError(
      `these vectors were read for another circuit: "${misfit.name}" differs in ${netlist.name}`,
      undefined,
      { file: vectors.file, line: 0 },
    );
}

/** The first row in which an input is X or Z, which only the event engine can run. */
function findUnknownInput(vectors: Vectors): number | undefined {
  const inputs = vectors.columns.filter(({ role }) => role === "input");
  for (let row = 0; row < vectors.cycles; row++)
    if (inputs.some(({ name }) => vectors.bitsOf(name, row).some((bit) => bit > HIGH))) return row;
  return undefined;
}

/** The options, with the event engine if the vectors need it. */
export function optionsFor(vectors: Vectors, options: SimulateOptions): SimulateOptions {
  const row = findUnknownInput(vectors);
  if (row === undefined) return options;
  if (options.engine !== "compiled") return { ...options, engine: "event" };
  throw new LatchworkError(
    "an input is X or Z here, and the compiled engine has only 0 and 1",
    "Use the event engine.",
    vectors.placeOf(row),
  );
}

/** Runs vectors on a simulator, and compares the outputs as it goes. */
export class VectorRun implements VectorComparison {
  compared: number = 0;
  mismatches: number = 0;
  firstMismatch: VectorMismatch | undefined;

  constructor(
    private readonly sim: Simulator,
    private readonly vectors: Vectors,
    private readonly onMismatch?: (mismatch: VectorMismatch) => void,
  ) {
    checkFit(sim.netlist, vectors);
  }

  /** Each batch's rows, after it has run. A batch ends where a reset changes. */
  *batches(): Generator<[rows: Rows, count: number]> {
    const { sim, vectors } = this;
    const resets = vectors.columns
      .filter(({ control }) => control)
      .map(({ name }) => sim.netlist.portSignals.find((port) => port.name === name)!);
    const resetsAt = (row: number): number[] => resets.map(({ name }) => vectors.bitsOf(name, row)[0]);
    for (let first = 0, count = 1; first < vectors.cycles; first += count) {
      const levels = resetsAt(first);
      for (
        count = 1;
        first + count < vectors.cycles &&
        count < batchSize(sim.netlist) &&
        resetsAt(first + count).join() === levels.join();
      )
        count++;
      const rows = this.inputRows(first, count);
      sim.act(() => {
        sim.core.change((engine) => resets.forEach(({ nets }, index) => engine.drive(nets[0], levels[index])));
        sim.core.runCycles(count, rows);
      });
      this.compare(rows, first, count);
      yield [rows, count];
    }
  }

  private inputRows(first: number, count: number): Rows {
    const { fields, words } = inputLayout(this.sim.netlist);
    const rows = { ...makeRows(this.sim.netlist, count), unknownInputs: new Int32Array(count * words) };
    for (let row = 0; row < count; row++) {
      for (const { port, offset } of fields) {
        this.vectors.bitsOf(port.name, first + row).forEach((value, bit) => {
          const word = row * words + ((offset + bit) >> 5);
          rows.inputs[word] |= (value & 1) << (offset + bit);
          rows.unknownInputs[word] |= (value >> 1) << (offset + bit);
        });
      }
    }
    return rows;
  }

  private compare(rows: Rows, first: number, count: number): void {
    const { vectors } = this;
    const { fields, words } = outputLayout(this.sim.netlist);
    const names = new Set(vectors.columns.map(({ name }) => name));
    const expectedFields = fields.filter(({ port }) => names.has(port.name));
    for (let row = 0; row < count; row++) {
      const cycle = first + row;
      const values = expectedFields.map((field) => ({
        port: field.port,
        expected: vectors.bitsOf(field.port.name, cycle),
        actual: readLogic(rows.outputs, rows.unknownOutputs, row * words, field),
      }));
      if (values.some(({ expected }) => expected.some((bit) => bit !== UNKNOWN))) this.compared++;
      const wrong = values.find(({ expected, actual }) =>
        expected.some((bit, index) => bit !== UNKNOWN && bit !== actual[index]),
      );
      if (!wrong || (this.mismatches++ > 0 && !this.onMismatch)) continue;
      const [expected, actual, location] = [
        formatCell(wrong.expected, wrong.port),
        formatCell(wrong.actual, wrong.port),
        vectors.placeOf(cycle),
      ];
      const message = formatProblem(
        `"${wrong.port.name}" is ${actual} in cycle ${cycle} (row ${cycle + 1} of the data), but ${expected} is expected`,
        undefined,
        location,
      );
      const mismatch = { cycle, port: wrong.port.name, expected, actual, location, message };
      this.firstMismatch ??= mismatch;
      this.onMismatch?.(mismatch);
    }
  }
}

/** Resets the circuit, runs the vectors' inputs and compares their expected outputs. */
export function compareWithVectors(
  circuit: Circuit,
  vectors: Vectors,
  options: SimulateOptions = {},
): VectorComparison {
  if (typeof vectors?.cycles !== "number")
    throw new LatchworkError("this needs vectors", "Read them first: await readVectors(file, circuit).");
  const sim = simulateFromReset(netlistOf(circuit, "a comparison with vectors"), optionsFor(vectors, options));
  const run = new VectorRun(sim, vectors);
  try {
    for (const batches = run.batches(); !batches.next().done;);
  } finally {
    sim.close();
  }
  if (run.compared === 0)
    throw new LatchworkError(
      "these vectors expect no output, so they would check nothing",
      "Add a column named after an output.",
      { file: vectors.file, line: 0 },
    );
  return { compared: run.compared, mismatches: run.mismatches, firstMismatch: run.firstMismatch };
}
