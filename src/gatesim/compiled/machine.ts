import { Cell } from "../../netlist/cells.js";
import { HIGH, type Logic, type Net } from "../../netlist/logic.js";
import type { Netlist } from "../../netlist/netlist.js";
import type { CyclePlan } from "../clocks.js";
import { OscillationWatch, roundLimit } from "../oscillation.js";
import { inputLayout, outputLayout, type Rows } from "../rows.js";
import { PAGE_BYTES } from "../wasm/binary.js";
import { makeMemory } from "../wasm/memory.js";
import type { Program } from "./assemble.js";
import type { Cycle } from "./cycle.js";
import type { Harness } from "./harness.js";
import { type MemoryMap, memoryMapOf } from "./memory-map.js";
import { type Levels, Programs, SAMPLE_STEP } from "./programs.js";
import type { AssertionCheck } from "./unroller.js";

/** Repeats a program `count` times, and says how many of those it left undone. */
type RunProgram = (inputRow: number, outputRow: number, count: number) => number;

/** V8 swaps in optimised code only between calls, so no call is long. */
export const MOST_CYCLES_A_CALL = 1 << 16;

const doNothing: RunProgram = () => 0;

/** A circuit's state in WebAssembly memory, for one lane or many, and the programs that move it on. */
export abstract class Machine {
  time: number = 0;
  protected readonly map: MemoryMap;
  protected readonly memory: WebAssembly.Memory;
  /** Views of the memory, which are replaced when it grows. */
  protected bytes!: Uint8Array;
  protected words!: Int32Array;
  protected programs: Programs;
  /** Counts whatever may have changed a stored bit or a word of memory. */
  protected stateVersion: number = 0;
  private readonly instances: WeakMap<Program, RunProgram> = new WeakMap();
  private readonly forceable: Set<Net> = new Set();
  private readonly clockNets: readonly Net[];
  private levels: Levels = "";
  private lastCycle: { plan: CyclePlan; levels: Levels; harness: Harness; cycle: Cycle | undefined } | undefined;

  constructor(
    protected readonly netlist: Netlist,
    lanes: number,
  ) {
    this.map = memoryMapOf(netlist, lanes);
    // Other threads may run the programs of many lanes.
    this.memory = makeMemory(this.map.scratch, lanes > 1);
    this.makeViews();
    this.programs = Programs.of(netlist, this.map, this.forceable);
    this.clockNets = this.programs.clockNets;
  }

  /** An assertion has failed in the lanes that are set at the check's address. */
  protected abstract checkFailed(check: AssertionCheck, time: number): void;
  /** Called for each round of an instant that should have settled by now. */
  protected abstract stillChanging(watch: OscillationWatch, roundsPastLimit: number): void;

  /** Sets an input, in every lane. */
  drive(net: Net, value: Logic): void {
    this.setBit(this.map.held[net], value);
  }

  expectForces(nets: Iterable<Net>): void {
    let areKnown = true;
    for (const net of nets) {
      this.forceable.add(net);
      areKnown &&= this.programs.canForce(net);
    }
    if (areKnown) return;
    this.programs = Programs.of(this.netlist, this.map, this.forceable);
    this.lastCycle = undefined;
  }

  update(): void {
    const from = this.levels;
    this.levels = this.readLevels();
    const program = this.programs.instant(from, this.levels);
    if (program) this.execute(program);
    else this.settleRoundByRound();
  }

  readWord(cell: number, address: number, lane: number = 0): Uint8Array {
    return Uint8Array.from(
      { length: this.netlist.memoryShapeOf(cell).width },
      (_, bit) => (this.bytes[this.byteOfBit(cell, address, lane, bit)] >> (bit & 7)) & 1,
    );
  }

  writeWord(cell: number, address: number, bits: ArrayLike<Logic>, lane: number = 0): void {
    this.stateVersion++;
    for (let first = 0; first < bits.length; first += 8) {
      let byte = 0;
      for (let bit = Math.min(first + 8, bits.length) - 1; bit >= first; bit--)
        byte = (byte << 1) | Number(bits[bit] === HIGH);
      this.bytes[this.byteOfBit(cell, address, lane, first)] = byte;
    }
  }

  protected powerUp(inputs: ReadonlyMap<Net, Logic>): void {
    const { netlist } = this;
    for (const cell of this.map.storageCells) {
      if (netlist.kindOf(cell) === Cell.memory) this.initialiseMemory(cell);
      else if (netlist.cells.initial[cell] === HIGH) this.setBit(this.map.held[netlist.outputOf(cell)], HIGH);
    }
    inputs.forEach((value, net) => this.drive(net, value));
    this.levels = this.readLevels();
    this.execute(this.programs.powerUp());
    this.update();
  }

  protected setBit(address: number, value: Logic): void {
    if (this.map.lanes === 1) this.bytes[address] = value;
    else this.bytes.fill(-value, address, address + this.map.bitBytes);
  }

  protected isSetInAnyLane(address: number): boolean {
    if (this.map.lanes === 1) return this.bytes[address] !== 0;
    const [{ words }, at] = [this, address >> 2];
    return (words[at] | words[at + 1] | words[at + 2] | words[at + 3]) !== 0;
  }

  protected cycleOf(plan: CyclePlan, harness: Harness): Cycle | undefined {
    const { lastCycle, levels } = this;
    if (lastCycle?.plan === plan && lastCycle.levels === levels && lastCycle.harness === harness)
      return lastCycle.cycle;
    const positions = this.clockNets.map((net) => plan.clocks.findIndex((clock) => clock.net === net));
    const edges = plan.edges.map((edge) =>
      positions.map((position, index) => (position < 0 ? levels[index] : edge.levels[position])).join(""),
    );
    const cycle = this.programs.cycle(levels, edges, plan.edgesBeforeSample, harness);
    this.lastCycle = { plan, levels, harness, cycle };
    return cycle;
  }

  /** Call after a cycle's program has run. Only its last cycle can have failed an assertion. */
  protected passCycles(plan: CyclePlan, program: Program, count: number): void {
    this.time += count * plan.period;
    if (this.isSetInAnyLane(this.map.failed)) this.reportFailures(program, plan);
  }

  protected execute(program: Program, inputRow: number = 0, outputRow: number = 0): void {
    if (!program.module) return;
    if (program.changesState) this.stateVersion++;
    this.instanceOf(program)(inputRow, outputRow, 1);
    if (this.isSetInAnyLane(this.map.failed)) this.reportFailures(program);
  }

  protected copyRowsIn({ inputs }: Rows, first: number, count: number): void {
    const { words } = inputLayout(this.netlist);
    this.words.set(inputs.subarray(first * words, (first + count) * words), this.map.inputRows >> 2);
  }

  protected copyRowsOut({ outputs }: Rows, first: number, count: number): void {
    const { words } = outputLayout(this.netlist);
    const start = this.map.outputRows >> 2;
    outputs.set(this.words.subarray(start, start + count * words), first * words);
  }

  protected instanceOf(program: Program): RunProgram {
    let run = this.instances.get(program);
    if (!run) {
      if (program.memoryBytes > this.bytes.length) {
        this.memory.grow(Math.ceil((program.memoryBytes - this.bytes.length) / PAGE_BYTES));
        this.makeViews();
      }
      const instance = program.module && new WebAssembly.Instance(program.module, { env: { memory: this.memory } });
      this.instances.set(program, (run = (instance?.exports.run as RunProgram | undefined) ?? doNothing));
    }
    return run;
  }

  private makeViews(): void {
    this.bytes = new Uint8Array(this.memory.buffer);
    this.words = new Int32Array(this.memory.buffer);
  }

  private settleRoundByRound(): void {
    const limit = roundLimit(this.map.storageCells.length);
    const watch = new OscillationWatch(this.netlist);
    for (let round = 0; round === 0 || this.isSetInAnyLane(this.map.changed); round++) {
      this.execute(this.programs.round());
      if (round >= limit) this.stillChanging(watch, round - limit);
    }
  }

  private reportFailures({ checks }: Program, plan?: CyclePlan): void {
    this.setBit(this.map.failed, 0);
    for (const check of checks.filter(({ address }) => this.isSetInAnyLane(address))) {
      const offset = check.step === SAMPLE_STEP ? plan?.sampleOffset : plan?.edges[check.step].offset;
      this.checkFailed(check, plan ? this.time - plan.period + offset! : this.time);
    }
  }

  private readLevels(): Levels {
    let levels = "";
    for (const net of this.clockNets) levels += this.bytes[this.map.held[net]] ? "1" : "0";
    return levels;
  }

  private byteOfBit(cell: number, address: number, lane: number, bit: number): number {
    const { base, columnBytes, cellBytes } = this.map.memories.get(cell)!;
    const { lanes } = this.map;
    return base + (bit >> 5) * columnBytes + (address * lanes + (lane % lanes)) * cellBytes + ((bit & 31) >> 3);
  }

  private initialiseMemory(cell: number): void {
    const { contents, width, depth } = this.netlist.memoryShapeOf(cell);
    if (!contents?.includes(HIGH)) return;
    for (let address = 0; address < depth; address++)
      this.writeWord(cell, address, contents.subarray(address * width, (address + 1) * width));
    const { base, columnBytes, cellBytes } = this.map.memories.get(cell)!;
    const [cells, lanes] = [cellBytes === 1 ? this.bytes : this.words, this.map.lanes];
    const end = (base + Math.ceil(width / 32) * columnBytes) / cellBytes;
    for (let first = base / cellBytes; lanes > 1 && first < end; first += lanes)
      cells.fill(cells[first], first, first + lanes);
  }
}
