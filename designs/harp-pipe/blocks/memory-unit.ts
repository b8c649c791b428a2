import {
  array,
  type Bit,
  bitsFor,
  type Bundle,
  bundle,
  concat,
  constant,
  defineModule,
  input,
  type ModuleOf,
  mux,
  output,
  ram,
  select,
  type Shape,
  type UInt,
  unsigned,
  type Vec,
} from "latchwork";
import { grantInOrder, selectOneHot } from "latchwork/parts";
import { wordOf } from "../../shared/circuits/words.js";
import { BOOLEANS } from "../isa/instruction.js";
import type { HarpMachine } from "../isa/pipelines.js";
import { bypassed } from "./bypass.js";
import {
  BOOLEAN_BITS,
  booleanWrite,
  type Issued,
  issuedShape,
  type Loading,
  REGISTER_BITS,
  registerWrite,
  stagesOf,
  type Write,
} from "./signals.js";
import { SlotDecoder } from "./slot-decoder.js";

export type Access = Bundle<{ read: Bit; write: Bit; byte: Bit; address: UInt; data: UInt }>;
export const accessShape = ({ width }: HarpMachine): Shape<Access> =>
  bundle({ read: 1, write: 1, byte: 1, address: unsigned(width), data: unsigned(width) });

export const wordAddressBits = ({ dataBits, width }: HarpMachine): number => dataBits - bitsFor(width / 8);

type Inputs = Loading & { issued: Vec<Issued>; booleans: UInt; results: Vec<Write>; stored: Vec<UInt>; cancel: Bit };
type Outputs = { reads: Vec<UInt>; accesses: Vec<Access>; loaded: Vec<UInt>; booleanLoads: Vec<Write> };

/**
 * The address units and the data memory, which has a lane for each byte of a word. An address is an OR, one gate deep, so it
 * is formed in RF, after the bypass. The memory then has all of ALU/MEM, and a load is no slower than an addition.
 */
export function MemoryUnit(machine: HarpMachine, users: number): ModuleOf<Inputs, Outputs> {
  const { width, slots, memoryPorts, dataBits } = machine;
  const ports = {
    // RF, late
    issued: input(array(users, issuedShape(machine))),
    booleans: input(BOOLEANS),
    results: input(array(slots, registerWrite(machine))),
    reads: output(array(users, REGISTER_BITS)),
    stored: input(array(users, width)),
    // ALU/MEM, early
    cancel: input(1),
    accesses: output(array(memoryPorts, accessShape(machine))),
    loaded: output(array(users, width)),
    booleanLoads: output(array(memoryPorts, booleanWrite)),
    // From outside
    load: input(1),
    loadAddress: input(wordAddressBits(machine)),
    loadValue: input(width),
  };
  const requestShape = bundle({ access: accessShape(machine), toBoolean: 1, boolean: BOOLEAN_BITS });
  const laneBits = bitsFor(width / 8);
  const byteOf = (word: UInt, lane: number): UInt => word.slice(8 * lane + 7, 8 * lane);
  return defineModule("MemoryUnit", ports, (io) => {
    const stages = stagesOf(machine);
    const decoders = io.issued.elements.map(({ bits }) => new SlotDecoder(bits));
    io.reads.assign(decoders.map((decoder) => decoder.field("target")));
    const requests = decoders.map((decoder, user) => {
      const { first, second } = io.issued.at(user);
      const boolean = decoder.field("booleanTarget");
      const asWord = [decoder.is("STBOOL"), io.booleans.bit(boolean).extend(width)] as const;
      const access = {
        read: decoder.hasForm("load", "loadBoolean"),
        write: decoder.hasForm("store", "storeBoolean"),
        byte: decoder.is("LDB", "STB"),
        address: first.or(second),
        data: bypassed(`data${user}`, decoder.field("target"), io.stored.at(user), io.results.elements, asWord),
      };
      return constant(requestShape, { access, toBoolean: decoder.is("LDBOOL"), boolean });
    });
    const wanted = requests.map(({ access }, user) => io.issued.at(user).live.and(access.read.or(access.write)));

    const lanes = Array.from({ length: width / 8 }, (_, lane) =>
      ram(`lane${lane}`, 8, { depth: 2 ** wordAddressBits(machine), initial: 0 }),
    );
    lanes.forEach((memory, lane) =>
      memory.write(io.loadAddress, byteOf(io.loadValue, lane), { enable: io.load, ...stages.atEnd }),
    );
    const answers = grantInOrder(wanted, memoryPorts).map((grants, port) => {
      const { access, toBoolean, boolean } = stages.end(
        `port${port}`,
        selectOneHot(grants.map((grant, user) => [grant, requests[user]])),
      );
      const { byte, address, data } = access;
      const [read, write] = [access.read.and(io.cancel.not()), access.write.and(io.cancel.not())];
      io.accesses.at(port).assign({ read, write, byte, address, data });
      const [row, column] = [address.slice(dataBits - 1, laneBits), address.truncate(laneBits)];

      const heldRow = stages.middle(`storeRow${port}`, row);
      const enables = stages.middle(
        `storeLanes${port}`,
        wordOf(lanes.map((_, lane) => write.and(byte.not().or(column.eq(lane))))),
      );
      const heldData = stages.middle(`storeData${port}`, mux(byte, byteOf(data, 0).repeat(lanes.length), data));
      lanes.forEach((memory, lane) =>
        memory.write(heldRow, byteOf(heldData, lane), { enable: enables.bit(lane), ...stages.atEnd }),
      );

      const bytes = lanes.map((memory) => memory.read(row));
      io.booleanLoads.at(port).assign({ enable: read.and(toBoolean), index: boolean, value: bytes[0].bit(0) });
      const value = mux(byte, select(column, bytes).extend(width), concat(...bytes.toReversed())).named(`value${port}`);
      return { value, users: stages.end(`users${port}`, wordOf(grants)) };
    });
    io.loaded.assign(
      requests.map((_, user) => selectOneHot(answers.map(({ users: of, value }) => [of.bit(user), value]))),
    );
  });
}
