import type { Net } from "../../netlist/logic.js";
import type { Program } from "./assemble.js";
import { type Cycle, cyclesToReach, TUNING } from "./cycle.js";
import type { MemoryMap } from "./memory-map.js";

/** A new program must be at most this share of the present one's size. */
const WORTHWHILE_SHARE = 0.7;
const ALL_BYTES = 0x01010101;

/**
 * Skips the logic of state that has gone idle. Now and then it watches which bits change, and compiles the cycle with
 * the others as constants. That program stops after any cycle that changes one of them, and the general one takes over.
 * The waits between attempts grow, so that they cost a vanishing share of a long run.
 */
export class IdleLogic {
  private cyclesRun: number = 0;
  private nextWatch: number;
  private wakes: number = 0;
  /** These hold a byte for each bit of state. */
  private readonly before: Int32Array;
  private readonly moved: Int32Array;
  private readonly restless: Int32Array;
  private lean: { program: Program; assumed: Int32Array; values: Int32Array } | undefined;

  /** `inputs` are those that the cycle itself sets. */
  constructor(
    private readonly cycle: Cycle,
    private readonly map: MemoryMap,
    inputs: Iterable<Net>,
  ) {
    this.nextWatch = cyclesToReach(TUNING.idle, cycle.program);
    const words = Math.ceil(map.heldNets.length / 4);
    [this.before, this.moved, this.restless] = [0, 1, 2].map(() => new Int32Array(words));
    const restlessBytes = new Uint8Array(this.restless.buffer);
    for (const net of inputs) restlessBytes[map.held[net] - map.heldStart] = 1;
  }

  /** How many cycles may be run before the next `noteRun`. */
  get cyclesAllowed(): number {
    return Math.max(1, Math.ceil(this.nextWatch - this.cyclesRun));
  }

  /** The program that is right for the state in `memory`. */
  programFor(memory: Int32Array): Program {
    if (this.lean && this.hasWoken(memory, this.lean.assumed, this.lean.values)) {
      this.lean = undefined;
      this.nextWatch = this.cyclesRun + cyclesToReach(TUNING.idle, this.cycle.program) * 2 ** this.wakes++;
    }
    return this.lean?.program ?? this.cycle.program;
  }

  noteRun(cycles: number, memory: Int32Array): void {
    if (!this.lean) this.cycle.noteRun(cycles);
    const wasWatching = this.cyclesRun >= this.nextWatch;
    this.cyclesRun += cycles;
    if (this.cyclesRun < this.nextWatch) return;
    const { before, moved } = this;
    if (!wasWatching) moved.set(this.restless);
    for (let word = 0, at = this.map.heldStart >> 2; word < before.length; word++, at++) {
      if (wasWatching) moved[word] |= before[word] ^ memory[at];
      before[word] = memory[at];
    }
    if (this.cyclesRun < this.nextWatch + TUNING.cyclesWatched) return;
    this.nextWatch = 4 * this.cyclesRun;
    this.specialise();
  }

  private hasWoken(memory: Int32Array, assumed: Int32Array, values: Int32Array): boolean {
    let woken = 0;
    for (let word = 0, at = this.map.heldStart >> 2; word < assumed.length; word++, at++) {
      const changed = (memory[at] ^ values[word]) & assumed[word];
      this.restless[word] |= changed;
      woken |= changed;
    }
    return woken !== 0;
  }

  private specialise(): void {
    const values = this.before.slice();
    const assumed = this.moved.map((word) => word ^ ALL_BYTES);
    const [valueBytes, assumedBytes] = [values, assumed].map(({ buffer }) => new Uint8Array(buffer));
    const idle = new Map<Net, number>();
    this.map.heldNets.forEach((net, index) => assumedBytes[index] && idle.set(net, valueBytes[index]));
    const { size } = this.lean?.program ?? this.cycle.program;
    const program = idle.size > 0 ? this.cycle.assuming(idle, WORTHWHILE_SHARE * size) : undefined;
    if (program) this.lean = { program, assumed, values };
  }
}
