import type { DecodedInstruction, TraceRecord } from "latchwork";
import { conditionHolds, ValueTableModel } from "latchwork/models";
import type { BpvpParameters } from "./parameters.js";

export type GuessParameters = Omit<BpvpParameters, "hybrid" | "indexBits" | "historyBits" | "counterInit">;

/** What the guesses at its registers say of a branch or a compare. */
export interface InputGuess {
  /** Whether its condition holds between the guesses. */
  readonly outcome: boolean;
  /** Of every register that it reads. */
  readonly confident: boolean;
  /** Exclusive-ors, over those registers, of their writers' addresses and of their guesses. */
  readonly producer: number;
  readonly value: number;
}

/** For each register, the value that was guessed when it was last written. */
export class RegisterGuessesModel {
  private readonly table: ValueTableModel;
  private readonly producers: Int32Array;
  private readonly values: Int32Array;
  private readonly confident: Uint8Array;
  /** An entry past the real ones, never written, that stands for an absent operand: 0, and confident. */
  private readonly absent: number;

  constructor(private readonly parameters: GuessParameters) {
    const { valueIndexBits, valueTagBits, valueBits, registerBits } = parameters;
    this.table = new ValueTableModel({
      kind: "two-delta",
      indexBits: valueIndexBits,
      tagBits: valueTagBits,
      valueBits,
    });
    this.absent = 1 << registerBits;
    this.producers = new Int32Array(this.absent + 1);
    this.values = new Int32Array(this.absent + 1);
    this.confident = new Uint8Array(this.absent + 1);
    this.confident[this.absent] = 1;
  }

  guessFor({ condition = "never", registerA, registerB, constant }: DecodedInstruction): InputGuess {
    const { producers, values, confident } = this;
    const a = this.entryOf(registerA);
    const b = this.entryOf(registerB);
    const operandB = registerB === undefined ? constant : values[b];
    return {
      outcome: conditionHolds(condition, values[a], operandB, this.parameters.valueBits),
      confident: (confident[a] & confident[b]) === 1,
      producer: producers[a] ^ producers[b],
      value: values[a] ^ values[b],
    };
  }

  /** Whether every register that it read had been guessed right. */
  guessedRight({ registerA, registerB, valueA, valueB }: TraceRecord): boolean {
    return this.matches(registerA, valueA) && this.matches(registerB, valueB);
  }

  /** Takes any record; one that writes no register changes nothing. */
  update(record: TraceRecord): void {
    const { pc, destination } = record;
    if (destination === undefined) return;
    const { table, parameters } = this;
    if (parameters.compares && record.kind === "compare") {
      const { producer, outcome, confident } = this.guessFor(record);
      this.store(destination, producer, Number(outcome), confident);
    } else {
      // Training first would hand the branch the guess for the next iteration.
      this.store(destination, pc, table.predict(pc), table.confidence(pc) >= parameters.threshold);
      table.train(pc, record.result);
    }
  }

  private entryOf(register: number | undefined): number {
    return register === undefined ? this.absent : register & (this.absent - 1);
  }

  private matches(register: number | undefined, value: number): boolean {
    const { valueBits } = this.parameters;
    return register === undefined || conditionHolds("eq", this.values[this.entryOf(register)], value, valueBits);
  }

  private store(register: number, producer: number, value: number, confident: boolean): void {
    const entry = this.entryOf(register);
    this.producers[entry] = producer;
    this.values[entry] = value;
    this.confident[entry] = Number(confident);
  }
}
