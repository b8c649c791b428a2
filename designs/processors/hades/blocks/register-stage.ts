import {
  type Bit,
  type Bundle,
  bundle,
  type Channel,
  channelInput,
  channelOutput,
  concat,
  constant,
  defineModule,
  type ModuleOf,
  type Shape,
  type UInt,
  unsigned,
} from "latchwork";
import { compute, encodeOneHot, fork, join, latchStage, merge, selectOutput } from "latchwork/parts";
import { oneHot, onlyIf, signExtended } from "../../../shared/circuits/words.js";
import type { MemorySizes } from "../../../shared/memory-sizes.js";
import { waitUntilFree } from "../../clockless/flow.js";
import { WORD_BITS, type Written } from "../../clockless/host.js";
import { BOOLEANS, REGISTERS } from "../isa.js";
import { lockedFile } from "./locked-file.js";
import { booleanShape, integerShape, PRODUCERS, REGISTER_BITS, type Task, taskShape, UNIT_BITS } from "./signals.js";
import { type Routed, routedShape } from "./tags.js";

/**
 * An instruction with all that the files had for it. `overwrites` has a bit for the producer that will make its integer, and
 * `concerns` for each that will make or forward one.
 */
export type Ready = Bundle<{
  unit: UInt;
  overwrites: UInt;
  concerns: UInt;
  task: Task;
  isBranch: Bit;
  taken: Bit;
  isComputed: Bit;
}>;

const readyShape = (sizes: MemorySizes): Shape<Ready> =>
  bundle({
    unit: unsigned<number>(UNIT_BITS),
    overwrites: unsigned(PRODUCERS.length),
    concerns: unsigned(PRODUCERS.length),
    task: taskShape(sizes),
    isBranch: 1,
    taken: 1,
    isComputed: 1,
  });

type Inputs = { routed: Channel<Routed> } & Record<"bus0" | "bus1" | "compared" | "loaded", Channel<Written>>;
type Outputs = { ready: Channel<Ready>; writes: Channel<Written>; booleans: Channel<Written> };

/** The two register files. An instruction waits until its registers are unlocked, reads its sources and locks its destination. */
export function RegisterStage(sizes: MemorySizes): ModuleOf<Inputs, Outputs> {
  const ports = {
    routed: channelInput(routedShape()),
    bus0: channelInput(integerShape),
    bus1: channelInput(integerShape),
    compared: channelInput(booleanShape),
    loaded: channelInput(booleanShape),
    ready: channelOutput(readyShape(sizes)),
    writes: channelOutput(integerShape),
    booleans: channelOutput(booleanShape),
  };
  return defineModule("RegisterStage", ports, (io) => {
    const { decoded: given, sourceA, sourceB, fromA, fromB } = io.routed.data;
    // The locks are set as the sources are latched, which is after the test of them.
    const clock = io.routed.ack;
    const integers = lockedFile("integerFile", REGISTERS, { index: given.integer, clock }, [io.bus0, io.bus1]);
    const booleans = lockedFile("booleanFile", BOOLEANS, { index: given.boolean, clock }, [io.compared, io.loaded]);
    io.writes.assign(integers.reports);
    io.booleans.assign(booleans.reports);

    // A trap waits for every register.
    const named = (count: number, ...indexes: UInt[]): UInt =>
      indexes.reduce((all, index) => all.or(oneHot(index, count)), given.isTrap.repeat(count)).slice(count - 1, 1);
    const wanted = concat(
      named(REGISTERS, sourceA, sourceB, given.integer),
      named(BOOLEANS, given.tested, given.boolean),
    );
    const unlocked = waitUntilFree("unlocked", io.routed, wanted, concat(integers.locked, booleans.locked));

    const [a, b] = fork("sources", unlocked).map((turn, port) => {
      const index = port === 0 ? sourceA : sourceB;
      const [skipped, reading] = selectOutput(`needs${port}`, turn, index.any());
      const zeros = compute(`skip${port}`, skipped, constant<number>(WORD_BITS, 0));
      return merge(`source${port}`, [zeros, compute(`read${port}`, reading, integers.file.read(index))]);
    });
    const both = join("both", { a, b });
    const overwrites = onlyIf(given.integer.any(), given.units.truncate(PRODUCERS.length));
    const ready = constant(readyShape(sizes), {
      unit: encodeOneHot([...given.units.bits(), given.units.any().not()]),
      overwrites,
      concerns: overwrites.or(fromA, fromB),
      task: {
        operation: given.operation,
        destination: given.integer.or(given.boolean.extend(REGISTER_BITS)),
        a: both.data.a.or(given.skipped.extend(WORD_BITS).shl(2)),
        b: both.data.b.or(signExtended(onlyIf(given.usesImmediate, given.immediate), WORD_BITS)),
        offset: given.immediate.truncate(sizes.dataBits),
        fromA,
        fromB,
      },
      isBranch: given.isBranch,
      taken: booleans.file.read(given.tested).eq(given.sense),
      isComputed: given.isComputed,
    });
    io.ready.assign(latchStage("stage", compute("gathered", both, ready)));
  });
}
