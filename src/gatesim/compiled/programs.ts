import type { Logic, Net } from "../../netlist/logic.js";
import { type Netlist, oncePerNetlist } from "../../netlist/netlist.js";
import { clockPorts } from "../clocks.js";
import { inputLayout, outputLayout } from "../rows.js";
import { emit } from "./emit.js";
import { FALSE, Op } from "./logic-graph.js";
import { memoryMapOf } from "./memory-map.js";
import { schedule } from "./schedule.js";
import { type Check, Unroller } from "./unroller.js";

export interface Program {
  readonly module: WebAssembly.Module;
  readonly memoryBytes: number;
  readonly checks: readonly Check[];
}

/** The level of each clock port, as a string of 0s and 1s. */
export type Levels = string;

/** Many unrelated clocks have too many combinations of edges to compile each. */
const MOST_SPECIALISED_PROGRAMS = 48;

/** The step that labels checks made when the outputs are sampled; an edge's step is its index. */
export const SAMPLE_STEP = -1;

/** A netlist's programs, compiled when first needed. Those that return `undefined` could not be made straight-line. */
export class Programs {
  private readonly cache: Map<string, Program | undefined> = new Map();
  private readonly clockNets: readonly Net[];

  private constructor(
    private readonly netlist: Netlist,
    private readonly forceable: ReadonlySet<Net>,
  ) {
    this.clockNets = clockPorts(netlist).map((port) => port.nets[0]);
  }

  private static readonly recent = oncePerNetlist((netlist): { plain: Programs; forcing?: Programs } => ({
    plain: new Programs(netlist, new Set()),
  }));

  /** Programs in which at least `nets` can be forced. Simulators of one netlist share them. */
  static of(netlist: Netlist, nets: ReadonlySet<Net>): Programs {
    const recent = Programs.recent(netlist);
    if (nets.size === 0) return recent.plain;
    if (![...nets].every((net) => recent.forcing?.canForce(net))) recent.forcing = new Programs(netlist, new Set(nets));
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
      return true;
    })!;
  }

  /** One round with nothing assumed, which is right for any circuit. It sets the `changed` byte if it did anything. */
  round(): Program {
    return this.compiled("round", (unroller) => {
      unroller.round();
      unroller.store(memoryMapOf(this.netlist).changed, unroller.anyChange());
      unroller.commit();
      return true;
    })!;
  }

  /** Puts the values of `nets` at their own addresses. */
  probe(name: string, nets: () => Iterable<Net>): Program {
    return this.compiled(name, (unroller) => {
      for (const net of nets()) unroller.store(net, unroller.values.of(net));
      return true;
    })!;
  }

  /** Settles the circuit after its inputs, and perhaps its clocks, have changed. */
  instant(from: Levels, to: Levels): Program | undefined {
    return this.specialised(`${from}>${to}`, from, (unroller) => {
      this.setClocks(unroller, to);
      return unroller.settle();
    });
  }

  /** A whole cycle, which ends with the clocks as they began. With `usesRows` it reads inputs and writes outputs. */
  cycle(from: Levels, edges: readonly Levels[], edgesBeforeSample: number, usesRows: boolean): Program | undefined {
    return this.specialised(`${from}:${edges.join(">")}:${edgesBeforeSample}:${usesRows}`, from, (unroller) => {
      const { graph } = unroller;
      if (usesRows) {
        inputLayout(this.netlist).nets.forEach((net, bit) => {
          unroller.setInput(net, graph.extract(graph.node(Op.rowWord, FALSE, FALSE, FALSE, 4 * (bit >> 5)), bit & 31));
        });
        unroller.step = SAMPLE_STEP;
        if (!unroller.settle()) return false;
      }
      for (let step = 0; step <= edges.length; step++) {
        if (step === edgesBeforeSample) this.sample(unroller, usesRows);
        if (step === edges.length) break;
        unroller.step = step;
        this.setClocks(unroller, edges[step]);
        if (!unroller.settle()) return false;
      }
      return true;
    });
  }

  private sample(unroller: Unroller, usesRows: boolean): void {
    unroller.step = SAMPLE_STEP;
    unroller.checkAtRest();
    const { nets, words } = outputLayout(this.netlist);
    for (let word = 0; usesRows && word < words; word++) {
      const bits = Array.from(nets.subarray(32 * word, 32 * word + 32), (net) => unroller.values.of(net));
      unroller.effects.push({ kind: "output", address: 4 * word, value: unroller.graph.pack(bits) });
    }
  }

  private setClocks(unroller: Unroller, levels: Levels): void {
    this.clockNets.forEach((net, index) => unroller.setInput(net, Number(levels[index]) satisfies Logic));
  }

  private specialised(key: string, from: Levels, describe: (unroller: Unroller) => boolean): Program | undefined {
    if (!this.cache.has(key) && this.cache.size >= MOST_SPECIALISED_PROGRAMS) return undefined;
    return this.compiled(key, (unroller) => {
      this.setClocks(unroller, from);
      unroller.assumeAtRest(new Set(this.clockNets));
      if (!describe(unroller)) return false;
      unroller.commit();
      return true;
    });
  }

  private compiled(key: string, describe: (unroller: Unroller) => boolean): Program | undefined {
    if (this.cache.has(key)) return this.cache.get(key);
    const unroller = new Unroller(this.netlist, this.forceable);
    let program: Program | undefined;
    if (describe(unroller)) {
      const { graph, effects, checks } = unroller;
      const { scratch, failed } = memoryMapOf(this.netlist);
      const { bytes, memoryBytes } = emit(schedule(graph, effects), {
        scratch: scratch + checks.length,
        stopFlag: failed,
        inputRowBytes: 4 * inputLayout(this.netlist).words,
        outputRowBytes: 4 * outputLayout(this.netlist).words,
      });
      program = { module: new WebAssembly.Module(bytes), memoryBytes, checks };
    }
    this.cache.set(key, program);
    return program;
  }
}
