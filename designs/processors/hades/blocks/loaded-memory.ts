import { type Channel, type Ram, ram, type UInt, unused } from "latchwork";
import { strobe } from "latchwork/parts";
import { type Command, word } from "../../clockless/host.js";

/** A memory of words, with a write port for the host. */
export function loadedMemory(name: string, addressBits: number, loads: Channel<Command>): Ram<UInt> {
  const memory = ram(name, word, { depth: 2 ** addressBits, initial: 0 });
  memory.write(loads.data.index.truncate(addressBits), loads.data.value, { clock: strobe(loads) });
  unused(loads.data);
  return memory;
}
