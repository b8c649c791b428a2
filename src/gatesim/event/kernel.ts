// The event engine's inner loops. As TypeScript they took three times as long, for the checks on each array access.
import { Pin } from "../../netlist/cells.js";
import { HIGH } from "../../netlist/logic.js";
import { ModuleWriter } from "../wasm/binary.js";
import {
  add,
  and,
  below,
  byte,
  type Callable,
  type Code,
  copySixteenBytes,
  define,
  differ,
  equal,
  fixed,
  imported,
  increase,
  leave,
  lowestBit,
  or,
  repeatWhile,
  select,
  setByte,
  setWord,
  shiftLeft,
  shiftRight,
  subtract,
  type Variable,
  when,
  word,
  xor,
} from "../wasm/language.js";
import {
  BYTES_AT_ONCE,
  EXTRA_WORK,
  Flag,
  Header,
  NO_RESULT_YET,
  Record,
  STORAGE_TABLE_AT,
  UNTABLED,
  VALUES_AT,
} from "./layout.js";

/** What the kernel leaves to TypeScript. */
export interface KernelHost {
  evaluateGate(cell: number): void;
  evaluateStorage(cell: number): void;
  scheduleSlowly(net: number, value: number): void;
  /** A change towards `dropped` was still on its way when the driver turned back to `value`. */
  pulseSwallowed(net: number, value: number, dropped: number): void;
}

/** Nets and cells are given by the addresses of their records. */
export interface Kernel {
  /** Sends a net's driver towards `value`. A change that is still on its way is dropped: the delay is inertial. */
  schedule(record: number, value: number): void;
  /** Changes a net now, and wakes its readers. */
  show(record: number, value: number): void;
  wakeGate(record: number): void;
  /** Runs the gates until they rest, and gives 0, or until `mostDeltas` waves or sweeps have passed, and gives 1. */
  settleGates(mostDeltas: number): number;
  /** Every storage cell that is awake samples its pins. */
  sampleStorage(): void;
  /** The picoseconds to the next slot that may hold a change, of which there must be one. */
  nextDelay(): number;
}

const header = Object.fromEntries(Object.entries(Header).map(([name, address]) => [name, fixed(address)])) as {
  [Name in keyof typeof Header]: Variable;
};

const hasFlag = (record: Code, flag: number): Code => and(byte(record, Record.flags), flag);
const inputValue = (record: Code, pin: number): Code => byte(word(record, Record.inputs + 4 * pin), VALUES_AT);
const wordOfBit = (bits: Code, index: Code): Code => add(bits, shiftLeft(shiftRight(index, 5), 2));
const setBit = (bits: Code, index: Code): Code =>
  setWord(wordOfBit(bits, index), 0, or(word(wordOfBit(bits, index), 0), shiftLeft(1, index)));
const clearBit = (bits: Code, index: Code): Code =>
  setWord(wordOfBit(bits, index), 0, and(word(wordOfBit(bits, index), 0), xor(shiftLeft(1, index), -1)));
/** A slot is the head of a ring of records, and has only the two links of one. */
const slotRecord = (slot: Code): Code => add(header.slots, shiftLeft(slot, 3), -Record.next);

/** Runs `body` with `item` as each word of a list in turn. */
function forEach(cursor: Variable, start: Code, end: Code, item: Variable, ...body: Code[]): Code {
  return [cursor.set(start), repeatWhile(below(cursor, end), item.set(word(cursor, 0)), body, increase(cursor, 4))];
}

/** Adds a record to a list unless a byte of it says that it is there, without a branch. */
function addOnce(end: Variable, record: Code, mark: number): Code {
  return [setWord(end, 0, record), increase(end, shiftLeft(xor(byte(record, mark), 1), 2)), setByte(record, mark, 1)];
}

function scheduling(host: Host, record: Code, value: Code, variables: Iterable<Variable>): Code {
  const [previous, slot, head, tail] = variables;
  const [fall, rise] = [word(record, Record.delays), word(record, Record.delays + 4)];
  const post = [
    when(
      below(HIGH, value),
      slot.set(select(below(fall, rise), fall, rise)),
      slot.set(word(add(record, shiftLeft(value, 2)), Record.delays)),
    ),
    slot.set(and(add(header.nowSlot, slot), header.slotMask)),
    [head.set(slotRecord(slot)), tail.set(word(head, Record.previous))],
    [setWord(tail, Record.next, record), setWord(record, Record.previous, tail)],
    [setWord(record, Record.next, head), setWord(head, Record.previous, record)],
    [setBit(header.slotBits, slot), increase(header.pendingCount, 1)],
  ];
  const cancel = [
    [head.set(word(record, Record.next)), tail.set(word(record, Record.previous))],
    [setWord(tail, Record.next, head), setWord(head, Record.previous, tail)],
    [setWord(record, Record.next, 0), increase(header.pendingCount, -1)],
  ];
  const subject = word(record, Record.subject);
  const swallowed = when(hasFlag(record, Flag.reportsPulses), host.pulseSwallowed(subject, value, previous));
  return [
    previous.set(byte(record, Record.heading)),
    when(differ(value, previous), [
      setByte(record, Record.heading, value),
      when(hasFlag(record, Flag.slow), host.scheduleSlowly(subject, value), [
        when(word(record, Record.next), cancel),
        when(equal(value, byte(record, Record.driven)), swallowed, post),
      ]),
    ]),
  ];
}

/** Tells the watchers and the storage of a change. */
function extraWork(record: Code, variables: Iterable<Variable>): Code {
  const [cursor, reader, end, last] = variables;
  return [
    when(equal(hasFlag(record, Flag.watched | Flag.reported), Flag.watched), [
      setByte(record, Record.flags, or(byte(record, Record.flags), Flag.reported)),
      [setWord(header.changesEnd, 0, word(record, Record.subject)), increase(header.changesEnd, 4)],
    ]),
    [end.set(header.storageEnd), last.set(word(record, Record.readersEnd))],
    forEach(cursor, word(record, Record.storageReaders), last, reader, addOnce(end, reader, Record.isWaiting)),
    header.storageEnd.set(end),
  ];
}

/** Makes the changes in the present slot. A gate may be woken more than once, which costs less than finding out. */
function applyingChanges(variables: Iterable<Variable>): Code {
  const [head, record, following, value, from, bytes, copied, end, applied] = variables;
  const showAndWakeGates = [
    setByte(word(record, Record.subject), VALUES_AT, value),
    [from.set(word(record, Record.gateReaders)), bytes.set(subtract(word(record, Record.storageReaders), from))],
    [copySixteenBytes(end, from), copied.set(BYTES_AT_ONCE)],
    repeatWhile(
      below(copied, bytes),
      copySixteenBytes(add(end, copied), add(from, copied)),
      increase(copied, BYTES_AT_ONCE),
    ),
    increase(end, bytes),
  ];
  return [
    [head.set(slotRecord(header.nowSlot)), record.set(word(head, Record.next)), end.set(header.awakeEnd)],
    repeatWhile(
      differ(record, head),
      [following.set(word(record, Record.next)), setWord(record, Record.next, 0), increase(applied, 1)],
      [value.set(byte(record, Record.heading)), setByte(record, Record.driven, value)],
      when(
        hasFlag(record, EXTRA_WORK),
        when(equal(hasFlag(record, Flag.forced), 0), [extraWork(record, variables), showAndWakeGates]),
        showAndWakeGates,
      ),
      record.set(following),
    ),
    [setWord(head, Record.next, head), setWord(head, Record.previous, head), clearBit(header.slotBits, header.nowSlot)],
    [header.awakeEnd.set(end), header.pendingCount.set(subtract(header.pendingCount, applied))],
  ];
}

/** The first loop keeps the gates whose result is new, and has no branch that depends on a value. */
function evaluatingGates(host: Host, variables: Iterable<Variable>): Code {
  const [cursor, record, value, end, kept] = variables;
  const digits = or(inputValue(record, 0), ...[1, 2, 3].map((pin) => shiftLeft(inputValue(record, pin), 2 * pin)));
  return [
    [end.set(header.awakeEnd), kept.set(header.awake), header.awakeEnd.set(kept)],
    forEach(cursor, kept, end, record, [
      [value.set(byte(add(word(record, Record.table), digits), 0)), setWord(kept, 0, record)],
      increase(kept, shiftLeft(differ(value, byte(record, Record.result)), 2)),
      [setByte(record, Record.result, value), setByte(record, Record.isWoken, 0)],
    ]),
    forEach(cursor, header.awake, kept, record, [
      value.set(byte(record, Record.result)),
      when(
        equal(value, UNTABLED),
        [setByte(record, Record.result, NO_RESULT_YET), host.evaluateGate(word(record, Record.subject))],
        scheduling(host, record, value, variables),
      ),
    ]),
  ];
}

/**
 * Without delays, going wave by wave would only make glitches that nothing can see. So the awake gates join their
 * levels, and the next level of the sweep takes their place. Gates behind the sweep wait for the next one.
 */
function sweeping(variables: Iterable<Variable>): Code {
  const [cursor, record, level, end, before, index, bits] = variables;
  const levelNumber = shiftRight(subtract(level, header.levels), 3);
  const takeLevel = [
    index.set(add(shiftLeft(index, 5), lowestBit(bits))),
    [level.set(add(header.levels, shiftLeft(index, 3))), clearBit(header.levelBits, index), end.set(header.awake)],
    forEach(cursor, word(level, 0), word(level, 4), record, [
      [setByte(record, Record.isWaiting, 0), setWord(end, 0, record), increase(end, 4)],
    ]),
    [setWord(level, 4, word(level, 0)), header.awakeEnd.set(end), header.levelCursor.set(add(index, 1))],
    header.waitingCount.set(subtract(header.waitingCount, subtract(end, header.awake))),
  ];
  return [
    forEach(cursor, header.awake, header.awakeEnd, record, [
      [level.set(word(record, Record.level)), end.set(word(level, 4)), before.set(end)],
      [addOnce(end, record, Record.isWaiting), setWord(level, 4, end), setBit(header.levelBits, levelNumber)],
      increase(header.waitingCount, subtract(end, before)),
    ]),
    [header.awakeEnd.set(header.awake), index.set(shiftRight(header.levelCursor, 5))],
    bits.set(and(word(wordOfBit(header.levelBits, header.levelCursor), 0), shiftLeft(-1, header.levelCursor))),
    repeatWhile(and(equal(bits, 0), differ(header.waitingCount, 0), below(index, header.levelWords)), [
      increase(index, 1),
      bits.set(word(add(header.levelBits, shiftLeft(index, 2)), 0)),
    ]),
    when(bits, takeLevel, header.levelCursor.set(0)),
  ];
}

function samplingStorage(host: Host, variables: Iterable<Variable>): Code {
  const [cursor, record, end, clock, data, next] = variables;
  const loads = byte(add(word(record, Record.table), shiftLeft(byte(record, Record.clockBefore), 2), clock), 0);
  const taken = select(hasFlag(record, Flag.takesOldData), byte(record, Record.dataBefore), data);
  const [clear, preset] = [inputValue(record, Pin.clear), inputValue(record, Pin.preset)];
  const wasHeld = select(hasFlag(record, Flag.takesOldData), equal(byte(record, Record.overrideBefore), HIGH), 0);
  const pins = [clear, preset, select(wasHeld, 0, loads), taken];
  const digits = or(byte(record, Record.heading), ...pins.map((pin, index) => shiftLeft(pin, 8 - 2 * index)));
  const flipFlopOrLatch = [
    [clock.set(inputValue(record, Pin.clock)), data.set(inputValue(record, Pin.data))],
    next.set(byte(digits, STORAGE_TABLE_AT)),
    [setByte(record, Record.clockBefore, clock), setByte(record, Record.dataBefore, data)],
    setByte(record, Record.overrideBefore, or(clear, preset)),
    scheduling(host, record, next, variables),
  ];
  return [
    [end.set(header.storageEnd), header.storageEnd.set(header.storage)],
    forEach(cursor, header.storage, end, record, [
      setByte(record, Record.isWaiting, 0),
      when(word(record, Record.table), flipFlopOrLatch, host.evaluateStorage(word(record, Record.subject))),
    ]),
  ];
}

function findingNextDelay([index, bits]: Iterable<Variable>): Code {
  return [
    index.set(and(header.nowSlot, -32)),
    bits.set(and(word(wordOfBit(header.slotBits, index), 0), shiftLeft(-1, header.nowSlot))),
    repeatWhile(equal(bits, 0), [
      index.set(and(add(index, 32), header.slotMask)),
      bits.set(word(wordOfBit(header.slotBits, index), 0)),
    ]),
    and(subtract(add(index, lowestBit(bits)), header.nowSlot), header.slotMask),
  ];
}

type Host = { [Name in keyof KernelHost]: Callable };

function writeKernel(): WebAssembly.Module {
  const module = new ModuleWriter();
  const host: Host = {
    evaluateGate: imported(module, "evaluateGate", 1),
    evaluateStorage: imported(module, "evaluateStorage", 1),
    scheduleSlowly: imported(module, "scheduleSlowly", 2),
    pulseSwallowed: imported(module, "pulseSwallowed", 3),
  };
  define(module, "schedule", { parameters: 2 }, (variables) => {
    const [record, value] = variables;
    return scheduling(host, record, value, variables);
  });
  const wakeGate = define(module, "wakeGate", { parameters: 1 }, ([record]) =>
    addOnce(header.awakeEnd, record, Record.isWoken),
  );
  define(module, "show", { parameters: 2 }, (variables) => {
    const [record, value, cursor, reader] = variables;
    return when(differ(value, byte(word(record, Record.subject), VALUES_AT)), [
      [setByte(word(record, Record.subject), VALUES_AT, value), extraWork(record, variables)],
      forEach(cursor, word(record, Record.gateReaders), word(record, Record.storageReaders), reader, wakeGate(reader)),
    ]);
  });
  const applyChanges = define(module, "applyChanges", {}, applyingChanges);
  const evaluateGates = define(module, "evaluateGates", {}, (variables) => evaluatingGates(host, variables));
  const sweep = define(module, "sweep", {}, sweeping);
  define(module, "settleGates", { parameters: 1, results: 1 }, ([deltasLeft]) => {
    const isEmpty = equal(header.awakeEnd, header.awake);
    return [
      repeatWhile(deltasLeft, [
        [applyChanges(), when(header.levels, sweep())],
        when(and(isEmpty, equal(header.waitingCount, 0)), leave(0)),
        when(or(isEmpty, equal(header.levels, 0)), increase(deltasLeft, -1)),
        evaluateGates(),
      ]),
      1,
    ];
  });
  define(module, "sampleStorage", {}, (variables) => samplingStorage(host, variables));
  define(module, "nextDelay", { results: 1 }, findingNextDelay);
  return new WebAssembly.Module(module.finish(false));
}

let compiled: WebAssembly.Module | undefined;

export function startKernel(memory: WebAssembly.Memory, host: KernelHost): Kernel {
  return new WebAssembly.Instance((compiled ??= writeKernel()), { env: { memory, ...host } })
    .exports as unknown as Kernel;
}
