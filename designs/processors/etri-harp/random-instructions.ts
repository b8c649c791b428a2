import type { Random } from "latchwork";
import { RandomOperands } from "../in-order/random-operands.js";
import { Cause, decode, encode, FORMS, type Mnemonic, MNEMONICS, Special, StatusBit } from "./isa.js";
import type { EtriCore } from "./model.js";
import type { Known } from "./semantics.js";

/** Loads bring in fresh values, and the special registers and the comparator have the most gates to test. */
const FAVOURED: readonly Mnemonic[] = [
  "LD",
  "LDD",
  "LDD",
  "LDD",
  "LDD",
  "POP",
  "RD",
  "RD",
  "PUSHSR",
  "PUSHSR",
  "WR",
  "POPSR",
  "BR",
];
/** How often an instruction is kept although it will stop the program, or raise an exception that does not. */
const [STOP_CHANCE, EXCEPTION_CHANCE] = [0.04, 0.3];

export function randomEtriInstructions(core: EtriCore, random: Random): () => number {
  const operands = new RandomOperands(random, core.registers);
  const names = [...MNEMONICS, ...FAVOURED];
  let special = 0;

  const candidate = (): number => {
    if (random.chance(0.02)) return random.word();
    if (!core.specials.has(StatusBit.trapEnable) && random.chance(0.05))
      return encode("WR", { rb: Special.ssw, immediate: random.word() | (1 << StatusBit.trapEnable) });
    // A timer that is about to carry.
    if (random.chance(0.01))
      return encode("WR", { rb: Special.timer + random.below(3), immediate: -1 - random.below(2) });
    const name = random.pick(names);
    const form = FORMS[name];
    const [ra, c] = [operands.register(), form === "ra,rb,rc" ? operands.register() : random.below(32)];
    const rb = form.includes("condition") && random.chance(0.5) ? operands.nearest(ra) : operands.register();
    if (form.includes("sr")) {
      special = random.pick([special, random.below(4), random.below(32), random.below(32), random.below(32)]);
      const isReturn = name === "RTU" && random.chance(0.5);
      return encode(name, { ra, rb: isReturn ? Special.lastReturn : special, immediate: operands.immediate(16) });
    }
    if (name === "TRAP" && random.chance(0.4)) return encode(name, { ra, rb, c, short: Cause.halt });
    if (form === "label") return encode(name, { longDelay: random.below(2), long: 4 * operands.distance() });
    if (name === "LDD" || name === "STD") return encode(name, { ra, rb, immediate: operands.offset(rb, 1) });
    if (form.endsWith("signed")) return encode(name, { ra, rb, immediate: operands.immediate(16) });
    return encode(name, { ra, rb, c, short: name === "BR" ? 4 * operands.distance() : operands.immediate(11) });
  };

  const chanceToKeep = (word: number): number => {
    const instruction = decode(word);
    const { fault, trap } = core.plan(instruction.name && (instruction as Known));
    if (trap === 0 || (fault !== undefined && !core.specials.has(StatusBit.trapEnable))) return STOP_CHANCE;
    return fault === undefined ? 1 : EXCEPTION_CHANCE;
  };

  return () => {
    for (;;) {
      const word = candidate();
      if (random.chance(chanceToKeep(word))) return word;
    }
  };
}
