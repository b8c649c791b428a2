import type { TraceRecord } from "../../../formats/trace/records.js";
import { sum } from "../../../netlist/groups.js";
import { abstains, type RecordPrediction } from "../records/model.js";
import { type ValueScore, valueScore } from "../records/scores.js";

export const LOCALITY_DEPTHS = [1, 4, 8, 16] as const;
const DEEPEST = Math.max(...LOCALITY_DEPTHS);

/** A value predictor's score on one register. */
export interface RegisterAnalysis extends ValueScore {
  /** Its number. */
  readonly register: number;
  /** For each depth j, the percentage of its writes that equal one of its j values before. */
  readonly locality: Readonly<Record<(typeof LOCALITY_DEPTHS)[number], number>>;
}

class Register {
  writes: number = 0;
  predicted: number = 0;
  right: number = 0;
  /** Newest first. */
  readonly values: number[] = [];
  /** How many writes repeated the value at each place, and none newer. */
  readonly repeats: number[] = new Array<number>(DEEPEST).fill(0);
}

/** A value predictor's score on each register, beside how often that register repeats itself. */
export class RegisterAnalyser {
  private readonly registers: Map<number, Register> = new Map();

  add({ destination, result }: TraceRecord, answer: RecordPrediction, isMiss: boolean): void {
    if (!this.registers.has(destination!)) this.registers.set(destination!, new Register());
    const register = this.registers.get(destination!)!;
    register.writes++;
    register.predicted += Number(!abstains(answer));
    register.right += Number(!isMiss);
    const place = register.values.indexOf(result);
    if (place >= 0) register.repeats[place]++;
    if (register.values.unshift(result) > DEEPEST) register.values.pop();
  }

  finish(): RegisterAnalysis[] {
    return [...this.registers]
      .sort(([a], [b]) => a - b)
      .map(([register, { writes, predicted, right, repeats }]) => {
        const within = (depth: number): number => sum(repeats.slice(0, depth));
        const rates = LOCALITY_DEPTHS.map((depth) => [depth, (100 * within(depth)) / writes]);
        const locality = Object.fromEntries(rates) as RegisterAnalysis["locality"];
        return { register, ...valueScore({ writes, predicted, right }), locality };
      });
  }
}
