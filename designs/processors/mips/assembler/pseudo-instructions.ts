import type { Operand } from "latchwork";
import { AT, type Mnemonic } from "../isa.js";
import type { Expander } from "./expander.js";
import { addressParts, register } from "./operands.js";

type Expansion = (out: Expander) => void;

const onTwoRegisters =
  (name: Mnemonic, source: "rs" | "rt"): Expansion =>
  (out) => {
    const [target, operand] = out.operands("$t0, $t1");
    out.emit(name, { rd: register(target), [source]: register(operand) });
  };

const branchOnZero =
  (name: Mnemonic): Expansion =>
  (out) => {
    const [operand, label] = out.operands("$t0, label");
    out.branch(name, register(operand), 0, label);
  };

const subtractNumber =
  (name: Mnemonic): Expansion =>
  (out) => {
    const [target, first, second] = out.threeOperands("$t0, $t1, 4");
    out.operate(name, register(target), register(first), second);
  };

const setOnEquality =
  (isEqual: boolean): Expansion =>
  (out) => {
    const [target, first, second] = out.threeOperands("$t0, $t1, $t2");
    const rd = register(target);
    out.operate("xor", rd, register(first), second);
    if (isEqual) out.emit("sltiu", { rt: rd, rs: rd, immediate: 1 });
    else out.emit("sltu", { rd, rt: rd });
  };

/** `blt` to `bgeu` and `sle` to `sgeu`. Each is a `slt`, perhaps with its operands swapped or its result inverted. */
function orderings(): [string, Expansion][] {
  const relations = [
    { relation: "lt", swaps: false, inverts: false },
    { relation: "ge", swaps: false, inverts: true },
    { relation: "gt", swaps: true, inverts: false },
    { relation: "le", swaps: true, inverts: true },
  ];
  return relations.flatMap(({ relation, swaps, inverts }) =>
    (["", "u"] as const).flatMap((suffix): [string, Expansion][] => {
      const compare = (out: Expander, rd: number, rs: number, second: Operand): void => {
        if (swaps) out.emit(`slt${suffix}`, { rd, rs: out.inRegister(second, rs), rt: rs });
        else out.operate(`slt${suffix}`, rd, rs, second);
      };
      const branch: Expansion = (out) => {
        const [first, second, label] = out.operands("$t0, $t1, label");
        out.usesAt = true;
        compare(out, AT, register(first), second);
        out.branch(inverts ? "beq" : "bne", AT, 0, label);
      };
      const set: Expansion = (out) => {
        const [target, first, second] = out.threeOperands("$t0, $t1, $t2");
        const rd = register(target);
        compare(out, rd, register(first), second);
        if (inverts) out.emit("xori", { rt: rd, rs: rd, immediate: 1 });
      };
      return [
        [`b${relation}${suffix}`, branch],
        ...(relation === "lt" ? [] : [[`s${relation}${suffix}`, set] satisfies [string, Expansion]]),
      ];
    }),
  );
}

export function pseudoInstructions(): ReadonlyMap<string, Expansion> {
  return new Map<string, Expansion>([
    ["nop", (out) => (out.operands(""), out.emit("sll", {}))],
    ["move", onTwoRegisters("or", "rs")],
    ["not", onTwoRegisters("nor", "rs")],
    ["neg", onTwoRegisters("sub", "rt")],
    ["negu", onTwoRegisters("subu", "rt")],
    ["subi", subtractNumber("sub")],
    ["subiu", subtractNumber("subu")],
    ["seq", setOnEquality(true)],
    ["sne", setOnEquality(false)],
    ["b", (out) => out.branch("beq", 0, 0, out.operands("label")[0])],
    ["bal", (out) => out.branch("bgezal", 0, 0, out.operands("label")[0])],
    ["beqz", branchOnZero("beq")],
    ["bnez", branchOnZero("bne")],
    [
      "li",
      (out) => {
        const [target, value] = out.operands("$t0, 42");
        out.loadNumber(register(target), value);
      },
    ],
    [
      "la",
      (out) => {
        const [target, address] = out.operands("$t0, label");
        const { base, offset } = addressParts(address);
        if (!offset) out.emit("addiu", { rt: register(target), rs: base });
        else if (base === 0) out.loadNumber(register(target), offset);
        else out.operate("addu", register(target), base, offset);
      },
    ],
    ...orderings(),
  ]);
}
