import { type InputValues, Random } from "latchwork";
import { HarpCore, type Image } from "../../designs/harp-pipe/behaviour/core.js";
import { machineOf } from "../../designs/harp-pipe/isa/pipelines.js";
import type { HarpParameters } from "../../designs/harp-pipe/parameters.js";
import { PortDriver } from "../../designs/harp-pipe/port-driver.js";

/** Loads a program into a circuit whose memories are still all 0, and then holds `run` high for `cycles`. */
export function* loadAndRun(parameters: HarpParameters, program: Image, cycles: number): Generator<InputValues> {
  const machine = machineOf(parameters);
  const driver = new PortDriver(machine, new Random(1));
  const { memory } = new HarpCore(machine, program);
  for (const [address, bits] of program.code.entries()) if (bits !== 0n) yield driver.loadCode(address, bits);
  for (let index = 0; index < memory.words; index++)
    if (memory.word(index) !== 0n) yield driver.loadData(index, memory.word(index));
  yield* driver.hold(true, cycles);
}
