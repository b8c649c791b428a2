import {
  array,
  type Bit,
  concat,
  constant,
  defineModule,
  input,
  instance,
  type ModuleOf,
  mux,
  output,
  select,
  type UInt,
  unused,
  type Vec,
} from "latchwork";
import type { StageStorage } from "latchwork/parts";
import { signExtended } from "../../shared/circuits/words.js";
import { SLOT_BITS } from "../isa/encoding.js";
import { BOOLEANS, type Form, OPERATIONS, REGISTER_WRITERS, WITH_SECOND } from "../isa/instruction.js";
import type { HarpMachine, SlotAbilities } from "../isa/pipelines.js";
import { Alu, aluControl } from "./alu.js";
import { bypassed } from "./bypass.js";
import { Comparator, relationOf } from "./comparator.js";
import {
  BOOLEAN_BITS,
  booleanWrite,
  type Issued,
  issuedShape,
  REGISTER_BITS,
  registerWrite,
  stagesOf,
  type Write,
} from "./signals.js";
import { SlotDecoder } from "./slot-decoder.js";

/** The literal that an instruction has in place of a register, if it has one. */
function literalOf(decoder: SlotDecoder, nextSlot: UInt | undefined, width: number): readonly [Bit, UInt] {
  const [isShort, short] = [decoder.field("isShort"), signExtended(decoder.field("short"), width)];
  return nextSlot
    ? [isShort.or(decoder.field("isRegister").not()), mux(isShort, short, signExtended(nextSlot, width))]
    : [isShort, short];
}

/** The Boolean unit: its truth table and its two sources are stored, and give its result in ALU/MEM. */
function booleanResult(decoder: SlotDecoder, booleans: UInt, stages: StageStorage): Bit {
  const table = concat(
    decoder.is("BGE", "BLE", "BEQ", "BAND", "BOR"),
    decoder.is("BGT", "BGE", "BNE", "BOR"),
    decoder.is("BLT", "BLE", "BNE", "BOR"),
    decoder.is("BGE", "BLE", "BEQ"),
  );
  const sources = concat(
    ...(["first", "second"] as const).map((field) => booleans.bit(decoder.field(field).truncate(BOOLEAN_BITS))),
  );
  return select(stages.end("booleanSources", sources), stages.end("truthTable", table).bits());
}

type Inputs = Record<"enabled" | "cancel" | "carry", Bit> &
  Record<"instruction" | "nextSlot" | "booleans" | "other", UInt> & { stored: Vec<UInt>; results: Vec<Write> };
type Outputs = Record<"takesNextSlot" | "active" | "setsCarry" | "carryOut" | "overflows" | "writesBack", Bit> &
  Record<"booleanResult" | "result", Write> & { reads: Vec<UInt>; issued: Issued };

/** One slot's RF and ALU stages. The units that only some slots have take their instructions from `issued`. */
export function SlotPipeline(
  machine: HarpMachine,
  { units, shifts, takesLongLiteral }: SlotAbilities,
): ModuleOf<Inputs, Outputs> {
  const { width, slots } = machine;
  const ports = {
    // RF, all late
    enabled: input(1),
    instruction: input(SLOT_BITS),
    nextSlot: input(SLOT_BITS),
    takesNextSlot: output(1),
    booleans: input(BOOLEANS),
    reads: output(array(2, REGISTER_BITS)),
    stored: input(array(2, width)),
    results: input(array(slots, registerWrite(machine))),
    issued: output(issuedShape(machine)),
    // ALU/MEM, early
    cancel: input(1),
    carry: input(1),
    other: input(width),
    active: output(1),
    setsCarry: output(1),
    carryOut: output(1),
    overflows: output(1),
    booleanResult: output(booleanWrite),
    // ALU/MEM, late
    result: output(registerWrite(machine)),
    writesBack: output(1),
  };
  return defineModule("SlotPipeline", ports, (io) => {
    const stages = stagesOf(machine);
    const decoder = new SlotDecoder(io.instruction);
    const hasForm = (forms: readonly Form[]): Bit =>
      decoder.hasForm(
        ...forms.filter((form) =>
          Object.values(OPERATIONS).some((each) => each.form === form && units.includes(each.unit)),
        ),
      );

    const guardHolds = io.booleans.bit(decoder.field("guard")).eq(decoder.field("sense")).named("guardHolds");
    const live = io.enabled.and(decoder.is("NOP").not(), guardHolds);
    unused(io.nextSlot);
    const literal = literalOf(decoder, takesLongLiteral ? io.nextSlot : undefined, width);
    io.takesNextSlot.assign(hasForm(WITH_SECOND).and(literal[0], decoder.field("isShort").not()));
    const [firstIndex, secondIndex] = [decoder.field("first"), decoder.field("second")];
    io.reads.assign([firstIndex, secondIndex]);
    const first = bypassed("firstSource", firstIndex, io.stored.at(0), io.results.elements);
    const second = bypassed("secondSource", secondIndex, io.stored.at(1), io.results.elements, literal);
    io.issued.assign({ live, bits: io.instruction, first, second });

    const active = stages.end("live", live).and(io.cancel.not());
    const target = stages.end("target", decoder.field("target"));
    const sources = { first: stages.end("first", first), second: stages.end("second", second) };
    const control = stages.end("control", aluControl(decoder, shifts));
    const alu = instance("alu", Alu(width, shifts), { ...sources, control, other: io.other, carry: io.carry });
    io.active.assign(active);
    io.setsCarry.assign(active.and(control.usesCarry));
    io.carryOut.assign(alu.carryOut);
    io.overflows.assign(active.and(alu.overflow));

    // Each gives 0 for the other's instructions.
    const { holds } = instance("comparator", Comparator(width), {
      ...sources,
      relation: stages.end("relation", relationOf(decoder)),
    });
    const value = units.includes("boolean") ? holds.or(booleanResult(decoder, io.booleans, stages)) : holds;
    const setsBoolean = stages.end("setsBoolean", hasForm(["compare", "boolean"]));
    io.booleanResult.assign({ enable: active.and(setsBoolean), index: target.truncate(BOOLEAN_BITS), value });

    const setsRegister = stages.end("setsRegister", hasForm(REGISTER_WRITERS).and(decoder.field("target").any()));
    const result = constant(registerWrite(machine), {
      enable: active.and(setsRegister),
      index: target,
      value: alu.result,
    });
    io.result.assign(stages.middle("made", result));
    io.writesBack.assign(
      stages.middle("permitted", result.enable.and(stages.end("writeBack", decoder.field("writeBack")))),
    );
  });
}
