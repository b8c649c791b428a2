import type { Random } from "latchwork";
import { RandomOperands } from "../in-order/random-operands.js";
import type { MipsCore } from "./core.js";
import { decode, encode, EXIT_SERVICE, formOf, type Mnemonic, MNEMONICS, TRANSFERS, V0 } from "./isa.js";
import { ACCESS_BYTES, overflows } from "./semantics.js";

/** Loads bring in fresh values, and the two-register branches have the most gates to test. */
const FAVOURED: readonly Mnemonic[] = [
  "lw",
  "lw",
  "lw",
  "lw",
  "lw",
  "lw",
  "lw",
  "lui",
  "sw",
  "beq",
  "bne",
  "jr",
  "syscall",
];
/** How often an instruction is kept although it will stop the program. */
const STOP_CHANCE = 0.04;

export function randomMipsInstructions(core: MipsCore, random: Random): () => number {
  const { registers } = core;
  const operands = new RandomOperands(random, registers);
  const names = [...MNEMONICS, ...FAVOURED];

  const candidate = (): number => {
    if (random.chance(0.03)) return random.word() >>> random.pick([0, 0, 5, 6]);
    // The service that ends a program, or nearly.
    if (random.chance(0.01))
      return encode("addiu", { rt: V0, immediate: EXIT_SERVICE ^ random.pick([0, 1 << random.below(16)]) });
    const name = random.pick(names);
    const [rs, rd] = [operands.register(), operands.register()];
    const compares = ["beq", "bne", "slt", "sltu", "sub", "subu"].includes(name);
    const rt = compares && random.chance(0.4) ? operands.nearest(rs) : operands.register();
    const form = formOf(name);
    if (form === "label") return encode(name, { target: random.word() });
    if (form === "rs,label") return encode(name, { rs, immediate: operands.distance() });
    if (form === "rs,rt,label") return encode(name, { rs, rt, immediate: operands.distance() });
    if (name in ACCESS_BYTES)
      return encode(name, { rs, rt, immediate: operands.offset(rs, random.chance(0.9) ? ACCESS_BYTES[name]! : 1) });
    if (form.startsWith("rt")) return encode(name, { rs, rt, immediate: operands.immediate(16) });
    return encode(name, { rs, rt, rd, sa: random.below(32) });
  };

  const stops = (word: number): boolean => {
    const instruction = decode(word);
    const { name, rs, immediate } = instruction;
    if (name === undefined || formOf(name) === "code" || overflows(instruction, registers)) return true;
    if (core.afterSlot !== undefined && TRANSFERS.includes(formOf(name))) return true;
    if (name === "jr" || name === "jalr") return registers[rs] % 4 !== 0;
    return (registers[rs] + immediate) % (ACCESS_BYTES[name] ?? 1) !== 0;
  };

  return () => {
    for (;;) {
      const word = candidate();
      if (!stops(word) || random.chance(STOP_CHANCE)) return word;
    }
  };
}
