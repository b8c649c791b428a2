import { type Assembly, type Dialect, LatchworkError, type Operand, type Program, type Statement } from "latchwork";
import { alignedCodeAddress } from "../../../shared/assemblers/code-addresses.js";
import type { MemorySizes } from "../../../shared/memory-sizes.js";
import { type Fragment, fragmentsOf, link, type PendingWord } from "../../in-order/assembler.js";
import { encode, ENCODINGS, type Mnemonic, MNEMONICS, REGISTER_NAMES } from "../isa.js";
import { Expander } from "./expander.js";
import { pseudoInstructions } from "./pseudo-instructions.js";

/** They are for a linker or a debugger. */
const IGNORED_DIRECTIVES = [".globl", ".global", ".ent", ".end", ".frame", ".mask", ".fmask", ".set"];
const HARMLESS_SETTINGS = ["noreorder", "at", "noat", "macro", "nomacro", "mips1", "nomips16", "nomicromips"];

/** Real instructions that the subset lacks, each group with what to do instead. */
const LEFT_OUT: readonly (readonly [names: string, cure: string])[] = [
  [
    "mult multu div divu mfhi mflo mthi mtlo mul mulo mulou madd rem remu",
    "There is no multiplier or divider: use shifts and additions.",
  ],
  ["lwl lwr swl swr ulw usw ulh ulhu ush", "Move unaligned data a byte at a time."],
  ["mfc0 mtc0 rfe eret mfc1 mtc1 lwc1 swc1 l.s s.s l.d s.d bc1t bc1f", "There is no coprocessor."],
  [
    "beql bnel blezl bgtzl bltzl bgezl ll sc sync teq tne movn movz clz clo seb seh ext ins rotr",
    "It came after MIPS I.",
  ],
];

export function mipsDialect({ dataBits }: MemorySizes): Dialect {
  const leftOut = LEFT_OUT.flatMap(([names]) => names.split(" "));
  const names = [...MNEMONICS, ...pseudoInstructions().keys(), ...IGNORED_DIRECTIVES, ...leftOut];
  return {
    mnemonics: names.map((name) => name.toUpperCase()),
    // A name without the dollar sign can be a label too, since its place in a statement tells which is meant.
    registers: new RegExp(`^\\$(\\d+|s8|${REGISTER_NAMES.map((name) => name.slice(1)).join("|")})$`, "i"),
    hashComments: true,
    alignsByExponent: true,
    wordBytes: 4,
    dataBytes: 2 ** dataBits,
  };
}

function checkSetting(assembly: Assembly, statement: Statement): void {
  assembly.expect(statement, 1, ".set noreorder");
  const [{ name = "", text, at }] = statement.operands;
  if (HARMLESS_SETTINGS.includes(name)) return;
  const cure = "The assembler never moves an instruction or fills a delay slot. Put a nop after each branch and jump.";
  throw new LatchworkError(`.set ${text.trim()} is not supported`, name === "reorder" ? cure : undefined, at);
}

const hasDelaySlot = ({ mnemonic }: Statement): boolean => /^[BJ]/.test(mnemonic) && mnemonic !== "BREAK";

function checkDelaySlot(branch: Statement, slot: Fragment | undefined): void {
  const cure = "The word after a branch or jump always runs. Put a nop there.";
  if (!slot) throw new LatchworkError("nothing follows this to fill its delay slot", cure, branch.at);
  const { statement, words } = slot;
  const place = `the delay slot of line ${branch.at.line}`;
  if (statement && hasDelaySlot(statement))
    throw new LatchworkError(`a branch or jump cannot be in ${place}`, cure, statement.at);
  if (statement && words.length > 1)
    throw new LatchworkError(`this takes ${words.length} words, but only one fits in ${place}`, cure, statement.at);
}

const namesR1 = ({ name = "", inner = [] }: Operand): boolean => /^[r$]1$/i.test(name) || inner.some(namesR1);

/** Whoever writes `$at` knows that the assembler uses it. Whoever writes `r1` takes it for an ordinary register. */
function refuseLossOfR1(expanded: Statement, code: readonly Fragment[]): void {
  const user = code.find(({ statement }) => statement?.operands.some(namesR1))?.statement;
  if (!user) return;
  throw new LatchworkError(
    `this takes several instructions, which overwrite register 1, and line ${user.at.line} uses that register`,
    "Use another register there, or call it $at if it may be overwritten.",
    expanded.at,
  );
}

/** A jump to `main`, if it is not first and no instruction before it leads to it. */
function startUp(assembly: Assembly, fragments: readonly Fragment[]): Fragment[] {
  const main = fragments.findIndex(({ labels }) => labels.includes("main"));
  const isNamed = fragments
    .slice(0, main)
    .some(({ statement, words }) => words.length > 0 && statement?.operands.at(-1)?.name === "main");
  if (main < 0 || isNamed || fragments.slice(0, main).every(({ words }) => words.length === 0)) return [];
  const at = { file: assembly.file, line: 0 };
  const label = { at, text: "main", isImmediate: false, value: { name: "main", at } };
  return [
    {
      labels: [],
      words: [() => encode("j", { target: alignedCodeAddress(assembly, label) / 4 }), () => encode("sll")],
    },
  ];
}

export function assembleMips(assembly: Assembly, sizes: MemorySizes): Program {
  const pseudos = pseudoInstructions();
  const throughAt: Statement[] = [];
  const expand = (statement: Statement): PendingWord[] => {
    const name = statement.mnemonic.toLowerCase();
    const cure = LEFT_OUT.find(([names]) => names.split(" ").includes(name))?.[1];
    if (cure)
      throw new LatchworkError(`${name} is not in the MIPS I subset that this processor runs`, cure, statement.at);
    const out = new Expander(assembly, statement);
    if (name === ".set") checkSetting(assembly, statement);
    else if (name in ENCODINGS) out.instruction(name as Mnemonic);
    else pseudos.get(name)?.(out);
    if (out.usesAt) throughAt.push(statement);
    return out.words;
  };
  const fragments = fragmentsOf(assembly, expand);
  const code = fragments.filter(({ words }) => words.length > 0);
  code.forEach(({ statement }, index) => {
    if (statement && hasDelaySlot(statement)) assembly.attempt(() => checkDelaySlot(statement, code[index + 1]));
  });
  if (throughAt.length > 0) assembly.attempt(() => refuseLossOfR1(throughAt[0], code));
  const halt = { word: encode("break"), is: ({ mnemonic }: Statement) => mnemonic === "BREAK" };
  return link(assembly, [...startUp(assembly, fragments), ...fragments], sizes, halt);
}
