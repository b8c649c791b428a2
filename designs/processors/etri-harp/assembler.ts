import { type Assembly, type Dialect, LatchworkError, type Operand, type Program, type Statement } from "latchwork";
import { alignedCodeAddress } from "../../shared/assemblers/code-addresses.js";
import {
  bareName,
  earlyValue,
  numberWithin,
  refusal,
  signedImmediate,
  signedWord,
} from "../../shared/assemblers/operands.js";
import type { MemorySizes } from "../../shared/memory-sizes.js";
import { fragmentsOf, link, type PendingWord } from "../in-order/assembler.js";
import {
  BRANCHES,
  CONDITIONS,
  encode,
  type Fields,
  FORMS,
  type Mnemonic,
  MNEMONICS,
  SP,
  Special,
  TOP_OF_C,
} from "./isa.js";

const FP = 30;
const SPECIAL_ALIASES: Readonly<Record<string, number | undefined>> = {
  CARRY: Special.carry,
  BP: Special.bytePointer,
  PC: Special.pc,
  SSW: Special.ssw,
  PSW: Special.psw,
  FAULT: Special.fault,
};
/** The names that end in a digit: the first register, and the range of the digit. */
const SPECIAL_ROWS: Readonly<Record<string, readonly [first: number, least: number, most: number] | undefined>> = {
  SR: [0, 0, 31],
  ISEG: [Special.codeSegments, 0, 3],
  DSEG: [Special.dataSegments, 0, 3],
  PC: [Special.chain, 1, 5],
  TIMER: [Special.timer, 1, 3],
};
const EXAMPLES: Readonly<Record<string, string>> = {
  ra: "R1",
  rb: "R2",
  rc: "R3",
  sr: "SR3",
  signed: "4",
  unsigned: "4",
  part: "BP",
  condition: "EQ",
  label: "label",
  number: "5",
};

export const haltWord = (): number => encode("TRAP", { c: CONDITIONS.EQ });

export function etriDialect({ dataBits }: MemorySizes): Dialect {
  return {
    mnemonics: [...MNEMONICS, ...BRANCHES.map((name) => `${name}.D`), "NOP", "HALT", "MOV", "LI"],
    registers: /^(S?R\d+|SP|FP)$/i,
    wordBytes: 4,
    dataBytes: 2 ** dataBits,
    bigEndian: true,
  };
}

function refuse(operand: Operand, wanted: string, cure: string): never {
  throw refusal(operand, wanted, cure);
}

function register(operand: Operand): number {
  const name = bareName(operand);
  const index = name === "SP" ? SP : name === "FP" ? FP : Number(/^R(\d+)$/.exec(name)?.[1]);
  return index < 32 ? index : refuse(operand, "a register", "Registers are R0 to R31, FP and SP.");
}

function specialRegister(operand: Operand): number {
  const [, letters = "", digits = ""] = /^([A-Z]+)(\d*)$/.exec(bareName(operand)) ?? [];
  const row = SPECIAL_ROWS[letters];
  const inRow =
    row && Number(digits) >= row[1] && Number(digits) <= row[2] ? row[0] + Number(digits) - row[1] : undefined;
  const cure = "They are SR0 to SR31, or CARRY, BP, ISEG0-3, DSEG0-3, PC, PC1-5, SSW, PSW, TIMER1-3 and FAULT.";
  return (digits === "" ? SPECIAL_ALIASES[letters] : inRow) ?? refuse(operand, "a special register", cure);
}

function fieldOf(assembly: Assembly, name: Mnemonic, kind: string, operand: Operand, address: number): Partial<Fields> {
  const longConstant = "LI puts any number in a register.";
  switch (kind) {
    case "ra":
    case "rb":
      return { [kind]: register(operand) };
    case "rc":
      return { c: register(operand) };
    case "sr":
      return { rb: specialRegister(operand) };
    case "signed":
      return { immediate: signedImmediate(assembly, operand, 16, longConstant) };
    case "unsigned":
      return { immediate: numberWithin(assembly, operand, [0, 0xffff], "an unsigned immediate", longConstant) };
    case "number":
      return { short: numberWithin(assembly, operand, [0, 0x7ff], "a trap's number") };
    case "condition":
      return {
        c:
          CONDITIONS[bareName(operand).replace(/^([LG][TE])S$/, "$1")] ??
          refuse(operand, "a condition", `They are ${Object.keys(CONDITIONS).join(", ")}.`),
      };
    case "part": {
      if (bareName(operand) === "BP") return {};
      const bytes = name.endsWith("B") ? 1 : 2;
      const cure = "Part 0 is the most significant, and BP takes the part from the byte pointer.";
      return { c: TOP_OF_C | (bytes * numberWithin(assembly, operand, [0, 4 / bytes - 1], "a part", cure)) };
    }
    default: {
      const distance = alignedCodeAddress(assembly, operand) - address;
      const [field, reach] = name === "BR" ? ["short", 2 ** 10] : ["long", 2 ** 24];
      if (distance >= -reach && distance < reach) return { [field]: distance };
      const problem = `this is ${Math.abs(distance)} bytes away, but ${name} reaches only ${reach}`;
      throw new LatchworkError(problem, name === "BR" ? "Use BRR, or branch round a JMP." : "Use JMPR.", operand.at);
    }
  }
}

function instructionWord(assembly: Assembly, statement: Statement): PendingWord {
  const name = statement.mnemonic.replace(".D", "") as Mnemonic;
  const kinds = FORMS[name].split(",");
  const usage = `${statement.mnemonic} ${kinds.map((kind) => EXAMPLES[kind]).join(",")}`;
  const omitsLast = (kinds.includes("part") || name === "RD" || name === "WR") && statement.operands.length === 2;
  if (!omitsLast) assembly.expect(statement, kinds.length, usage);
  const delayBit =
    name === statement.mnemonic ? 0 : encode(name, FORMS[name] === "label" ? { longDelay: 1 } : { c: TOP_OF_C });
  return (address) =>
    statement.operands.reduce(
      (word, operand, position) => word | encode(name, fieldOf(assembly, name, kinds[position], operand, address)),
      delayBit,
    );
}

/** The paper's recipe, with ORI for its ADDIU so that the carry is kept. */
function loadNumber(assembly: Assembly, ra: number, operand: Operand): PendingWord[] {
  const early = earlyValue(assembly, operand);
  const low = (): number => encode("ORI", { ra, immediate: signedWord(assembly, operand) });
  const high = (): number => encode("LDH", { ra, immediate: signedWord(assembly, operand) >>> 16 });
  if (early !== undefined && early < 0 && early >= -0x8000) return [() => encode("ADDIS", { ra, immediate: early })];
  return early !== undefined && early >>> 16 === 0 ? [low] : [low, high];
}

function expand(assembly: Assembly, statement: Statement): PendingWord[] {
  const { mnemonic, operands } = statement;
  if (mnemonic === "NOP" || mnemonic === "HALT") {
    assembly.expect(statement, 0, mnemonic);
    return [mnemonic === "NOP" ? () => encode("OR") : haltWord];
  }
  if (mnemonic !== "MOV" && mnemonic !== "LI") return [instructionWord(assembly, statement)];
  assembly.expect(statement, 2, mnemonic === "MOV" ? "MOV R1,R2" : "LI R1,42");
  const ra = register(operands[0]);
  return mnemonic === "MOV"
    ? [() => encode("OR", { ra, rb: register(operands[1]) })]
    : loadNumber(assembly, ra, operands[1]);
}

export function assembleEtri(assembly: Assembly, sizes: MemorySizes): Program {
  const fragments = fragmentsOf(assembly, (statement) => expand(assembly, statement));
  fragments
    .filter(({ words }) => words.length > 0)
    .forEach(({ statement }, index, code) => {
      const slot = code.at(index + 1);
      if (!statement?.mnemonic.endsWith(".D") || slot?.words.length === 1) return;
      assembly.attempt(() => {
        if (slot?.statement) {
          const problem = `this takes ${slot.words.length} words, but only one fits in the delay slot of line ${statement.at.line}`;
          throw new LatchworkError(problem, "Move it before the jump.", slot.statement.at);
        }
        throw new LatchworkError("one word must follow this to fill its delay slot", "Leave .D out.", statement.at);
      });
    });
  return link(assembly, fragments, sizes, { word: haltWord(), is: ({ mnemonic }) => mnemonic === "HALT" });
}
