import {
  type Bit,
  type Bundle,
  bundle,
  concat,
  constant,
  defineModule,
  input,
  type ModuleOf,
  mux,
  output,
  type Shape,
  type UInt,
} from "latchwork";
import { prefixAdder } from "latchwork/parts";
import type { SlotDecoder } from "./slot-decoder.js";

/** The answer for each way in which the first source can stand to the second. */
export type Relation = Bundle<{ isSigned: Bit; whenGreater: Bit; whenEqual: Bit; whenLess: Bit }>;

const relationShape: Shape<Relation> = bundle({ isSigned: 1, whenGreater: 1, whenEqual: 1, whenLess: 1 });

export function relationOf(decoder: SlotDecoder): Relation {
  return constant(relationShape, {
    isSigned: decoder.is("GTS", "GES", "LTS", "LES"),
    whenGreater: decoder.is("GTS", "GES", "GTU", "GEU", "NE"),
    whenEqual: decoder.is("GES", "LES", "GEU", "LEU", "EQ"),
    whenLess: decoder.is("LTS", "LES", "LTU", "LEU", "NE"),
  });
}

/** It has no shifter and no sum, so it is done in time to steer the next word. */
export function Comparator(width: number): ModuleOf<{ relation: Relation; first: UInt; second: UInt }, { holds: Bit }> {
  const ports = { relation: input(relationShape), first: input(width), second: input(width), holds: output(1) };
  return defineModule("Comparator", ports, ({ relation, first, second, holds }) => {
    // Inverting the sign bits puts signed numbers in unsigned order.
    const ordered = (value: UInt): UInt => concat(value.msb().xor(relation.isSigned), value.truncate(width - 1));
    const isGreater = prefixAdder(ordered(first), ordered(second).not()).carry.named("isGreater");
    holds.assign(
      mux(
        isGreater,
        relation.whenGreater,
        mux(first.eq(second).named("isEqual"), relation.whenEqual, relation.whenLess),
      ),
    );
  });
}
