import { type Assembly, type Dialect, LatchworkError, type Operand, type Statement } from "latchwork";
import {
  formOf,
  HALT,
  instruction,
  NOP,
  type Operation,
  OPERATION_NAMES,
  OPERATIONS,
  OVERFLOW_CAUSE,
  REGISTER_WRITERS,
  SPECIALS,
} from "../isa/instruction.js";
import type { HarpParameters } from "../parameters.js";
import {
  boolean,
  GUARD,
  guardOf,
  isBoolean,
  type OperandReader,
  register,
  REGISTER_NAME,
  specialOf,
} from "./operands.js";
import type { SourceInstruction } from "./source-instruction.js";

type Reader = (read: OperandReader, operands: readonly Operand[], mnemonic: string) => SourceInstruction;

/** A way to write a mnemonic's operands. Of several, the first whose `applies` holds is taken. */
interface Syntax {
  readonly usage: string;
  readonly applies?: (operands: readonly Operand[]) => boolean;
  readonly reader: Reader;
}

const made = (operation: string, fields: Partial<SourceInstruction>): SourceInstruction =>
  instruction(operation as Operation, fields);
const namesOf = (form: string): string[] => OPERATION_NAMES.filter((name) => OPERATIONS[name].form === form);

function move(read: OperandReader, [to, from]: readonly Operand[]): SourceInstruction {
  const special = SPECIALS[specialOf(to)];
  if (special === "CAUSE") throw new LatchworkError("CAUSE cannot be written", "Only a trap sets it.", to.at);
  if (special)
    return special === "PC"
      ? made("JUMP", read.second(from))
      : made("MOVTO", { target: specialOf(to), ...read.second(from) });
  const target = register(to, isBoolean(to) ? "To copy a Boolean, OR it with B0." : undefined);
  return specialOf(from) >= 0
    ? made("MOVFROM", { target, first: specialOf(from) })
    : made("ADD", { target, ...read.second(from) });
}

const trapNumber = (read: OperandReader, operand: Operand): number =>
  read.constant(operand, 0, OVERFLOW_CAUSE - 1, "a trap's number");

const SYNTAXES: readonly [mnemonics: readonly string[], syntax: Syntax][] = [
  [
    ["AND", "OR", "EQ", "NE", "GT", "GE", "LT", "LE"],
    {
      usage: "Bd,Bi,Bj",
      applies: ([, first]) => isBoolean(first),
      reader: (_, [to, a, b], name) => made(`B${name}`, { target: boolean(to), first: boolean(a), second: boolean(b) }),
    },
  ],
  [
    ["GT", "GE", "LT", "LE"],
    {
      usage: "Bd,Bi,Bj",
      reader: (_, [, first], name) => {
        throw new LatchworkError(
          `${name} compares Booleans, not ${first.text}`,
          `For numbers, use ${name}S if they are signed and ${name}U if not.`,
          first.at,
        );
      },
    },
  ],
  [
    namesOf("compute"),
    {
      usage: "Rd,src1,src2",
      reader: (read, [to, a, b], name) => made(name, { target: register(to), ...read.first(a), ...read.second(b) }),
    },
  ],
  [
    namesOf("compare"),
    {
      usage: "Bd,Ri,src2",
      reader: (read, [to, a, b], name) =>
        made(name, {
          target: boolean(to),
          first: register(a, "A comparison's first source is a register, without a shift."),
          ...read.second(b),
        }),
    },
  ],
  [
    ["LD"],
    {
      usage: "Bd,ea",
      applies: ([to]) => isBoolean(to),
      reader: (read, [to, from]) => made("LDBOOL", { target: boolean(to), ...read.address(from) }),
    },
  ],
  [
    ["LD", "LDB"],
    { usage: "Rd,ea", reader: (read, [to, from], name) => made(name, { target: register(to), ...read.address(from) }) },
  ],
  [
    ["ST"],
    {
      usage: "ea,Bs",
      applies: ([, from]) => isBoolean(from),
      reader: (read, [to, from]) => made("STBOOL", { ...read.address(to), target: boolean(from) }),
    },
  ],
  [
    ["ST", "STB"],
    {
      usage: "ea,Rs",
      reader: (read, [to, from], name) =>
        made(name, {
          target: register(from, "A store has the address first, and then the register."),
          ...read.address(to),
        }),
    },
  ],
  [
    ["BT", "BF"],
    {
      usage: "Bs,label",
      reader: (read, [test, to], name) => made(name, { target: boolean(test), ...read.target(to) }),
    },
  ],
  [["BRA"], { usage: "label", reader: (read, [to]) => made("BF", read.target(to)) }],
  [
    ["BSR"],
    { usage: "Rd,label", reader: (read, [link, to]) => made("BSR", { target: register(link), ...read.target(to) }) },
  ],
  [["MOV"], { usage: "Rd,src2", reader: move }],
  [
    ["ASL", "ASR"],
    {
      usage: "Rd,Rs,#n",
      reader: (read, [to, from, places], name) =>
        made("ADD", { target: register(to), first: register(from), shift: read.shift(name, places) }),
    },
  ],
  [
    ["TRAP"],
    {
      usage: "#n",
      applies: ({ length }) => length < 2,
      reader: (read, [cause]) => made("TRAPF", { literal: trapNumber(read, cause) }),
    },
  ],
  [
    ["TRAP", "TRAPF"],
    {
      usage: "#n,Bs",
      reader: (read, [cause, test], name) => made(name, { literal: trapNumber(read, cause), target: boolean(test) }),
    },
  ],
  [["EI", "DI"], { usage: "", reader: (_read, _operands, name) => made(name, {}) }],
  [["HALT"], { usage: "", reader: () => HALT }],
  [["NOP"], { usage: "", reader: () => NOP }],
];

export const NO_WRITE_BACK = ".NW";

export function harpDialect({ width, dataBits }: HarpParameters): Dialect {
  const names = [...new Set(SYNTAXES.flatMap(([mnemonics]) => mnemonics))];
  return {
    mnemonics: [...names, ...names.map((name) => name + NO_WRITE_BACK), ".SERIAL", ".PARALLEL"],
    registers: REGISTER_NAME,
    prefix: GUARD,
    wordBytes: width / 8,
    dataBytes: 2 ** dataBits,
  };
}

export function readInstruction(statement: Statement, assembly: Assembly, read: OperandReader): SourceInstruction {
  const { mnemonic, operands, prefix } = statement;
  const name = mnemonic.replace(NO_WRITE_BACK, "");
  const [, { usage, reader }] = SYNTAXES.find(
    ([mnemonics, { applies }]) => mnemonics.includes(name) && (applies?.(operands) ?? true),
  )!;
  assembly.expect(statement, usage.split(",").filter(Boolean).length, `${name} ${usage}`.trim());
  const found = reader(read, operands, name);
  const writeBack = name === mnemonic;
  if (!writeBack && !REGISTER_WRITERS.includes(formOf(found)))
    throw new LatchworkError(
      `${NO_WRITE_BACK} is only for an instruction that writes a general register`,
      undefined,
      statement.at,
    );
  return { ...found, writeBack, guard: guardOf(statement), at: (prefix ?? statement).at };
}
