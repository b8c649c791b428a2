import type { Simulator } from "../../../gatesim/simulator.js";
import type { GateAnswers } from "../protocol.js";
import type { Cycle } from "./queue.js";

const CYCLES = 1 << 14;
const column = (): Uint32Array => new Uint32Array(CYCLES);

/** Keeps the model's cycles, and plays them to the gates many at a time. */
export class Tape {
  private readonly inputs: Readonly<Record<string, Uint32Array>> = {
    fetch: column(),
    pc: column(),
    resolve: column(),
    resolveTag: column(),
    taken: column(),
    commit: column(),
  };
  /** The outputs in one word, and which of them are to be compared. */
  private readonly expected: Uint32Array = column();
  private readonly compared: Uint32Array = column();
  private readonly isLast: Uint32Array = column();
  private length: number = 0;
  private hasFault: number = 0;
  private answers: { predictions: number[]; otherFaults: number[] } = { predictions: [], otherFaults: [] };

  constructor(
    private readonly sim: Simulator,
    private readonly pcMask: number,
  ) {}

  record(cycle: Cycle, isLast: boolean): void {
    const { fetch, pc, resolve, resolveTag, taken, commit } = this.inputs;
    const at = this.length++;
    fetch[at] = cycle.fetch;
    pc[at] = cycle.pc & this.pcMask;
    resolve[at] = cycle.resolve;
    resolveTag[at] = cycle.resolveTag;
    taken[at] = cycle.taken;
    commit[at] = cycle.commit;
    this.expected[at] = outputWord(cycle.tag, cycle.ready, cycle.recovering, cycle.prediction);
    this.compared[at] = cycle.fetch && cycle.ready && !isLast ? ~0 : ~1;
    this.isLast[at] = Number(isLast);
    if (this.length === CYCLES) this.play();
  }

  /** The answers for the branches since the last call. */
  take(): GateAnswers {
    this.play();
    const { answers } = this;
    this.answers = { predictions: [], otherFaults: [] };
    return answers;
  }

  private play(): void {
    const { tag, ready, recovering, prediction } = this.sim.run(this.length, this.inputs);
    for (let at = 0; at < this.length; at++) {
      const found = outputWord(tag[at], ready[at], recovering[at], prediction[at]);
      if ((found ^ this.expected[at]) & this.compared[at]) this.hasFault = 1;
      if (!this.isLast[at]) continue;
      this.answers.predictions.push(prediction[at]);
      this.answers.otherFaults.push(this.hasFault);
      this.hasFault = 0;
    }
    this.length = 0;
  }
}

const outputWord = (tag: number, ready: number, recovering: number, prediction: number): number =>
  (tag << 3) | (ready << 2) | (recovering << 1) | prediction;
