// What the circuits share: their ports, their memories, and the way in which an instruction commits and retires.
import {
  type Bit,
  type Bundle,
  bundle,
  concat,
  constant,
  input,
  type Io,
  mux,
  output,
  type Port,
  ram,
  register,
  type Shape,
  shapeOf,
  type UInt,
  type Value,
  when,
} from "latchwork";
import { prefixAdder, type RegisterFile } from "latchwork/parts";
import { loadAddressBits, type MemorySizes } from "./parameters.js";

export type Word = UInt<32>;
/** An address of code, without its low two bits. */
export type WordAddress = UInt<30>;
export type WriteFields = { enable: Bit; index: UInt<5>; value: Word };

export const writeShape = (): Shape<Bundle<WriteFields>> => bundle({ enable: 1, index: 5, value: 32 });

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

/** What a stage holds: an instruction, the bubble of a stall, a squashed slot or, while the pipe fills, none of them. */
export interface Slot {
  readonly valid: Bit;
  readonly stalled: Bit;
  readonly squashed: Bit;
  readonly pc: WordAddress;
}

export const byteAddress = (pc: WordAddress): Word => concat(pc, constant(2, 0));

/** A word that holds `part`, with its sign while `isSigned` is high and otherwise with zeros. */
export const widened = (part: UInt, isSigned: Bit): Word =>
  concat(isSigned.and(part.msb()).repeat(32 - part.width), part).truncate(32);

/** The DSL's `add` ripples, which in a program counter would set the clock period. */
export const countUp = <W extends number>(value: UInt<W>, step: number = 1): UInt<W> =>
  prefixAdder(value, constant(value.width, step)).sum;

export function squashedIf(condition: Bit, { valid, stalled, squashed, pc }: Slot): Slot {
  const survives = condition.not();
  return { valid: valid.and(survives), stalled: stalled.and(survives), squashed: squashed.or(condition), pc };
}

/** A result in a stage, for the bypass. Register 0 takes none. */
export function pendingWrite({ valid }: Slot, index: UInt<5>, value: Word): WriteFields {
  return { enable: valid.and(index.any()), index, value };
}

/** Each number or bundle a cycle later, in a register called `STAGE_KEY`. It needs no reset, and is 0 at power-up. */
export function staged<Values extends Record<string, Value>>(stage: string, values: Values): Values {
  const entries = Object.entries(values).map(([key, value]) => {
    const stored = register(`${stage}_${key}`, shapeOf(value as UInt), { initial: 0 });
    stored.assign(value as UInt);
    return [key, stored];
  });
  return Object.fromEntries(entries) as Values;
}

/** The frame that a pipeline is built in. Use it inside the processor's own module. */
export class Chassis {
  /** Nothing commits in this cycle, and the pipeline is empty in the next. */
  readonly clear: Bit;
  private readonly stopped: Bit;

  constructor(
    private readonly io: Io<InOrderPorts>,
    private readonly sizes: MemorySizes,
  ) {
    this.stopped = register("stopped", 1, { reset: 0, initial: 0 });
    this.clear = io.run.not().or(this.stopped).named("clear");
  }

  /** The instruction at `pc`. */
  fetch(pc: WordAddress): Word {
    const { io } = this;
    const indexBits = this.sizes.codeBits - 2;
    const code = ram("code", 32, { depth: 2 ** indexBits, initial: 0 });
    code.write(io.loadAddress.truncate(indexBits), io.loadValue, { enable: io.loadCode.and(io.run.not()) });
    const never = constant(1, 0);
    this.show("IF", { valid: this.clear.not(), stalled: never, squashed: never, pc });
    return code.read(pc.truncate(indexBits));
  }

  /** The word of data at `address`. If `write` is high, the clock edge replaces it by `data`. */
  access(request: { read: Bit; write: Bit; address: Word; data: Word }): Word {
    const { io } = this;
    const { dataBits } = this.sizes;
    const indexBits = dataBits - 2;
    const memory = ram("data", 32, { depth: 2 ** indexBits, initial: 0 });
    const index = request.address.slice(dataBits - 1, 2).truncate(indexBits);
    memory.write(mux(io.run, index, io.loadAddress.truncate(indexBits)), mux(io.run, request.data, io.loadValue), {
      enable: mux(io.run, request.write, io.loadData),
    });
    io.access.assign(request);
    return memory.read(index);
  }

  /** Moves a slot into a stage at the clock edge. */
  advance(stage: string, from: Slot): Slot {
    const goesOn = this.clear.not();
    const [valid, stalled, squashed] = (["valid", "stalled", "squashed"] as const).map((key) => {
      const stored = register(`${stage}_${key}`, 1, { reset: 0, initial: 0 });
      stored.assign(from[key].and(goesOn));
      return stored;
    });
    return this.show(stage, { valid, stalled, squashed, ...staged(stage, { pc: from.pc }) });
  }

  /** Names a stage's contents for the rows of text in a waveform. */
  show(stage: string, slot: Slot): Slot {
    concat(slot.squashed, slot.stalled, slot.valid, slot.pc).named(`in${stage}`);
    return slot;
  }

  /** Moves the committing slot into WB. If `stops` is high, it is the last. */
  retire(committing: Slot, stops: Bit, cause: UInt<4>): void {
    const { io, stopped } = this;
    const { valid, stalled, squashed, pc } = this.advance("WB", committing);
    io.retiring.assign(valid);
    io.stalled.assign(stalled);
    io.squashed.assign(squashed);
    io.address.assign(byteAddress(pc));
    const lastCause = register("lastCause", 4, { initial: 0 });
    when(stopped.not(), () => lastCause.assign(cause));
    stopped.assign(io.run.and(stopped.or(stops)));
    io.halted.assign(stopped);
    io.cause.assign(lastCause);
  }

  /** Takes a committed result through WB to a port of the register file, and gives it as it is in WB. */
  writeBack(name: string, result: WriteFields, file: RegisterFile<32>): WriteFields {
    const enable = register(`WB_${name}_enable`, 1, { reset: 0, initial: 0 });
    enable.assign(result.enable);
    const write = { enable, ...staged(`WB_${name}`, { index: result.index, value: result.value }) };
    file.write(write);
    return write;
  }
}
