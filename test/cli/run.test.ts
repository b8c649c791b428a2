import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cli, scratch } from "../support/helpers.js";

const SMALL = ["-p", "slots=2", "-p", "codeBits=5", "-p", "dataBits=6"];
const COUNTDOWN = `.data
sum: .word 0
_scratch: .word 0
.text
      MOV R1,#3
loop: ADD R2,R2,R1; SUB R1,R1,#1
      NE B1,R1,#0
      ST sum,R2; BT B1,loop
      ST _scratch,R2
      HALT`;

const tableOf = (file) => readFileSync(file, "utf8").replaceAll("\t", " ").trimEnd().split("\n");

test("run prints results, cycles and slot use, and writes a trace that predict reads", () => {
  const cwd = scratch({ "count.s": COUNTDOWN });
  const { status, stdout, stderr } = cli(
    ["run", "harp-pipe", "count.s", ...SMALL, "--gates", "--trace", "t.txt", "--listing", "l.s"],
    { cwd },
  );
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout.split("\n")).toEqual([
    "harp-pipe: 17 cycles, 20 instructions in 14 words (1.43 a word); gates on the compiled engine, in step with the model",
    "Slot use: 92.86%, 50.00%; the code has 6 words",
    "sum: 6",
    "Registers that are not 0: R2=6",
    "Wrote l.s",
    "Wrote t.txt",
    "",
  ]);
  const lines = tableOf(join(cwd, "t.txt"));
  expect(lines).toHaveLength(1 + 20);
  expect(lines.slice(0, 7)).toEqual([
    "pc kind taken target instructions condition registerA registerB valueA valueB destination result",
    "0 other - - 1 - - - - - 1 3",
    "8 other - - 1 - - - - - 2 3",
    "c other - - 1 - - - - - 1 2",
    "10 compare - - 1 ne 1 - 2 0 33 1",
    "1c conditional t 8 1 ne 33 - 1 0 - -",
    "18 other - - 1 - - - - - - -",
  ]);
  expect(cli(["predict", "bimode", "t.txt", "--json"], { cwd }).json.branches).toBe(3);
  expect(cli(["run", "harp-pipe", "l.s", ...SMALL, "--json"], { cwd }).json).toMatchObject({
    cycles: 17,
    slotUse: [13, 7],
    registers: { R2: 6 },
    data: { sum: [6], _scratch: [6] },
  });
});

test("a run that reaches its limit writes the trace so far, with its processor's columns", () => {
  const cwd = scratch({ "loop.s": "again: BR again" });
  const { status, stderr } = cli(["run", "scalp", "loop.s", "--max-cycles", "3", "--trace", "t.txt"], { cwd });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/limit of 3 cycles/)]);
  expect(stderr).toContain("the program ran no conditional branch");
  expect(tableOf(join(cwd, "t.txt"))).toEqual(["pc kind taken target instructions", ...Array(3).fill("0 jump t 0 1")]);
});

test("a run that reaches its limit gives the registers as they were then", () => {
  const cwd = scratch({ "count.s": "ADD R1,R1,#1\n".repeat(20) });
  const { status, json } = cli(["run", "harp-pipe", "count.s", "--max-cycles", "9", "--json"], { cwd });
  // The first word leaves the four stages in cycle 4, and one follows in each cycle.
  expect([status, json]).toMatchObject([1, { cycles: 9, words: 6, registers: { R1: 6 } }]);
});

test("a value that JSON's numbers cannot hold is a string", () => {
  const cwd = scratch({ "big.s": "LD R1,x\n.data\nx: .word (1 << 60) + 1" });
  expect(cli(["run", "harp-pipe", "big.s", "-p", "width=64", "--json"], { cwd }).json.registers.R1).toBe(
    String(2n ** 60n + 1n),
  );
});

test.each([
  [["harp-pipe", "loop.s", "--gates", "--max-cycles", "500"], 1, /^error: loop\.s:\d:\d: .* limit of 500 cycles/],
  [["harp-pipe", "astray.s", "--trace", "t.txt"], 1, /^error: astray\.s:1:1: the program went from here to address 99/],
  [["harp-pipe", "trap.s"], 1, /^error: trap\.s:1:1: the program was stopped by trap 7/],
  [["harp-pipe", "bad.s"], 2, /^error: bad\.s:1:8: there is no R40/],
  [["harp-pipe", "absent.s"], 2, /^error: absent\.s: /],
  [["harp-pipe", "trap.s", "--listing", "trap.s"], 2, /would write over it/],
  [["scalp", "again.s", "--period", "2ns"], 2, /has no clock, so --period means nothing/],
  [["bimode", "trap.s"], 2, /bimode is not a processor/],
])("run %j exits %i", (args, status, message) => {
  const cwd = scratch({
    "loop.s": "a: BF B1,a\nNOP",
    "again.s": "again: BR again",
    "astray.s": "MOV PC,#99\nNOP",
    "trap.s": "TRAP #7",
    "bad.s": "MOV R1,R40",
  });
  expect(cli(["run", ...args], { cwd })).toMatchObject({ status, stderr: expect.stringMatching(message) });
  expect(existsSync(join(cwd, "t.txt"))).toBe(false);
});
