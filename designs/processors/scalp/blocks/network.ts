import {
  type Channel,
  channelInput,
  channelOutput,
  defineModule,
  input,
  type Module,
  type Port,
  type UInt,
} from "latchwork";
import { compute, merge, selectOutput, shareBuses } from "latchwork/parts";
import { oneHot } from "../../../shared/circuits/words.js";
import type { MemorySizes } from "../../../shared/memory-sizes.js";
import { waitUntilFree } from "../../clockless/flow.js";
import { WORD_BITS } from "../../clockless/host.js";
import { DESTINATIONS } from "../isa.js";
import { type Packet, packetShape } from "./signals.js";

export type Destination = (typeof DESTINATIONS)[number];

const SOURCES = ["alu", "memory", "move", "registers"] as const;

type NetworkPorts = Record<(typeof SOURCES)[number], Port<"input", Channel<Packet>>> &
  Record<Destination, Port<"output", Channel<UInt>>> & { full: Port<"input", UInt> };

/** An address needs only the bits that the memory has. */
const widthOf = (destination: Destination, { codeBits, dataBits }: MemorySizes): number =>
  destination === "mema" ? dataBits : destination === "brc" ? codeBits : WORD_BITS;

/**
 * Carries results to the operand queues on two buses. A result asks for one only when its queue is not `full`, since two
 * that waited on the buses would shut out the one that could free them.
 */
export function Network(sizes: MemorySizes): Module<NetworkPorts> {
  const ports = {
    ...Object.fromEntries(SOURCES.map((name) => [name, channelInput(packetShape)])),
    full: input(DESTINATIONS.length),
    ...Object.fromEntries(DESTINATIONS.map((name) => [name, channelOutput(widthOf(name, sizes))])),
  } as NetworkPorts;
  return defineModule("Network", ports, (io) => {
    const welcome = SOURCES.map((name) => {
      const { data } = io[name];
      const wanted = oneHot(data.destination, DESTINATIONS.length);
      return compute(`${name}Packet`, waitUntilFree(`${name}Room`, io[name], wanted, io.full), data);
    });
    const exits = shareBuses("buses", welcome).map((bus, index) =>
      selectOutput(`exit${index}`, bus, bus.data.destination, DESTINATIONS.length),
    );
    // Only a program with a race could aim both buses at one queue, so there is no arbiter here.
    DESTINATIONS.forEach((name, code) => {
      const ways = exits.map((ways, bus) =>
        compute(`${name}From${bus}`, ways[code], ways[code].data.value.truncate(widthOf(name, sizes))),
      );
      io[name].assign(merge(`${name}Entry`, ways));
    });
  });
}
