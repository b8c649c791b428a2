import { type Channel, concat, constant } from "latchwork";
import { compute, fork, selectOutput, selfTimedAdder, strobe } from "latchwork/parts";
import type { MemorySizes } from "../../../shared/memory-sizes.js";
import type { Command, Written } from "../../clockless/host.js";
import { loadedMemory } from "./loaded-memory.js";
import { awaitOperands, type Forward } from "./operands.js";
import { BOOLEAN_BITS, MEMORY_OPERATIONS, type StoredWord, type Task } from "./signals.js";

export interface MemoryChannels {
  readonly integers: Channel<Written>;
  readonly booleans: Channel<Written>;
  readonly stores: Channel<StoredWord>;
  readonly halts: Channel<undefined>;
}

/** The data memory, behind an adder of its own. Being one unit, it keeps loads and stores in order. */
export function memoryUnit(
  { dataBits }: MemorySizes,
  tasks: Channel<Task>,
  forwards: readonly Forward[],
  loads: Channel<Command>,
): MemoryChannels {
  const job = awaitOperands(tasks, forwards, ({ operation, destination, a, b, offset }) => ({
    operation: operation.truncate(2),
    destination,
    a: a.truncate(dataBits),
    b,
    offset,
  }));
  const { operation, destination, a, b, offset } = job.data;
  const total = selfTimedAdder("adder", job, a, offset);
  const row = total.data.sum.slice(dataBits - 1, 2);
  const ways = selectOutput("kind", compute("placed", total, row), operation, 4);
  const data = loadedMemory("data", dataBits - 2, loads);
  const value = data.read(row);
  const [stores, written] = fork(
    "store",
    compute("stored", ways[MEMORY_OPERATIONS.st], { address: concat(row, constant(2, 0)), value: b }),
  );
  data.write(row, b, { clock: strobe(written) });
  return {
    integers: compute("integer", ways[MEMORY_OPERATIONS.ld], { index: destination, value }),
    booleans: compute("boolean", ways[MEMORY_OPERATIONS.ldb], {
      index: destination.truncate(BOOLEAN_BITS),
      value: value.truncate(1),
    }),
    stores,
    halts: compute("trapped", ways[MEMORY_OPERATIONS.trap]),
  };
}
