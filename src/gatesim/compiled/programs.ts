import type { Net } from "../../netlist/logic.js";
import type { Netlist } from "../../netlist/netlist.js";
import { clockPorts } from "../../netlist/waveform.js";
import { inputLayout, outputLayout } from "../rows.js";
import { assemble, type AssemblySettings, type Program } from "./assemble.js";
import { Cycle } from "./cycle.js";
import { type Harness, writeOutputRow } from "./harness.js";
import type { MemoryMap } from "./memory-map.js";
import { type IdleBits, Unroller } from "./unroller.js";

/** The level of each clock port, as a string of 0s and 1s. */
export type Levels = string;

/** Many unrelated clocks have too many combinations of edges to compile each. */
const MOST_SPECIALISED_PROGRAMS = 48;

/** The step that labels checks made when the outputs are sampled; an edge's step is its index. */
export const SAMPLE_STEP = -1;

const recentPrograms = new WeakMap<MemoryMap, { plain: Programs; forcing?: Programs }>();

/** A netlist's programs, compiled when first needed. Those that return `undefined` could not be made straight-line. */
export class Programs {
  /** The clock ports, in the order of `Levels`. */
  readonly clockNets: readonly Net[];
  private readonly general: Map<string, Program> = new Map();
  /** A quicker way to the probes among them. */
  private readonly probes: WeakMap<object, Program> = new WeakMap();
  private readonly instants: Map<Levels, Map<Levels, Program | undefined>> = new Map();
  private readonly cycles: Map<string, Cycle | undefined> = new Map();
  private specialisedCount: number = 0;

  private constructor(
    private readonly netlist: Netlist,
    private readonly map: MemoryMap,
    private readonly forceable: ReadonlySet<Net>,
  ) {
    this.clockNets = clockPorts(netlist).map((port) => port.nets[0]);
  }

  /** Programs in which at least `nets` can be forced. Simulators of one netlist share them. */
  static of(netlist: Netlist, map: MemoryMap, nets: ReadonlySet<Net>): Programs {
    const recent = recentPrograms.get(map) ?? { plain: new Programs(netlist, map, new Set()) };
    recentPrograms.set(map, recent);
    if (nets.size === 0) return recent.plain;
    // Every net that can be forced slows the programs, so those made for many more nets are not reused.
    const { forcing } = recent;
    if (!forcing || forcing.forceable.size > 2 * nets.size + 256 || ![...nets].every((net) => forcing.canForce(net)))
      recent.forcing = new Programs(netlist, map, new Set(nets));
    return recent.forcing!;
  }

  canForce(net: Net): boolean {
    return this.forceable.has(net);
  }

  /** Notes the clocks' first values, without making an edge. */
  powerUp(): Program {
    return this.compiled("power-up", (unroller) => {
      unroller.assumeNoEdges();
      unroller.commit();
    });
  }

  /** One round with nothing assumed, which is right for any circuit. It sets `changed` if it did anything. */
  round(): Program {
    return this.compiled("round", (unroller) => {
      unroller.round();
      unroller.store(this.map.changed, unroller.anyChange());
      unroller.commit();
    });
  }

  /** Puts a row of the values of `nets`, for each lane, at the start of the scratch area. */
  probe(nets: Int32Array | readonly Net[]): Program {
    let program = this.probes.get(nets);
    if (!program) this.probes.set(nets, (program = this.compileProbe(nets)));
    return program;
  }

  private compileProbe(nets: Int32Array | readonly Net[]): Program {
    const rowWords = [0, this.map.lanes * Math.ceil(nets.length / 32)] as const;
    const describe = (unroller: Unroller): void => writeOutputRow(unroller, unroller.valuesOf(nets));
    return this.compiled(`probe ${nets.join()}`, describe, { rowWords, outputsToScratch: true });
  }

  /** The two halves of a harness alone, for a cycle that has to be run edge by edge. */
  applyInputs(harness: Harness): Program {
    return this.compiled(`apply ${harness.name}`, (unroller) => this.apply(unroller, harness), this.rowsOf(harness));
  }

  sampleOutputs(harness: Harness): Program {
    return this.compiled(`sample ${harness.name}`, (unroller) => this.sample(unroller, harness), this.rowsOf(harness));
  }

  /** Settles the circuit after its inputs, and perhaps its clocks, have changed. */
  instant(from: Levels, to: Levels): Program | undefined {
    const known = this.instants.get(from);
    if (known?.has(to)) return known.get(to);
    if (this.specialisedCount++ >= MOST_SPECIALISED_PROGRAMS) return undefined;
    const unroller = this.atRest(from);
    this.setClocks(unroller, to);
    const settles = unroller.settle();
    if (settles) unroller.commit();
    const program = settles ? assemble(unroller) : undefined;
    this.instants.set(from, (known ?? new Map<Levels, Program | undefined>()).set(to, program));
    return program;
  }

  /** A whole cycle, which ends with the clocks as they began. */
  cycle(from: Levels, edges: readonly Levels[], edgesBeforeSample: number, harness: Harness): Cycle | undefined {
    const key = `${from}:${edges.join(">")}:${edgesBeforeSample}:${harness.name}`;
    if (this.cycles.has(key) || this.specialisedCount++ >= MOST_SPECIALISED_PROGRAMS) return this.cycles.get(key);
    const unroll = (idle?: IdleBits): Unroller | undefined => {
      const unroller = this.atRest(from, idle);
      if (harness.inputs) {
        this.apply(unroller, harness);
        unroller.step = SAMPLE_STEP;
        if (!unroller.settle()) return undefined;
      }
      for (let step = 0; step <= edges.length; step++) {
        if (step === edgesBeforeSample) this.sample(unroller, harness);
        if (step === edges.length) break;
        unroller.step = step;
        this.setClocks(unroller, edges[step]);
        if (!unroller.settle()) return undefined;
      }
      unroller.commit();
      return unroller;
    };
    this.cycles.set(key, Cycle.of(unroll, this.rowsOf(harness)));
    return this.cycles.get(key);
  }

  private rowsOf(harness: Harness): AssemblySettings {
    return { rowWords: harness.rowWords(this.netlist, this.map.lanes) };
  }

  private apply(unroller: Unroller, harness: Harness): void {
    const { nets } = inputLayout(this.netlist);
    const values = harness.inputs?.(unroller, nets.length) ?? [];
    for (let bit = 0; bit < Math.min(nets.length, values.length); bit++) {
      unroller.setInput(nets[bit], values[bit]);
      // For one lane it is cheaper that the engine keeps the last row's inputs itself.
      if (this.map.lanes > 1) unroller.store(this.map.held[nets[bit]], values[bit]);
    }
  }

  private sample(unroller: Unroller, harness: Harness): void {
    unroller.step = SAMPLE_STEP;
    unroller.checkAtRest();
    harness.sample?.(unroller, unroller.valuesOf(outputLayout(this.netlist).nets));
  }

  private setClocks(unroller: Unroller, levels: Levels): void {
    this.clockNets.forEach((net, index) => unroller.setInput(net, Number(levels[index])));
  }

  private atRest(levels: Levels, idle?: IdleBits): Unroller {
    const unroller = new Unroller(this.netlist, this.map, this.forceable, idle);
    this.setClocks(unroller, levels);
    unroller.assumeAtRest(new Set(this.clockNets));
    return unroller;
  }

  private compiled(key: string, describe: (unroller: Unroller) => void, settings?: AssemblySettings): Program {
    if (!this.general.has(key)) {
      const unroller = new Unroller(this.netlist, this.map, this.forceable);
      describe(unroller);
      this.general.set(key, assemble(unroller, settings));
    }
    return this.general.get(key)!;
  }
}
