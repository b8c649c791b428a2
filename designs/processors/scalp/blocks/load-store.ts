import { type Channel, channelInput, channelOutput, concat, defineModule, type ModuleOf, type UInt } from "latchwork";
import { compute, fork, selectOutput, selfTimedAdder, waitUntil } from "latchwork/parts";
import { onlyIf, signExtended } from "../../../shared/circuits/words.js";
import type { MemorySizes } from "../../../shared/memory-sizes.js";
import { queue, withNeeded } from "../../clockless/flow.js";
import { word } from "../../clockless/host.js";
import {
  decoded,
  DEPTHS,
  destinationOf,
  isByte,
  type Load,
  loadShape,
  narrowed,
  type Packet,
  packetShape,
  type Paired,
  pairedShape,
  type Stored,
  storedShape,
} from "./signals.js";

type Inputs = { instructions: Channel<Paired>; addresses: Channel<UInt>; values: Channel<UInt>; loaded: Channel<UInt> };
type Outputs = { loads: Channel<Load>; stores: Channel<Stored>; reports: Channel<Stored>; results: Channel<Packet> };

export function LoadStoreUnit(sizes: MemorySizes): ModuleOf<Inputs, Outputs> {
  const ports = {
    instructions: channelInput(pairedShape),
    addresses: channelInput(sizes.dataBits),
    values: channelInput(word),
    loaded: channelInput(word),
    loads: channelOutput(loadShape(sizes)),
    stores: channelOutput(storedShape(sizes)),
    reports: channelOutput(storedShape(sizes)),
    results: channelOutput(packetShape),
  };
  return defineModule("LoadStoreUnit", ports, (io) => {
    const current = decoded(io.instructions, ({ chunk, immediate }) => ({
      isStore: chunk.bit(4),
      byte: isByte(chunk),
      offset: immediate.truncate(Math.min(immediate.width, sizes.dataBits)),
      destination: destinationOf(chunk),
    }));
    const { isStore, byte, offset, destination } = current.data;
    const work = withNeeded("work", current, [[io.addresses], [io.values, isStore]]);
    const total = selfTimedAdder("adder", work, io.addresses.data, signExtended(offset, sizes.dataBits));
    const [loads, stores] = selectOutput("kind", compute("place", total, { byte, address: total.data.sum }), isStore);

    const results = queue(
      "resultQueue",
      compute("packet", io.loaded, { destination, value: io.loaded.data }),
      DEPTHS.results,
    );
    io.results.assign(results.out);
    // A load that had nowhere to put its word would keep the fetcher out of the memory.
    io.loads.assign(waitUntil("room", loads, [results.hasRoom]));

    const { address } = stores.data;
    const aligned = concat(address.slice(address.width - 1, 2), onlyIf(byte, address.truncate(2)));
    const [written, reported] = fork(
      "store",
      compute("stored", stores, { byte, address: aligned, value: narrowed(io.values.data, byte) }),
    );
    io.stores.assign(written);
    io.reports.assign(reported);
  });
}
