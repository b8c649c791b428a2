import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Random } from "latchwork";
import { expect, test } from "vitest";
import { agiPipe } from "../../designs/processors/agi-pipe/index.js";
import { luiPipe } from "../../designs/processors/lui-pipe/index.js";
import { formOf, MNEMONICS, REGISTER_NAMES } from "../../designs/processors/mips/isa.js";
import { scratch } from "../support/helpers.js";
import { peer } from "../support/peers.js";

const parameters = { codeBits: 16 };

/** Assembles and links with GNU binutils, in a folder that it gives. */
function linked(text, linkerFlags) {
  const cwd = scratch();
  writeFileSync(join(cwd, "p.s"), `.set noreorder\n.globl __start\n${text}\n`);
  peer("mipsel-linux-gnu-as", ["-mips1", "-o", "p.o", "p.s"], cwd);
  peer("mipsel-linux-gnu-ld", [...linkerFlags, "-o", "p", "p.o"], cwd);
  return cwd;
}

function expectSameWords(lines) {
  const text = ["__start: nop", ...lines, "last: break"].join("\n");
  const cwd = linked(text, ["-Ttext=0", "--no-check-sections"]);
  peer("mipsel-linux-gnu-objcopy", ["-O", "binary", "-j", ".text", "p", "p.bin"], cwd);
  const bytes = readFileSync(join(cwd, "p.bin"));
  const { code, sources } = luiPipe.assemble(text, { parameters });
  const row = (word, index) => `${word.toString(16)} ${text.split("\n")[sources[index][0].line - 1]}`;
  expect(code.map(row)).toEqual(code.map((_, index) => row(bytes.readUInt32LE(4 * index), index)));
}

const FIELDS = { load: "rt,address", store: "rt,address", code: "" };

/** An instruction whose operands come from `operandOf`, given each field's name. */
const written = (name, operandOf) =>
  `${name} ${(FIELDS[formOf(name)] ?? formOf(name)).split(",").filter(Boolean).map(operandOf).join(", ")}`;

test("every instruction has GNU as's encoding", () => {
  const random = new Random(1);
  const register = (index) => (random.chance(0.5) ? REGISTER_NAMES[index] : `$${index}`);
  const lines = MNEMONICS.flatMap((name) =>
    Array.from({ length: 20 }, () => {
      // GNU as refuses a link whose register is also the source.
      const rs = random.below(name.includes("al") ? 31 : 32);
      const signed = random.below(0x10000) - 0x8000;
      const operands = {
        rs: register(rs),
        rt: register(random.below(32)),
        rd: register((rs + 1 + random.below(31)) % 32),
        sa: random.below(32),
        signed,
        unsigned: random.below(0x10000),
        address: `${signed}(${register(rs)})`,
        label: random.pick(["__start", "last"]),
      };
      return [written(name, (field) => operands[field]), "nop"];
    }).flat(),
  );
  expectSameWords([...lines, "break 7", "syscall 9"]);
});

test("the usual pseudo-instructions expand as GNU as expands them", () => {
  const branches = ["blt", "ble", "bgt", "bge", "bltu", "bleu", "bgtu", "bgeu"].map((name) => `${name} $t0, $t1, last`);
  const transfers = ["b last", "bal last", "beqz $t0, last", "bnez $t0, last", "beq $t0, 5, last", "blt $t0, 5, last"];
  expectSameWords([
    ...[0, -1, 32767, 32768, 65535, 65536, -32769, 0x12345678].map((value) => `li $t0, ${value}`),
    ...["move", "not", "neg", "negu", "addu"].map((name) => `${name} $t0, $t1`),
    ...["seq", "sne", "sgt", "sgtu", "sge", "sgeu", "sle", "sleu", "sll"].map((name) => `${name} $t0, $t1, $t2`),
    ...["add", "addu", "sub", "subu", "and", "or", "xor", "slt", "sltu"].flatMap((name) =>
      [5, 0x12345].map((value) => `${name} $t0, $t1, ${value}`),
    ),
    ...["lw $t0, ($t1)", "lw $t0, 0x18000($t1)", "sw $t0, 0x18000($t1)", "la $t0, 4($t1)"],
    ...[...branches, ...transfers, "j $ra", "jalr $t0"].flatMap((line) => [line, "nop"]),
  ]);
});

/** Random work on $8 to $23 and 64 bytes of memory. It skips forwards only, and ends with the registers in the memory. */
function randomProgram(random) {
  const register = () => `$${8 + random.below(16)}`;
  const usable = MNEMONICS.filter((name) => !/^(add|addi|sub|j.*|.*al|break|syscall)$/.test(name));
  const instruction = (name, label) => {
    const size = { b: 1, h: 2, w: 4 }[name[1]];
    const operands = {
      sa: random.below(32),
      signed: random.below(0x10000) - 0x8000,
      unsigned: random.below(0x10000),
      address: `${size * random.below(64 / size)}($25)`,
      label,
    };
    return written(name, (field) => operands[field] ?? register());
  };
  const plain = () => instruction(random.pick(usable.filter((name) => name[0] !== "b")));
  const body = Array.from({ length: 150 }, (_, index) => {
    const name = random.pick(usable);
    // MIPS I has no interlock, but QEMU and our pipes both do.
    return name[0] === "b" ? [instruction(name, `L${index}`), plain(), plain(), `L${index}:`] : [instruction(name)];
  });
  const registers = Array.from({ length: 16 }, (_, index) => 8 + index);
  return [
    ".data",
    `results: .word ${Array.from({ length: 32 }, () => random.word()).join(", ")}`,
    ".text",
    "__start: la $25, results",
    ...registers.map((index) => `lw $${index}, ${32 + 4 * index}($25)`),
    ...body.flat(),
    ...registers.map((index) => `sw $${index}, ${32 + 4 * index}($25)`),
  ].join("\n");
}

const PRINT_AND_EXIT = "li $a0, 1\nmove $a1, $25\nli $a2, 128\nli $v0, 4004\nsyscall\nli $a0, 0\nli $v0, 4001\nsyscall";

test("random programs leave on the gates of both pipes what they leave under QEMU", () => {
  for (let seed = 1; seed <= 24; seed++) {
    const text = randomProgram(new Random(seed));
    const cwd = linked(`${text}\n${PRINT_AND_EXIT}`, []);
    peer("bash", ["-c", "qemu-mipsel ./p > results"], cwd);
    const bytes = readFileSync(join(cwd, "results"));
    const wanted = Array.from({ length: 32 }, (_, index) => BigInt(bytes.readInt32LE(4 * index)));
    for (const pipe of [luiPipe, agiPipe]) {
      const program = pipe.assemble(text, { parameters: { cacheCycles: 1 + (seed % 4), dataBits: 8 } });
      expect(pipe.run(program, { gates: true }).data.results, `${pipe.name}, seed ${seed}`).toEqual(wanted);
    }
  }
});
