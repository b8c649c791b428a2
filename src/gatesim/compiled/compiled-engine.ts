import { Cell } from "../../netlist/cells.js";
import { IntList } from "../../netlist/int-list.js";
import { CONSTANT_NETS, FLOATING, HIGH, type Logic, LOW, type Net } from "../../netlist/logic.js";
import { type Netlist, NO_CELL, oncePerNetlist } from "../../netlist/netlist.js";
import { clockPorts, type CyclePlan } from "../clocks.js";
import type { EarlierEngine, Engine, EngineHost } from "../engine.js";
import { OscillationWatch, roundLimit } from "../oscillation.js";
import { batchSize, inputLayout, outputLayout, rowBit, type Rows } from "../rows.js";
import { type MemoryMap, memoryMapOf } from "./memory-map.js";
import { type Levels, type Program, Programs, SAMPLE_STEP } from "./programs.js";

type Run = (inputRow: number, outputRow: number, count: number) => number;

const PAGE_BYTES = 65536;
const MOST_CYCLES_A_CALL = 1 << 24;

/** How much of the circuit has been probed since it last changed. */
const [NOTHING, OUTSIDE, EVERYTHING] = [0, 1, 2];

/** The nets that every test reads, which are much cheaper to work out than all of them: ports and assertions. */
const outsideNets = oncePerNetlist((netlist: Netlist): Set<Net> => {
  const conditions = netlist.cellsWhere((kind) => kind === Cell.assertion).map((cell) => netlist.inputOf(cell, 1));
  return new Set([...netlist.portSignals.flatMap((port) => port.nets), ...conditions]);
});

/** Two values and no delays, as WebAssembly. */
export class CompiledEngine implements Engine, EarlierEngine {
  readonly name = "compiled";
  readonly isAtRest: boolean = true;
  time: number = 0;

  private readonly map: MemoryMap;
  private readonly memory: WebAssembly.Memory;
  private bytes: Uint8Array;
  private programs: Programs;
  private readonly instances: Map<Program, Run> = new Map();
  private readonly forceable: Set<Net> = new Set();
  private readonly clockNets: readonly Net[];
  private levels: Levels;
  private probed: number = NOTHING;
  private watched: Int32Array = new Int32Array(0);
  private reported: Uint8Array = new Uint8Array(0);
  private readonly changes: IntList = new IntList();
  private lastCycle: { plan: CyclePlan; levels: Levels; usesRows: boolean; program: Program | undefined } | undefined;

  constructor(
    private readonly netlist: Netlist,
    private readonly host: EngineHost,
    inputs: ReadonlyMap<Net, Logic>,
  ) {
    this.map = memoryMapOf(netlist);
    this.memory = new WebAssembly.Memory({ initial: Math.ceil(this.map.scratch / PAGE_BYTES) });
    this.bytes = new Uint8Array(this.memory.buffer);
    this.programs = Programs.of(netlist, this.forceable);
    this.clockNets = clockPorts(netlist).map((port) => port.nets[0]);
    for (const cell of this.map.storageCells) {
      if (netlist.kindOf(cell) === Cell.memory) this.initialiseMemory(cell);
      else if (netlist.cells.initial[cell] === HIGH) this.bytes[this.map.held[netlist.outputOf(cell)]] = HIGH;
    }
    for (let net = 0; net < netlist.netLimit; net++) if (this.isDangling(net)) this.bytes[net] = FLOATING;
    inputs.forEach((value, net) => this.drive(net, value));
    this.levels = this.readLevels();
    this.execute(this.programs.powerUp());
    this.update();
  }

  drive(net: Net, value: Logic): void {
    this.bytes[this.map.held[net]] = value;
  }

  force(net: Net, value: Logic | undefined): void {
    this.bytes[this.map.forcedLow + net] = Number(value === LOW);
    this.bytes[this.map.forcedHigh + net] = Number(value === HIGH);
  }

  heldOn(net: Net): Logic {
    return this.bytes[this.map.held[net]];
  }

  forcedOn(net: Net): Logic | undefined {
    return this.bytes[this.map.forcedHigh + net] ? HIGH : this.bytes[this.map.forcedLow + net] ? LOW : undefined;
  }

  expectForces(nets: readonly Net[]): void {
    for (const net of nets) this.forceable.add(net);
    if (nets.every((net) => this.programs.canForce(net))) return;
    this.programs = Programs.of(this.netlist, this.forceable);
    this.instances.clear();
    this.lastCycle = undefined;
  }

  update(): void {
    const from = this.levels;
    this.levels = this.readLevels();
    this.probed = NOTHING;
    const program = this.programs.instant(from, this.levels);
    if (program) this.execute(program);
    else this.settleRoundByRound();
  }

  advanceTo(time: number): void {
    if (time === this.time) return;
    this.host.leaveInstant();
    this.time = time;
  }

  nextActivity(): number {
    return Infinity;
  }

  settle(): void {}

  read(nets: ArrayLike<Net>): Uint8Array {
    const outside = outsideNets(this.netlist);
    let needed = OUTSIDE;
    for (let index = 0; this.probed < EVERYTHING && needed < EVERYTHING && index < nets.length; index++)
      if (!outside.has(nets[index])) needed = EVERYTHING;
    if (this.probed >= needed) return this.bytes;
    this.probed = needed;
    this.execute(needed === OUTSIDE ? this.programs.probe("outside", () => outside) : this.everyNet());
    return this.bytes;
  }

  readWord(cell: number, address: number): Uint8Array {
    const start = this.wordAddress(cell, address);
    return Uint8Array.from(
      { length: this.netlist.memoryShapeOf(cell).width },
      (_, bit) => (this.bytes[start + (bit >> 3)] >> (bit & 7)) & 1,
    );
  }

  writeWord(cell: number, address: number, bits: readonly Logic[]): void {
    const start = this.wordAddress(cell, address);
    this.bytes.fill(0, start, start + Math.ceil(bits.length / 8));
    bits.forEach((value, bit) => (this.bytes[start + (bit >> 3)] |= value << (bit & 7)));
  }

  watch(nets: Int32Array): void {
    this.watched = Int32Array.from(new Set([...this.watched, ...nets]));
    this.reported = new Uint8Array(this.watched.length).fill(0xff);
  }

  takeChanges(): Int32Array {
    const { watched, reported, changes } = this;
    const values = this.read(watched);
    changes.length = 0;
    for (let index = 0; index < watched.length; index++) {
      if (reported[index] === values[watched[index]]) continue;
      reported[index] = values[watched[index]];
      changes.push(watched[index]);
    }
    return changes.view();
  }

  runCycles(plan: CyclePlan, wanted: number, rows: Rows | undefined, first: number): number {
    const program = this.cycleProgram(plan, rows !== undefined);
    if (!program) return 0;
    const { inputRows, outputRows } = this.map;
    const [inputs, outputs] = [inputLayout(this.netlist), outputLayout(this.netlist)];
    const count = Math.min(wanted, rows ? batchSize(this.netlist) : MOST_CYCLES_A_CALL);
    const run = this.instanceOf(program);
    if (rows)
      new Int32Array(this.memory.buffer, inputRows).set(
        rows.inputs.subarray(first * inputs.words, (first + count) * inputs.words),
      );
    const done = count - run(inputRows, outputRows, count);
    if (rows) {
      rows.outputs.set(new Int32Array(this.memory.buffer, outputRows, done * outputs.words), first * outputs.words);
      rows.unknownOutputs.fill(0, first * outputs.words, (first + done) * outputs.words);
      inputs.nets.forEach((net, bit) => this.drive(net, rowBit(rows.inputs, (first + done - 1) * inputs.words, bit)));
    }
    this.probed = NOTHING;
    this.time += done * plan.period;
    const lastStart = this.time - plan.period;
    this.reportFailures(
      program,
      (step) => lastStart + (step === SAMPLE_STEP ? plan.sampleOffset : plan.edges[step].offset),
    );
    return done;
  }

  private cycleProgram(plan: CyclePlan, usesRows: boolean): Program | undefined {
    const { lastCycle, levels } = this;
    if (lastCycle?.plan === plan && lastCycle.levels === levels && lastCycle.usesRows === usesRows)
      return lastCycle.program;
    const positions = this.clockNets.map((net) => plan.clocks.findIndex((clock) => clock.net === net));
    const edges = plan.edges.map((edge) =>
      positions.map((position, index) => (position < 0 ? levels[index] : edge.levels[position])).join(""),
    );
    const program = this.programs.cycle(levels, edges, plan.edgesBeforeSample, usesRows);
    this.lastCycle = { plan, levels, usesRows, program };
    return program;
  }

  private settleRoundByRound(): void {
    const limit = roundLimit(this.map.storageCells.length);
    const watch = new OscillationWatch(this.netlist);
    for (let round = 0; round === 0 || this.bytes[this.map.changed]; round++) {
      this.execute(this.programs.round());
      if (round < limit) continue;
      this.execute(this.everyNet());
      watch.observe(round - limit, this.bytes, this.time);
    }
  }

  /** A named wire that nothing drives or reads. It shows as Z, as it does in the event engine. */
  private isDangling(net: Net): boolean {
    return net >= CONSTANT_NETS && this.netlist.driver[net] === NO_CELL && this.map.held[net] === 0;
  }

  private everyNet(): Program {
    return this.programs.probe("every net", () =>
      [...this.netlist.driver.keys()].filter((net) => !this.isDangling(net)),
    );
  }

  private execute(program: Program): void {
    this.instanceOf(program)(0, 0, 1);
    this.reportFailures(program, () => this.time);
  }

  private reportFailures({ checks }: Program, timeOfStep: (step: number) => number): void {
    if (this.bytes[this.map.failed] === 0) return;
    this.bytes[this.map.failed] = 0;
    for (const { cell, step, address } of checks)
      if (this.bytes[address]) this.host.assertionFailed(cell, timeOfStep(step), LOW);
  }

  private instanceOf(program: Program): Run {
    let run = this.instances.get(program);
    if (!run) {
      if (program.memoryBytes > this.bytes.length) {
        this.memory.grow(Math.ceil((program.memoryBytes - this.bytes.length) / PAGE_BYTES));
        this.bytes = new Uint8Array(this.memory.buffer);
      }
      run = new WebAssembly.Instance(program.module, { env: { memory: this.memory } }).exports.run as Run;
      this.instances.set(program, run);
    }
    return run;
  }

  private readLevels(): Levels {
    let levels = "";
    for (const net of this.clockNets) levels += this.bytes[this.map.held[net]] ? "1" : "0";
    return levels;
  }

  private wordAddress(cell: number, address: number): number {
    const { base, strideShift } = this.map.memories.get(cell)!;
    return base + (address << strideShift);
  }

  private initialiseMemory(cell: number): void {
    const { contents, width, depth } = this.netlist.memoryShapeOf(cell);
    for (let address = 0; contents && address < depth; address++) {
      const start = this.wordAddress(cell, address);
      for (let bit = 0; bit < width; bit++)
        if (contents[address * width + bit] === HIGH) this.bytes[start + (bit >> 3)] |= 1 << (bit & 7);
    }
  }
}
