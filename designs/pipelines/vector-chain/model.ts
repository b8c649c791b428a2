import type { Model } from "latchwork";
import { evaluate } from "./arithmetic.js";
import {
  aBitsOf,
  LATENCIES,
  type Operation,
  OPERATIONS,
  type UnitName,
  type VectorChainParameters,
} from "./parameters.js";

/** Each vector operation's unit, and the fields that name its registers. */
// prettier-ignore
const USES: Partial<Record<Operation, readonly [unit: UnitName, fields: string]>> = {
  Load: ["memory", "i"], Store: ["memory", "j"], StoreWhere: ["memory", "jk"],
  Add: ["add", "ijk"], Subtract: ["add", "ijk"], Multiply: ["multiply", "ijk"],
  ShiftLeft: ["shift", "ij"], ShiftRight: ["shift", "ij"],
  And: ["logical", "ijk"], Or: ["logical", "ijk"], Xor: ["logical", "ijk"],
  FloatAdd: ["floatAdd", "ijk"], FloatSubtract: ["floatAdd", "ijk"],
};

/** A vector instruction that has issued. */
interface Run {
  readonly unit: UnitName;
  readonly issuedAt: number;
  readonly length: number;
  readonly reads: readonly number[];
  readonly target: number | undefined;
  readonly results: readonly bigint[];
}

/** The clock at which element 0 is in its register. */
const arrivalOf = ({ unit, issuedAt }: Run): number => issuedAt + LATENCIES[unit] + 2;

/** Each instruction is carried out whole as it issues, as in plain sequential execution. A timetable says when it shows. */
class Machine {
  now: number = 0;
  runs: Run[] = [];
  private length: number;
  private readonly vectors: bigint[][];
  private readonly scalars: bigint[];
  private readonly addresses: bigint[];
  private readonly memory: Map<bigint, bigint> = new Map();

  constructor(private readonly sizes: VectorChainParameters) {
    const zeros = (count: number): bigint[] => new Array<bigint>(count).fill(0n);
    this.length = sizes.elements;
    this.scalars = zeros(sizes.registers);
    this.addresses = zeros(sizes.registers);
    this.vectors = this.scalars.map(() => zeros(sizes.elements));
  }

  private mustWaitFor(run: Run, unit: UnitName, reads: readonly number[], target: number | undefined): boolean {
    const isReading = this.now < run.issuedAt + run.length;
    if (isReading && (run.unit === unit || run.reads.some((read) => read === target || reads.includes(read))))
      return true;
    if (run.target === undefined || this.now >= arrivalOf(run) + run.length - 1) return false;
    return (
      run.target === target || (reads.includes(run.target) && !(this.sizes.chaining && this.now >= arrivalOf(run)))
    );
  }

  private set(operation: Operation, target: number, immediate: bigint): void {
    const { width, elements } = this.sizes;
    if (operation === "SetLength") this.length = Number(immediate % BigInt(elements)) || elements;
    else if (operation === "SetA") this.addresses[target] = BigInt.asUintN(aBitsOf(width), immediate);
    else this.scalars[target] = immediate;
  }

  /** It says whether the instruction could issue. */
  offer(inputs: Record<string, bigint>): boolean {
    const operation = OPERATIONS[Number(inputs.operation)];
    const [i, j, k] = [inputs.i, inputs.j, inputs.k].map(Number);
    const [unit, fields = ""] = USES[operation] ?? [];
    if (!unit) {
      this.set(operation, i, inputs.immediate);
      return true;
    }
    const reads = [...(fields.includes("j") && !inputs.scalar ? [j] : []), ...(fields.includes("k") ? [k] : [])];
    const target = fields.includes("i") ? i : undefined;
    if (this.runs.some((run) => this.mustWaitFor(run, unit, reads, target))) return false;

    const { width, addressBits } = this.sizes;
    const named = this.addresses[Number(inputs.a)];
    const results: bigint[] = [];
    for (let element = 0; element < this.length; element++) {
      const [first, second] = [inputs.scalar ? this.scalars[j] : this.vectors[j][element], this.vectors[k][element]];
      const address = BigInt.asUintN(addressBits, named + BigInt(element));
      if (operation === "Load") results.push(this.memory.get(address) ?? 0n);
      else if (unit !== "memory") results.push(BigInt.asUintN(width, evaluate(operation, width, first, second, named)));
      else if (operation === "Store" || second % 2n === 1n) this.memory.set(address, first);
    }
    if (target !== undefined) this.vectors[target].splice(0, this.length, ...results);
    this.runs.push({ unit, issuedAt: this.now, length: this.length, reads, target, results });
    return true;
  }
}

export function vectorChainModel(sizes: VectorChainParameters): Model {
  const units = Object.keys(LATENCIES);
  const noResults = Object.fromEntries(units.map((unit) => [`result_${unit}`, null]));
  return () => {
    const machine = new Machine(sizes);
    return (inputs) => {
      const { now } = machine;
      const results: Record<string, bigint | null> = { ...noResults };
      let [entering, leaving, awaited] = [0, 0, 0];
      machine.runs = machine.runs.filter((run) => now < arrivalOf(run) + run.length - 1);
      for (const run of machine.runs) {
        const bit = 1 << units.indexOf(run.unit);
        if (now <= run.issuedAt + run.length) entering |= bit;
        if (run.target !== undefined) awaited |= 1 << run.target;
        const result = run.results[now + 1 - arrivalOf(run)] as bigint | undefined;
        if (result !== undefined) [leaving, results[`result_${run.unit}`]] = [leaving | bit, result];
      }
      const issued = inputs.valid === 1n && machine.offer(inputs);
      machine.now++;
      return { issued, entering, leaving, awaited, ...results };
    };
  };
}
