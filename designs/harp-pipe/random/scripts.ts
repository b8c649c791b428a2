import type { Random } from "latchwork";
import {
  BOOLEAN_WRITERS,
  formOf,
  type Instruction,
  instruction,
  REGISTERS,
  type Special,
  SPECIALS,
  unitOf,
} from "../isa/instruction.js";
import type { HarpMachine } from "../isa/pipelines.js";
import { arrange } from "../isa/rules.js";
import { asLiteral, SHORT_BITS } from "./instructions.js";
import { randomCodeAddress } from "./values.js";

/** A sequence that chance would seldom make: the instructions that each of the next words must have. */
export interface Script {
  readonly words: (readonly Instruction[])[];
  /** The registers that the words' other instructions must leave alone. */
  readonly reserved: readonly number[];
}

const ENABLE = instruction("EI");

/** Whether an instruction can share a word with a script and not upset it. */
export function isBystander(each: Instruction, { reserved }: Script): boolean {
  if (BOOLEAN_WRITERS.includes(formOf(each))) return true;
  if (each.operation === "ADDV" || each.operation === "SUBV") return false;
  return (unitOf(each) === "alu" || unitOf(each) === "memory") && !reserved.includes(each.target);
}

/** Enables traps, having first sent them somewhere new if `movesVector`. */
export function enablingScript({ codeBits }: HarpMachine, random: Random, movesVector: boolean): Script {
  const literal = asLiteral(BigInt(randomCodeAddress(random, codeBits)), SHORT_BITS);
  const move = instruction("MOVTO", { target: SPECIALS.indexOf("TV"), literal });
  return { words: movesVector ? [[move], [ENABLE]] : [[ENABLE]], reserved: [] };
}

/** A trap handler that returns, with traps enabled again. */
export function handlerScript(machine: HarpMachine, random: Random): Script {
  const first = 1 + random.below(REGISTERS - 2);
  const reserved = [first, first + 1];
  const save = (name: Special, target: number): Instruction[] => [
    instruction("MOVFROM", { target, first: SPECIALS.indexOf(name) }),
  ];
  const [jump, lastJump] = reserved.map((second) => instruction("JUMP", { second }));
  const leave = arrange([ENABLE, lastJump], machine) ? [[jump], [ENABLE, lastJump]] : [[ENABLE], [jump], [lastJump]];
  return { words: [save("TPC", reserved[0]), save("TNPC", reserved[1]), ...leave], reserved };
}
