import {
  type Bit,
  bitsFor,
  concat,
  defineModule,
  input,
  type ModuleOf,
  mux,
  output,
  select,
  type UInt,
  unused,
  wire,
} from "latchwork";
import { selectOneHot } from "latchwork/parts";
import { BOOLEANS, CAUSE_BITS, HALT_CAUSE, OVERFLOW_CAUSE, type Special, SPECIALS } from "../isa/instruction.js";
import type { HarpMachine } from "../isa/pipelines.js";
import { type Issued, issuedShape, stagesOf } from "./signals.js";
import { SlotDecoder } from "./slot-decoder.js";

type Inputs = { clear: Bit; special: Issued; trap: Issued } & Record<
  "booleans" | "decodingAddress" | "address" | "overflows" | "setsCarry" | "carries",
  UInt
>;
type Outputs = Record<"value" | "vector" | "status" | "cause", UInt> & Record<"cancel" | "halted", Bit>;

/** The special registers and the traps. A trap is taken when its word is in WB, which keeps it off the ALU's path. */
export function SpecialUnit(machine: HarpMachine): ModuleOf<Inputs, Outputs> {
  const { slots, codeBits, width } = machine;
  const ports = {
    clear: input(1),
    // RF, late: the slot that has the special registers, and the one that has traps
    special: input(issuedShape(machine)),
    trap: input(issuedShape(machine)),
    booleans: input(BOOLEANS),
    // Early
    decodingAddress: input(codeBits),
    address: input(codeBits),
    overflows: input(slots),
    setsCarry: input(slots),
    carries: input(slots),
    value: output(width),
    cancel: output(1),
    vector: output(codeBits),
    status: output(2),
    cause: output(CAUSE_BITS),
    halted: output(1),
  };
  return defineModule("SpecialUnit", ports, (io) => {
    const stages = stagesOf(machine, io.clear);
    const held = <W extends number>(name: string, size: W, next: (now: UInt<W>) => UInt<W>): UInt<W> =>
      stages.state(name, size, next, { reset: 0 });
    unused(io.special.first, io.trap.first, io.trap.second);
    const cancel = wire("cancelling", 1);
    const acts = (name: string, decoded: Bit): Bit => stages.end(name, decoded).and(cancel.not());

    const trap = new SlotDecoder(io.trap.bits);
    const asked = acts(
      "asked",
      io.trap.live.and(mux(io.booleans.bit(trap.field("booleanTarget")), trap.is("TRAP"), trap.is("TRAPF"))),
    );
    const number = stages.middle("numberMiddle", stages.end("number", trap.field("cause")));
    const overflowed = stages.middle("overflowed", io.overflows).any();
    const trapping = stages.end("trapping", stages.middle("askedMiddle", asked).or(overflowed), { reset: 0 });
    const raised = stages.end("raised", mux(overflowed, OVERFLOW_CAUSE, number));

    const decoder = new SlotDecoder(io.special.bits);
    const { live, second } = io.special;
    const numberOf = (field: UInt): UInt => field.truncate(bitsFor(SPECIALS.length));
    const moves = (name: Special): Bit =>
      acts(`sets${name}`, live.and(decoder.is("MOVTO"), numberOf(decoder.field("target")).eq(SPECIALS.indexOf(name))));
    const given = stages.end("given", second.truncate(codeBits));
    const setsStatus = moves("SR");
    const carryOut = selectOneHot(io.setsCarry.bits().map((sets, slot) => [sets, io.carries.bit(slot)]));
    const carry = held("carry", 1, (now) => mux(io.setsCarry.any(), carryOut, mux(setsStatus, given.bit(0), now)));
    const [enables, disables] = [
      acts("enables", live.and(decoder.is("EI"))),
      acts("disables", live.and(decoder.is("DI"))),
    ];
    const enabled = held("enabled", 1, (now) =>
      mux(setsStatus, given.bit(1), now.or(enables)).and(disables.or(trapping).not()),
    );
    const halted = held("stopped", 1, (now) => now.or(trapping.and(enabled.not().or(raised.eq(HALT_CAUSE)))));
    cancel.assign(trapping.or(halted));

    // The two words after the one that trapped are now in ALU/MEM and RF.
    const registers: Record<Special, UInt> = {
      PC: io.address,
      SR: concat(enabled, carry),
      TV: held("TV", codeBits, (now) => mux(moves("TV"), given, now)),
      TPC: held("TPC", codeBits, (now) => mux(trapping, io.address, mux(moves("TPC"), given, now))),
      TNPC: held("TNPC", codeBits, (now) => mux(trapping, io.decodingAddress, mux(moves("TNPC"), given, now))),
      CAUSE: held("CAUSE", CAUSE_BITS, (now) => mux(trapping, raised, now)),
    };
    const chosen = select(
      stages.end("chosen", numberOf(decoder.field("first"))),
      SPECIALS.map((name) => registers[name].extend(width)),
    );
    io.value.assign(mux(stages.end("reads", decoder.is("MOVFROM")), chosen, 0));
    io.cancel.assign(cancel);
    io.vector.assign(registers.TV);
    io.status.assign(registers.SR);
    io.cause.assign(registers.CAUSE);
    io.halted.assign(halted);
  });
}
