import type { Bit, UInt } from "../../dsl/bits.js";
import { checkOptions } from "../../dsl/caller.js";
import { concat, mux } from "../../dsl/combine.js";
import { ram } from "../../dsl/memories.js";
import { defineModule, input, type ModuleOf, output } from "../../dsl/module.js";
import { register } from "../../dsl/registers.js";
import { bundle, unsigned } from "../../dsl/shape.js";
import { unused } from "../../dsl/wires.js";
import { firstHigh, selectOneHot } from "../one-hot.js";
import { saturatingStep } from "../saturating.js";
import { firstSmallest } from "./extremes.js";
import { shiftIn } from "./histories.js";
import { checkSize } from "./sizes.js";

/** The size of a reversal table. */
export interface ReversalTableOptions {
  /** There are 2^setBits sets. */
  readonly setBits: number;
  /** The entries in a set. The default is 8. */
  readonly ways?: number;
  /** The width of a tag. The default is 13. */
  readonly tagBits?: number;
  /** The length of the path history; 0 is none. */
  readonly pathBits: number;
  /** The width of `value`. */
  readonly valueBits: number;
  /** A new entry's counter, from 1 to 7. The default is 4, the least that reverses. */
  readonly firstCount?: number;
}

const [COUNTER_BITS, WEAKLY_REVERSE, FULL_COUNT, VALUE_ROTATION] = [3, 4, 7, 5];

/** The XOR of a word's chunks of `width` bits. */
function fold(word: UInt, width: number): UInt {
  if (word.width <= width) return word.extend(width);
  return word.truncate(width).xor(fold(word.slice(word.width - 1, width), width));
}

function pathHistory(width: number, transfer: Bit, pathStep: UInt): UInt {
  const path = register("path", width, { reset: 0, enable: transfer });
  path.assign(shiftIn(path, pathStep));
  return path;
}

/**
 * Learns where another predictor is mostly wrong. `reverse` follows a hash of `producer` (an address), `value` and the path. While
 * `train` is high, the clock edge counts `wrong` there; while `transfer` is high, it shifts `pathStep` into the path.
 */
export function ReversalTable(
  options: ReversalTableOptions,
): ModuleOf<
  { producer: UInt<32>; value: UInt; train: Bit; wrong: Bit; transfer: Bit; pathStep: UInt<2> },
  { reverse: Bit }
> {
  checkOptions(options, ["setBits", "ways", "tagBits", "pathBits", "valueBits", "firstCount"]);
  const { setBits, ways = 8, tagBits = 13, pathBits, valueBits, firstCount = WEAKLY_REVERSE } = options;
  checkSize("ReversalTable", "ways", ways, 1);
  checkSize("ReversalTable", "firstCount", firstCount, 1, FULL_COUNT);
  const ports = {
    ...{ producer: input(32), value: input(valueBits), train: input(1), wrong: input(1) },
    ...{ transfer: input(1), pathStep: input(2), reverse: output(1) },
  };
  return defineModule("ReversalTable", ports, (io) => {
    const width = setBits + tagBits;
    if (pathBits === 0) unused(io.transfer, io.pathStep);
    const path = pathBits === 0 ? 0 : fold(pathHistory(pathBits, io.transfer, io.pathStep), width);
    const hash = fold(io.producer, width).xor(fold(io.value, width).rotate(VALUE_ROTATION), path).named("hash");
    const [set, tag] = [hash.truncate(setBits), hash.shr(setBits).truncate(tagBits)];

    // There are no valid bits, so several ways can hold the tag 0.
    const entry = bundle({ tag: unsigned(tagBits), counter: COUNTER_BITS });
    const banks = Array.from({ length: ways }, (_, way) =>
      ram(`way${way}`, entry, { depth: 2 ** setBits, initial: 0 }),
    );
    const entries = banks.map((bank) => bank.read(set));
    const matches = entries.map((held) => held.tag.eq(tag));
    const [hit, hits] = [
      concat(...matches)
        .any()
        .named("hit"),
      firstHigh(matches),
    ];
    const counter = selectOneHot(entries.map((held, way) => [hits[way], held.counter]));
    io.reverse.assign(counter.msb());

    const victims = firstSmallest(entries.map((held) => held.counter));
    const next = { tag, counter: mux(hit, saturatingStep(counter, io.wrong), firstCount) };
    const allocates = hit.not().and(io.wrong);
    banks.forEach((bank, way) =>
      bank.write(set, next, { enable: io.train.and(hits[way].or(allocates.and(victims[way]))) }),
    );
  });
}
