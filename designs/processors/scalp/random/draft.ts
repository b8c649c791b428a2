import { instructionText } from "../assembler/disassemble.js";
import { QueueMachine } from "../behaviour/queue-machine.js";
import { type QueueUse, queueUseOf, SCALP_LAYOUT } from "../behaviour/queue-use.js";
import { addressOfChunk, type Instruction, type Operation, type Queue } from "../isa.js";

/** What some code does to the queues. An inner list is a stretch that a branch may skip. */
export type Trace = readonly (QueueUse | Trace)[];

/** A value of which the generator knows nothing. */
export const UNKNOWN = -1;

export const instruction = (
  operation: Operation,
  targets: readonly Queue[] = [],
  fields: Partial<Instruction> = {},
): Instruction => ({
  operation,
  targets,
  ...fields,
});

/**
 * A program being written, with the state of the queues on every path to its end. An illegal step does not throw: it
 * makes the draft fail, and all further steps do nothing until `attempt` takes the failure back.
 */
export class Draft {
  readonly lines: string[] = [];
  instructions: number = 0;
  /** At most, since the assembler may shorten branches and constants. */
  chunks: number = 0;
  hasFailed: boolean = false;
  private queues: QueueMachine = new QueueMachine(SCALP_LAYOUT);
  private trace: Trace[number][] = [];
  private labels: number = 0;

  constructor(public limits: { readonly instructions: number; readonly chunks: number }) {}

  contents(queue: Queue): readonly number[] {
    return this.queues.contents(queue);
  }

  allows(each: Instruction): boolean {
    return this.queues.foresee(queueUseOf(each), 0) === undefined;
  }

  /** Keeps what `write` adds, unless it fails. */
  attempt(write: () => void): boolean {
    return this.tryOut(write, true);
  }

  couldAdd(write: () => void): boolean {
    return this.tryOut(write, false);
  }

  require(condition: boolean): void {
    if (!condition) this.hasFailed = true;
  }

  /** `tag` stands for the result in `contents`. */
  add(each: Instruction, label?: string, tag: number = UNKNOWN): void {
    this.run(queueUseOf(each), tag);
    this.addText(instructionText(each, label), 1, each.immediate === undefined && label === undefined ? 1 : 2);
  }

  /** An LI, whatever its length turns out to be. */
  addConstant(value: number | string, target: Queue): void {
    this.require(this.contents("alua").length === 0);
    // Only a long one passes through alua.
    this.optional(() => {
      this.run({ unit: "alu", pops: [], pushes: ["alua"] });
      this.run({ unit: "alu", pops: ["alua"], pushes: [] });
    });
    this.run({ unit: "alu", pops: [], pushes: [target] });
    this.addText(`LI ${value} -> ${target}`, 3, 6);
  }

  /** Text alone, with no effect on the queues. */
  addText(text: string, instructions: number, chunks: number): void {
    this.lines.push(`    ${text}`);
    this.instructions += instructions;
    this.chunks += chunks;
    this.require(this.instructions <= this.limits.instructions && this.chunks <= this.limits.chunks);
  }

  addGap(chunks: number): void {
    this.addText(`.org ${addressOfChunk(this.chunks + chunks)}`, 0, chunks);
  }

  newLabel(): string {
    return `L${this.labels++}`;
  }

  place(label: string): void {
    this.lines.push(`${label}:`);
  }

  record(write: () => void): Trace {
    const start = this.trace.length;
    write();
    return this.trace.slice(start);
  }

  /** Code that may or may not run. It must leave the queues as long as it found them. */
  optional(write: () => void): void {
    const [skipped, start] = [this.queues.copy(), this.trace.length];
    write();
    this.trace.push(this.trace.splice(start));
    this.require(!this.hasFailed && this.queues.meet(skipped));
  }

  /** Runs earlier code again, as a loop or a call does. */
  replay(trace: Trace): void {
    for (const each of trace) {
      if ("unit" in each) this.run(each);
      else this.optional(() => this.replay(each));
    }
  }

  private run(use: QueueUse, tag: number = UNKNOWN): void {
    this.require(!this.hasFailed && this.queues.run(use, 0, () => [tag, tag]) === undefined);
    this.trace.push(use);
  }

  private tryOut(write: () => void, keeps: boolean): boolean {
    if (this.hasFailed) return false;
    const [queues, lines, traced] = [this.queues.copy(), this.lines.length, this.trace.length];
    const { instructions, chunks } = this;
    write();
    const hasWorked = !this.hasFailed;
    if (hasWorked && keeps) return true;
    [this.queues, this.lines.length, this.trace.length] = [queues, lines, traced];
    [this.instructions, this.chunks, this.hasFailed] = [instructions, chunks, false];
    return hasWorked;
  }
}
