import {
  array,
  type Bit,
  type Bundle,
  concat,
  constant,
  defineModule,
  input,
  type ModuleOf,
  mux,
  output,
  register,
  select,
  type UInt,
  type Vec,
  when,
} from "latchwork";
import { anyHigh } from "latchwork/parts";
import { wordOf } from "../../../shared/circuits/words.js";
import {
  byteAddress,
  countUp,
  type Word,
  type WordAddress,
  type WriteFields,
  writeShape,
} from "../../in-order/signals.js";
import { INITIAL_SSW, LEVEL_BITS, Special, SPECIAL_NAMES, SPECIAL_WIDTHS, StatusBit } from "../isa.js";

type Inputs = {
  restart: Bit;
  /** What ID reads, and its address. */
  index: UInt<5>;
  pc: WordAddress;
  write: Bundle<WriteFields>;
  /** An exception starts or ends. */
  enters: Bit;
  leaves: Bit;
  /** The instruction in MA, which `completes` unless it raises an exception, and the two that follow it. */
  chain: Vec<WordAddress>;
  completes: Bit;
};
type Outputs = { value: Word; status: UInt<13>; codeSegments: Vec<UInt<18>>; dataSegments: Vec<UInt<18>> };

/** The bits of `value` that special register `index` has, if it is below SR16. */
export function narrowed(index: UInt<5>, value: Word): Word {
  const widths = SPECIAL_WIDTHS.slice(0, Special.pc);
  const reaches = new Map(
    [...new Set(widths)].filter(Boolean).map((least) => {
      const others = widths.flatMap((width, at) => (width < least ? [index.eq(at)] : []));
      return [least, anyHigh(others).not()] as const;
    }),
  );
  const keeps = (bit: number): Bit => reaches.get(Math.min(...widths.filter((width) => width > bit)))!;
  return wordOf(value.bits().map((each, bit) => each.and(keeps(bit)))).truncate(32);
}

export function SpecialRegisters(): ModuleOf<Inputs, Outputs> {
  const ports = {
    restart: input(1),
    index: input(5),
    pc: input(30),
    write: input(writeShape()),
    enters: input(1),
    leaves: input(1),
    chain: input(array(3, 30)),
    completes: input(1),
    value: output(32),
    status: output(13),
    codeSegments: output(array(4, 18)),
    dataSegments: output(array(4, 18)),
  };
  return defineModule("SpecialRegisters", ports, (io) => {
    const values: UInt[] = SPECIAL_WIDTHS.map(() => constant(1, 0));
    const isWritten = (index: number): Bit => io.write.enable.and(io.write.index.eq(index));
    const writable = (index: number, reset: number = 0): UInt => {
      const stored = register(SPECIAL_NAMES[index], SPECIAL_WIDTHS[index], { reset, initial: reset });
      when(isWritten(index), () => stored.assign(io.write.value.truncate(stored.width)));
      return (values[index] = stored);
    };
    for (let index = 0; index < Special.pc; index++) if (SPECIAL_WIDTHS[index] > 0) writable(index);

    const [ssw, psw] = [writable(Special.ssw, INITIAL_SSW), writable(Special.psw)];
    const [savedSsw, savedPsw] = [writable(Special.savedSsw), writable(Special.savedPsw)];
    when(io.enters, () => {
      savedSsw.assign(ssw);
      savedPsw.assign(psw);
      ssw.bit(StatusBit.user).assign(0);
      ssw.bit(StatusBit.trapEnable).assign(0);
      const level = psw.slice(LEVEL_BITS - 1, 0);
      level.assign(level.add(1));
    });
    when(io.leaves, () => concat(ssw, psw).assign(concat(savedSsw, savedPsw)));
    when(io.restart, () => (ssw.assign(INITIAL_SSW), psw.assign(0)));

    const [inMa, inEx, inId] = io.chain.elements;
    const lastPc = register("lastPc", 30, { reset: 0, initial: 0, enable: io.completes });
    lastPc.assign(inMa);
    const [pc2, pc3, pc4, pc5] = [inId, inEx, inMa, lastPc].map((address, position) => {
      const frozen = register(`PC${position + 2}`, 30, { reset: 0, initial: 0, enable: io.enters });
      frozen.assign(address);
      return frozen;
    });
    [io.pc, countUp(pc2), pc2, pc3, pc4, pc5].forEach((address, position) => {
      values[Special.pc + position] = byteAddress(address);
    });
    values[Special.fault] = byteAddress(pc4).named(SPECIAL_NAMES[Special.fault]);

    const timer = register("timer", 96, { reset: 0, initial: 0 });
    const later = countUp(timer);
    for (let word = 0; word < timer.width / 32; word++) {
      const [now, next] = [timer, later].map((bits) => bits.slice(32 * word + 31, 32 * word));
      now.assign(mux(io.restart, 0, mux<UInt>(isWritten(Special.timer + word), io.write.value, next)));
      values[Special.timer + word] = now;
    }

    const segmentsFrom = (first: number): UInt<18>[] => values.slice(first, first + 4).map((each) => each.truncate(18));
    io.value.assign(
      select(
        io.index,
        values.map((each) => each.extend(32)),
      ),
    );
    io.status.assign(ssw.truncate(13));
    io.codeSegments.assign(segmentsFrom(Special.codeSegments));
    io.dataSegments.assign(segmentsFrom(Special.dataSegments));
  });
}
