import { type Bit, concat, constant, type Io, mux, ram, register, type UInt, when } from "latchwork";
import type { RegisterFile } from "latchwork/parts";
import type { MemorySizes } from "../../shared/memory-sizes.js";
import type { InOrderPorts } from "./ports.js";
import { byteAddress, type Slot, staged, type Word, type WordAddress, type WriteFields } from "./signals.js";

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
