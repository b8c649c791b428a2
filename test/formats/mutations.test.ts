// Whatever damage a file has, its reader gives a result or an error that says where.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import {
  analyzeTiming,
  diffWaves,
  elaborate,
  LatchworkError,
  loadNetlist,
  lowerMemories,
  Random,
  readMemoryImage,
  readVectors,
  saveNetlist,
  simulate,
} from "latchwork";
import { bimode } from "latchwork/designs";
import { expect, test } from "vitest";
import { effort } from "../support/effort.js";
import { harpPipe } from "latchwork/designs";
import { Counter } from "../../examples/counter.js";
import { readTrace } from "../../src/formats/trace/read.js";
import { scratch } from "../support/helpers.js";
import { fixture, saved } from "../support/netlists.js";
import { mapped, SMALL_LIBRARY, TWO_STAGES, TWO_STAGES_SDC, TWO_STAGES_SDF } from "../support/timing.js";

const MUTANTS = effort(75, 300);
const ODD_WORDS = [
  "0",
  "-1",
  "99999999999",
  "1e400",
  "x",
  "",
  "\0",
  "é",
  '"',
  "\\",
  "(",
  "}",
  "[]",
  "{}",
  "null",
  "__proto__",
  "constructor",
  "\n",
];

function useTiming(netlist) {
  simulate(netlist, { delays: "library", onViolation: () => undefined }).runRandom(3);
  expect(analyzeTiming(netlist).endpoints.flatMap(Object.values)).not.toContain(NaN);
}

function mutate(text, random) {
  const words = text.split(/(\w+|\W)/).filter(Boolean);
  const at = random.below(words.length);
  const other = random.below(words.length);
  random.pick([
    () => words.splice(at, 1),
    () => words.splice(at, 1 + random.below(30)),
    () => words.splice(at, 1, random.pick(ODD_WORDS)),
    () => words.splice(at, 1, words[other]),
    () => words.splice(at, 0, ...words.slice(other, other + 1 + random.below(20))),
    () => random.chance(0.3) && words.splice(at),
    // A name for a name, or a number for a number, keeps the syntax and so gets further in.
    ...Array(4).fill(() => {
      const kind = random.pick([/^\d+$/, /^[a-z_]\w*$/i]);
      const alike = words.flatMap((word, index) => (kind.test(word) ? index : []));
      words[random.pick(alike)] = words[random.pick(alike)];
    }),
  ])();
  return words.join("");
}

/** What has been read must also run and be written. */
function useNetlist(file) {
  const netlist = loadNetlist(file);
  for (const extension of ["v", "json"]) saveNetlist(netlist, `${file}.out.${extension}`);
  simulate(netlist, { init: 0, onViolation: () => {} }).runRandom(3);
}

const small = () => elaborate(bimode.circuit({ indexBits: 1 }));
const textOf = (file) => readFileSync(file, "utf8");
const DUMP = `$date x $end $timescale 1 ns $end $scope module t $end $var wire 1 ! clk $end $var wire 1 " enable $end $var reg 2 # count [1:0] $end
  $var real 64 % r $end $upscope $end $enddefinitions $end #0 $dumpvars 0! 1" bxx # r0.5 % $end #5 1! b01 # #10 0! #15 1! b10 # $comment c $end #20 0! 0"`;

test.each([
  ["tour.v", () => textOf(fixture("tour.v")), useNetlist],
  ["ours.v", () => textOf(saved(small(), "a.v")), useNetlist],
  ["ours.json", () => textOf(saved(small(), "a.json")), useNetlist],
  ["ours.blif", () => textOf(saved(lowerMemories(small()), "a.blif")), useNetlist],
  [
    "t.bench",
    () => "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nq = DFF(y)\nn = NAND(a, b, q)\nm = NOT(n)\ny = XOR(m, a)\n",
    useNetlist,
  ],
  [
    "v.csv",
    () => 'Title\nenable;rst;Count;note\n1;0;0x0;"a; b"\nx;0;1;\n\n0;1;0b1z;c\n',
    (file) => readVectors(file, Counter(2)),
  ],
  ["cells.lib", () => readFileSync(SMALL_LIBRARY, "utf8"), (liberty) => useTiming(mapped(TWO_STAGES, { liberty }))],
  ["top.sdf", () => TWO_STAGES_SDF, (sdf) => useTiming(mapped(TWO_STAGES, { sdf }))],
  ["top.sdc", () => TWO_STAGES_SDC, (sdc) => analyzeTiming(mapped(TWO_STAGES), { sdc })],
  [
    "p.s",
    () =>
      '.equ N, 2*3\n.data\nv: .word 1, f\n.ascii "a"\n.text\nLD R1,4(R0); BSR RA,f\nNOP\n.serial\nHALT\nf: LTS B1,R1,#N\nTB1 ADD R1,R1(ASL #1),#1\nBT B1,f\nMOV PC,RA\n',
    (file) => harpPipe.disassemble(harpPipe.assembleFile(file)),
  ],
  ["m.hex", () => "// c\n12 f_f /* d */ @8\n0a 3\n", (file) => readMemoryImage(file, 8, 16)],
  ["d.vcd", () => DUMP, async (file) => [await diffWaves(file, file), await readVectors(file, Counter(2))]],
  [
    "trace.txt",
    () => "pc,taken\n302d28 n\n0x40d7f9 1\n302d30 t\n",
    async (file) => {
      for await (const batch of readTrace(file)) expect(batch.count).toBeLessThan(30);
    },
  ],
])("mutants of %s", async (name, original, read) => {
  const folder = scratch();
  const text = original();
  const outcomes = { read: 0, refused: 0 };
  // Each reading of a dump makes a WebAssembly memory, which sets off a full garbage collection.
  const count = name.endsWith(".vcd") ? effort(15, 300) : MUTANTS;
  for (let seed = 1; seed <= count; seed++) {
    const random = new Random(seed);
    const mutant = random.chance(0.2) ? mutate(mutate(text, random), random) : mutate(text, random);
    const zipped = seed % 25 === 0 ? gzipSync(mutant) : undefined;
    if (zipped) zipped[random.below(zipped.length)] ^= 1 << random.below(8);
    writeFileSync(join(folder, name), zipped ?? mutant);
    try {
      await read(join(folder, name));
      outcomes.read++;
    } catch (error) {
      if (!(error instanceof LatchworkError && error.location))
        throw new Error(`seed ${seed}: ${error.stack}`, { cause: error });
      outcomes.refused++;
    }
  }
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(count / 50);
});
