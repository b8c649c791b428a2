import { decode, hasLongLiteral } from "../isa/encoding.js";
import { formOf, type Instruction, isHalt, isUnguarded, SPECIALS } from "../isa/instruction.js";
import { shiftText } from "../isa/rules.js";
import type { HarpParameters } from "../parameters.js";
import { NO_WRITE_BACK } from "./statements.js";

/** The mnemonic and the operands, with an alias where one stands for exactly these fields. */
function partsOf(each: Instruction, targetText: () => string): string[] {
  const { operation, target, first, second, shift, literal } = each;
  const source = literal === undefined ? `R${second}` : `#${literal}`;
  const address = literal === undefined ? `(R${first},R${second})` : `${literal}(R${first})`;
  switch (formOf(each)) {
    case "bare":
      return [operation];
    case "compute":
      if (operation === "ADD" && first === 0 && shift === 0) return ["MOV", `R${target}`, source];
      if (operation === "ADD" && source === "R0" && shift !== 0)
        return [shift > 0 ? "ASL" : "ASR", `R${target}`, `R${first}`, `#${Math.abs(shift)}`];
      return [operation, `R${target}`, shift === 0 ? `R${first}` : `R${first}(${shiftText(shift)})`, source];
    case "compare":
      return [operation, `B${target}`, `R${first}`, source];
    case "load":
      return [operation, `R${target}`, address];
    case "loadBoolean":
      return ["LD", `B${target}`, address];
    case "store":
      return [operation, address, `R${target}`];
    case "storeBoolean":
      return ["ST", address, `B${target}`];
    case "boolean":
      return [operation.slice(1), `B${target}`, `B${first}`, `B${second}`];
    case "branch":
      return operation === "BF" && target === 0 ? ["BRA", targetText()] : [operation, `B${target}`, targetText()];
    case "call":
      return [operation, `R${target}`, targetText()];
    case "jump":
      return ["MOV", "PC", source];
    case "fromSpecial":
      return ["MOV", `R${target}`, SPECIALS[first]];
    case "toSpecial":
      return ["MOV", SPECIALS[target], source];
    case "trap":
      if (isHalt(each)) return ["HALT"];
      return operation === "TRAPF" && target === 0 ? ["TRAP", `#${literal}`] : [operation, `#${literal}`, `B${target}`];
  }
}

/** The text of each slot. One that holds a long literal has none. */
export function disassembleHarp(
  bits: bigint,
  address: number,
  { slots, codeBits }: HarpParameters,
  labelOf: (address: number) => string,
): string[] {
  return decode(bits, slots).map((each, slot, word) => {
    if (slot > 0 && hasLongLiteral(word[slot - 1])) return "";
    const [mnemonic, ...operands] = partsOf(each, () => labelOf((address + each.literal!) & (2 ** codeBits - 1)));
    const guard = isUnguarded(each) ? "" : `${each.guard.sense ? "T" : "F"}B${each.guard.boolean} `;
    return `${guard}${mnemonic}${each.writeBack ? "" : NO_WRITE_BACK} ${operands.join()}`.trimEnd();
  });
}
