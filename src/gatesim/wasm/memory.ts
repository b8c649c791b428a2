import { LatchworkError } from "../../netlist/errors.js";
import { MOST_PAGES, PAGE_BYTES } from "./binary.js";

/** The system would not give another WebAssembly memory. */
export class NoMemoryError extends LatchworkError {}

export function makeMemory(bytes: number, isShared: boolean = false): WebAssembly.Memory {
  const initial = Math.ceil(bytes / PAGE_BYTES);
  try {
    return new WebAssembly.Memory(isShared ? { initial, maximum: MOST_PAGES, shared: true } : { initial });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new NoMemoryError(
      "there is no room for another simulator: Node reserves 10 GB of addresses for each, though it uses few of them",
      "Under a limit such as ulimit -v, set NODE_OPTIONS=--disable-wasm-trap-handler. Otherwise keep fewer simulators at once.",
    );
  }
}
