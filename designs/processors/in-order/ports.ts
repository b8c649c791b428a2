import { type Bit, type Bundle, bundle, input, output, type Port, type UInt } from "latchwork";
import { loadAddressBits, type MemorySizes } from "../../shared/memory-sizes.js";
import { type Word, type WriteFields, writeShape } from "./signals.js";

export type InOrderPorts = {
  readonly run: Port<"input", Bit>;
  readonly loadCode: Port<"input", Bit>;
  readonly loadData: Port<"input", Bit>;
  readonly loadAddress: Port<"input", UInt>;
  readonly loadValue: Port<"input", Word>;
  readonly access: Port<"output", Bundle<{ read: Bit; write: Bit; address: Word; data: Word }>>;
  readonly retiring: Port<"output", Bit>;
  readonly stalled: Port<"output", Bit>;
  readonly squashed: Port<"output", Bit>;
  readonly address: Port<"output", Word>;
  readonly write: Port<"output", Bundle<WriteFields>>;
  readonly halted: Port<"output", Bit>;
  readonly cause: Port<"output", UInt<4>>;
};

export function inOrderPorts(sizes: MemorySizes): InOrderPorts {
  return {
    run: input(1),
    loadCode: input(1),
    loadData: input(1),
    loadAddress: input(loadAddressBits(sizes)),
    loadValue: input(32),
    access: output(bundle({ read: 1, write: 1, address: 32, data: 32 })),
    retiring: output(1),
    stalled: output(1),
    squashed: output(1),
    address: output(32),
    write: output(writeShape()),
    halted: output(1),
    cause: output(4),
  };
}
