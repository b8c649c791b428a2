import { type Execution, LatchworkError, type ModelStep } from "latchwork";
import type { MemorySizes } from "../../shared/memory-sizes.js";
import type { EarlierState } from "../../shared/models/byte-memory.js";
import { type Fields, tokenOfWrite } from "./tokens.js";

/** Runs the program in the code memory, from the state that the last one left. */
export type StartFrom = (code: readonly bigint[], before: EarlierState) => Execution<ModelStep>;

const MOST_INSTRUCTIONS = 1_000_000;

/** A clockless processor as its host sees it: each start gives all the tokens of one run. */
export function hostedModel(
  { dataBits }: MemorySizes,
  startFrom: StartFrom,
  hasBytes: boolean,
): () => (inputs: { host: Fields }) => Record<string, (Fields | 0)[]> {
  return () => {
    let state: EarlierState = { registers: {}, memory: new Uint8Array(2 ** dataBits) };
    let [code, isFresh]: [bigint[], boolean] = [[], true];
    return ({ host: { start, isData, index, value } }) => {
      if (!start) {
        if (isData) new DataView(state.memory.buffer).setUint32(4 * Number(index), Number(value), true);
        else {
          // What is left of an earlier program need not decode.
          if (!isFresh) [code, isFresh] = [[], true];
          code[Number(index)] = value;
        }
        return {};
      }
      const model = startFrom(
        Array.from(code, (each) => each ?? 0n),
        state,
      );
      const tokens: Record<string, (Fields | 0)[]> = { halted: [0] };
      for (let step; step?.stop === undefined;) {
        step = model.step();
        const problem = step.error?.problem ?? (step.cycles > MOST_INSTRUCTIONS && "the program does not halt");
        if (problem)
          throw new LatchworkError(`the stimulus starts an illegal program: at address ${step.address}, ${problem}`);
        for (const write of Object.entries(step.writes)) {
          const [port, token] = tokenOfWrite(write, hasBytes);
          (tokens[port] ??= []).push(token);
        }
      }
      [state, isFresh] = [{ registers: model.registers(), memory: model.memory() }, false];
      return tokens;
    };
  };
}
