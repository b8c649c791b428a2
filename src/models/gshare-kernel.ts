import type { BranchBatch } from "../formats/trace/decoder.js";
import { ModuleWriter } from "../gatesim/wasm/binary.js";
import {
  add,
  and,
  below,
  byte,
  define,
  increase,
  or,
  repeatWhile,
  setByte,
  setWord,
  shiftLeft,
  shiftRight,
  word,
  xor,
} from "../gatesim/wasm/language.js";
import { makeMemory, NoMemoryError } from "../gatesim/wasm/memory.js";

/** A gshare, laid bare. */
interface GshareState {
  readonly counters: Uint8Array;
  readonly counterBits: number;
  readonly historyMask: number;
  /** Where the history lies in the index, and where an outcome enters the history: above bit 0 if it shifts right. */
  readonly alignment: number;
  readonly newestBit: number;
  history: number;
}

const [MOST_BRANCHES, MOST_COUNTERS] = [1 << 18, 1 << 20];
/** The counters are copied in and out for each batch, which pays only while they are not too many for its length. */
const COUNTERS_PER_BRANCH = 32;
const [HISTORY_AT, NEXT_AT, PC_AT] = [0, 64, 1024];
const TAKEN_AT = PC_AT + 4 * MOST_BRANCHES;
const PREDICTIONS_AT = TAKEN_AT + MOST_BRANCHES;
const COUNTERS_AT = PREDICTIONS_AT + MOST_BRANCHES;

type Kernel = (count: number) => number;

/** The sizes are constants in the code, since a shift by a variable is slow. */
function writeKernel({ counters, counterBits, historyMask, alignment, newestBit }: GshareState): WebAssembly.Module {
  const module = new ModuleWriter();
  define(module, "run", { parameters: 1, results: 1 }, ([count, branch, history, index, counter, taken, misses]) => [
    history.set(word(0, HISTORY_AT)),
    repeatWhile(
      below(branch, count),
      taken.set(byte(branch, TAKEN_AT)),
      index.set(and(xor(word(shiftLeft(branch, 2), PC_AT), shiftLeft(history, alignment)), counters.length - 1)),
      counter.set(byte(index, COUNTERS_AT)),
      setByte(index, COUNTERS_AT, byte(add(counter, counter, taken), NEXT_AT)),
      counter.set(shiftRight(counter, counterBits - 1)),
      setByte(branch, PREDICTIONS_AT, counter),
      increase(misses, xor(counter, taken)),
      history.set(
        newestBit > 0
          ? or(shiftRight(history, 1), shiftLeft(taken, newestBit))
          : and(add(history, history, taken), historyMask),
      ),
      increase(branch, 1),
    ),
    setWord(0, HISTORY_AT, history),
    misses,
  ]);
  return new WebAssembly.Module(module.finish(false));
}

/** One for the thread. It is null where the system refuses it, as a cluster's limit on addresses may. */
let memory: WebAssembly.Memory | null | undefined;
const kernels = new Map<string, Kernel>();

function kernelFor(state: GshareState): Kernel | undefined {
  try {
    if (memory === undefined) memory = makeMemory(COUNTERS_AT + MOST_COUNTERS);
  } catch (error) {
    if (!(error instanceof NoMemoryError)) throw error;
    memory = null;
  }
  const key = [state.counters.length, state.counterBits, state.historyMask, state.alignment, state.newestBit].join();
  if (memory && !kernels.has(key))
    kernels.set(key, new WebAssembly.Instance(writeKernel(state), { env: { memory } }).exports.run as Kernel);
  return kernels.get(key);
}

/**
 * Runs a batch in WebAssembly, which is nearly twice as fast as the best loop in JavaScript, and gives its misses. It gives
 * nothing, and changes nothing, where it cannot or would not pay.
 */
export function runInKernel(
  state: GshareState,
  { count, pc, taken }: BranchBatch,
  predictions: Uint8Array,
): number | undefined {
  const { counters, counterBits } = state;
  if (count > MOST_BRANCHES || counters.length > Math.min(MOST_COUNTERS, COUNTERS_PER_BRANCH * count)) return undefined;
  const run = kernelFor(state);
  if (!run) return undefined;
  const [bytes, words] = [new Uint8Array(memory!.buffer), new Uint32Array(memory!.buffer)];
  for (let counter = 0, most = 2 ** counterBits - 1; counter <= most; counter++)
    bytes.set([Math.max(counter - 1, 0), Math.min(counter + 1, most)], NEXT_AT + 2 * counter);
  words[HISTORY_AT] = state.history;
  words.set(pc.subarray(0, count), PC_AT / 4);
  bytes.set(taken.subarray(0, count), TAKEN_AT);
  bytes.set(counters, COUNTERS_AT);
  const misses = run(count);
  counters.set(bytes.subarray(COUNTERS_AT, COUNTERS_AT + counters.length));
  predictions.set(bytes.subarray(PREDICTIONS_AT, PREDICTIONS_AT + count));
  state.history = words[HISTORY_AT];
  return misses;
}
