import {
  type Assembly,
  type Dialect,
  LatchworkError,
  type Operand,
  type SourceLocation,
  type Statement,
} from "latchwork";
import type { MemorySizes } from "../../../shared/memory-sizes.js";
import { BOOLEAN_DESTINATIONS, DESTINATIONS, type Form, FORMS, type Operation, type Queue } from "../isa.js";

export const [BYTE_SUFFIX, LONG_SUFFIX] = [".B", ".L"];

/** An instruction as it was written. Its operand has no value until the labels have their places. */
export interface Written {
  readonly name: Operation | "LI" | ".ORG";
  readonly suffix: string;
  readonly operand?: Operand;
  readonly targets: readonly Queue[];
  readonly at: SourceLocation;
}

const TARGET_USAGES = { none: [], value: ["QUEUE"], twoValues: ["QUEUE", "QUEUE"], boolean: ["CBRAN"] };
const OPERAND_USAGES = {
  none: "",
  optional: " OPTIONAL_VALUE",
  immediate: " VALUE",
  register: " REGISTER",
  address: " LABEL",
};

function formOf(name: Written["name"]): Form {
  if (name === "LI") return FORMS.MOV;
  return name === ".ORG" ? { ...FORMS.HALT, operand: "immediate" } : FORMS[name];
}

function spellingsOf([name, { unit, operand }]: [string, Form]): string[] {
  if (unit !== "branch") return [name, name + BYTE_SUFFIX];
  return operand === "address" ? [name, name + LONG_SUFFIX] : [name];
}

export function dialect({ dataBits }: MemorySizes): Dialect {
  return {
    mnemonics: [...Object.entries(FORMS).flatMap(spellingsOf), "LI", ".ORG"],
    registers: new RegExp(`^(r\\d+|${[...DESTINATIONS, ...BOOLEAN_DESTINATIONS].join("|")})$`, "i"),
    wordBytes: 4,
    dataBytes: 2 ** dataBits,
    hasTargets: true,
  };
}

function queueOf({ text, at }: Operand, mnemonic: string, choices: readonly Queue[]): Queue {
  const queue = choices.find((each) => each.toLowerCase() === text.toLowerCase());
  if (queue) return queue;
  throw new LatchworkError(`${mnemonic} cannot send its result to ${text}`, `Choose from ${choices.join(", ")}.`, at);
}

export function readStatement(assembly: Assembly, statement: Statement): Written {
  const { mnemonic, operands, targets, at } = statement;
  const suffix = [BYTE_SUFFIX, LONG_SUFFIX].find((each) => mnemonic.endsWith(each)) ?? "";
  const name = mnemonic.slice(0, mnemonic.length - suffix.length) as Written["name"];
  const form = formOf(name);
  const wanted = TARGET_USAGES[form.result];
  const arrow = wanted.length > 0 ? ` -> ${wanted.join(", ")}` : "";
  const usage = `${name === ".ORG" ? ".org" : mnemonic}${OPERAND_USAGES[form.operand]}${arrow}`;
  const isBare = form.operand === "none" || (form.operand === "optional" && operands.length === 0);
  assembly.expect(statement, isBare ? 0 : 1, usage);
  if (targets.length !== wanted.length) {
    const problem = ["has no result to send", "needs one destination", "needs two destinations"][wanted.length];
    throw new LatchworkError(`${mnemonic} ${problem}`, `Write it as ${usage}.`, targets.at(wanted.length)?.at ?? at);
  }
  const choices = form.result === "boolean" ? BOOLEAN_DESTINATIONS : DESTINATIONS;
  return { name, suffix, operand: operands[0], targets: targets.map((each) => queueOf(each, mnemonic, choices)), at };
}
