import { readdirSync } from "node:fs";
import { join } from "node:path";
import { Random, traceRecord } from "latchwork";
import { describe, expect, test } from "vitest";
import { harpPipe } from "../../designs/harp-pipe/index.js";
import { decode as decodeHarp, encode as encodeHarp } from "../../designs/harp-pipe/isa/encoding.js";
import { NOP } from "../../designs/harp-pipe/isa/instruction.js";
import { machineOf } from "../../designs/harp-pipe/isa/pipelines.js";
import { randomProgram as randomHarpWords } from "../../designs/harp-pipe/random/program.js";
import { agiPipe } from "../../designs/processors/agi-pipe/index.js";
import { etriHarp } from "../../designs/processors/etri-harp/index.js";
import { decode as decodeEtri, hasDelaySlot } from "../../designs/processors/etri-harp/isa.js";
import { EtriCore } from "../../designs/processors/etri-harp/model.js";
import { randomEtriInstructions } from "../../designs/processors/etri-harp/random-instructions.js";
import { decode as decodeHades } from "../../designs/processors/hades/encoding.js";
import { hades } from "../../designs/processors/hades/index.js";
import { randomProgram as randomHades } from "../../designs/processors/hades/random-program.js";
import { memoriesWith } from "../../designs/processors/in-order/memories.js";
import { luiPipe } from "../../designs/processors/lui-pipe/index.js";
import { luiHazards } from "../../designs/processors/lui-pipe/model.js";
import { MipsCore } from "../../designs/processors/mips/core.js";
import { randomMipsInstructions } from "../../designs/processors/mips/random-instructions.js";
import { scalp } from "../../designs/processors/scalp/index.js";
import { randomProgram as randomScalp } from "../../designs/processors/scalp/random-program.js";
import { ROOT } from "../support/helpers.js";
import { randomProgramFor } from "../support/processors.js";

const MOST_STEPS = 400;

const ORDERS = {
  never: () => false,
  always: () => true,
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  lt: (a, b) => a < b,
  le: (a, b) => a <= b,
  gt: (a, b) => a > b,
  ge: (a, b) => a >= b,
};
const holds = ({ condition, valueA, valueB }) =>
  condition.endsWith("u") ? ORDERS[condition.slice(0, 2)](valueA, valueB) : ORDERS[condition](valueA | 0, valueB | 0);

/** The start of a run, with each record checked for its form and completed. */
function stepsOf(processor, program, most = MOST_STEPS) {
  const model = processor.processorSpec.start(program, program.parameters, true);
  const steps = [];
  while (steps.length < most && steps.at(-1)?.stop === undefined) {
    const step = model.step();
    steps.push({ ...step, records: step.records.map(traceRecord) });
  }
  return steps;
}

/** Writes each word as a core first reaches it, so that it suits the registers. */
const randomInOrder = (processor, startCore, instructionsFor, bigEndian) => (seed) => {
  const random = new Random(seed);
  const parameters = processor.resolve({ dataBits: 8 });
  const data = Uint8Array.from({ length: 256 }, () => random.pick([0, 255, random.word()]));
  const memories = memoriesWith({ code: [], data }, parameters, bigEndian);
  const core = startCore(memories);
  const next = instructionsFor(core, random);
  let most = 0;
  for (; most < 150 && !core.stopped; most++) {
    if (memories.code.read(core.pc) === 0) memories.code.write(core.pc, next());
    core.step();
  }
  return { code: [...memories.code.words], data, parameters, most };
};

function randomHarp(seed) {
  const parameters = harpPipe.resolve({
    slots: [4, 2, 5][seed % 3],
    width: seed % 4 ? 32 : 16,
    codeBits: 7,
    dataBits: 8,
  });
  const { code, data, trace } = randomHarpWords(machineOf(parameters), new Random(seed), { steps: 100 });
  const [bytes, size] = [Buffer.alloc(256), parameters.width / 8];
  for (const [index, value] of data) bytes.writeUIntLE(Number(value), size * index, size);
  const words = Array.from({ length: 128 }, (_, at) => encodeHarp(code.get(at) ?? Array(parameters.slots).fill(NOP)));
  return { code: words, data: bytes, parameters, most: trace.length };
}

/** Each pairing of a guard and a test on each pair of values, and the results that only one word sees or misses. */
function harpCorners() {
  const branches = ["TB0", "TB1", "FB1", "TB2", "FB2"].flatMap((guard) =>
    ["BT B0", "BF B0", "BT B1", "BF B1"].map((branch) => `${guard} ${branch}`),
  );
  const pairings = [0, 1, 2, 3].flatMap((bits) => [
    `EQ B1,R0,#${bits & 1}; EQ B2,R0,#${bits >> 1}`,
    ...branches.map((branch, index) => `${branch},on${bits}_${index} / NOP / on${bits}_${index}:`),
  ]);
  const bypassed = "ADD.NW R1,R0,#5 / EQ B3,R1,#5 / EQ B3,R1,#5";
  const loaded = "LD B4,one / EQ B5,B4,B0 / EQ B5,B4,B0 / LD B6,one / NE B6,R0,#0 / EQ B5,B6,B0";
  return harpPipe.assemble([...pairings, bypassed, loaded, ".data / one: .word 1"].join("\n").replaceAll(" / ", "\n"));
}

// `delay` is the steps between a transfer and its target, and `diverts` whether one of those may lead elsewhere.
const MIPS = {
  folder: "processors/mips",
  random: randomInOrder(luiPipe, (memories) => new MipsCore(memories, luiHazards(1)), randomMipsInstructions, false),
  delay: () => 1,
};
const etriWord = ({ code }, address) => decodeEtri(Number(code[(address >>> 2) % 1024]));
const PROCESSORS = [
  { processor: luiPipe, ...MIPS, seeds: 10 },
  {
    processor: agiPipe,
    ...MIPS,
    random: (seed) => ({ ...MIPS.random(100 + seed), parameters: agiPipe.resolve({ dataBits: 8 }) }),
  },
  {
    processor: etriHarp,
    random: randomInOrder(etriHarp, (memories) => new EtriCore(memories), randomEtriInstructions, true),
    seeds: 20,
    delay: (program, pc) => (etriWord(program, pc).name === "RTU" ? 2 : Number(hasDelaySlot(etriWord(program, pc)))),
    diverts: (program, [, ...between]) =>
      between.some(({ address, steeredBy }) => steeredBy === 0 && etriWord(program, address).name !== "RTU") ||
      between.some(({ steeredBy, records }) => steeredBy === 0 && !records[0].taken),
  },
  {
    processor: hades,
    random: (seed) => randomProgramFor(hades, randomHades, {}, seed, 100),
    delay: ({ code }, pc) => decodeHades(code[pc / 4]).count,
  },
  {
    processor: scalp,
    random: (seed) => randomProgramFor(scalp, randomScalp, {}, seed, 60),
    seeds: 1,
    hasValues: false,
    delay: () => 0,
    bytesOf: (address) => 4 * (5 * (address >> 3) + (address & 7)),
  },
  {
    processor: harpPipe,
    folder: "harp-pipe",
    random: randomHarp,
    seeds: 9,
    corners: harpCorners,
    delay: () => 1,
    isDirect: ({ code }, pc) => decodeHarp(code[pc >> 4], 4)[(pc >> 2) & 3].operation !== "JUMP",
    // A trap loses three cycles.
    diverts: (_, [transfer], target) => target.cycles > transfer.cycles + 2,
    bytesOf: (address, { slots }) => 4 * slots * address,
  },
];

describe.each(PROCESSORS.map((each) => [each.processor.name, each]))("%s", (name, each) => {
  const { processor, folder = `processors/${name}`, random, corners, seeds = 2, hasValues = true } = each;
  const { delay, diverts = () => false, isDirect = () => true, bytesOf = (address) => address } = each;
  let cached;
  function runs() {
    const shipped = join(ROOT, "designs", folder, "programs");
    return (cached ??= [
      ...readdirSync(shipped).map((file) => [file, processor.assembleFile(join(shipped, file))]),
      ...(corners ? [["corners", corners()]] : []),
      ...Array.from({ length: seeds }, (_, index) => [`seed ${index + 1}`, random(index + 1)]),
    ].map(([label, program]) => ({ label, program, steps: stepsOf(processor, program, program.most) })));
  }

  if (hasValues)
    test("a condition gives the outcome, from what the records before it wrote", () => {
      const [wrong, outcomes] = [[], new Set()];
      for (const { label, steps } of runs()) {
        const registers = new Uint32Array(64);
        for (const record of steps.flatMap(({ records }) => records)) {
          const { kind, registerA, registerB, valueA, valueB, destination, result, taken } = record;
          const check = (rule, isKept) => isKept || wrong.push({ label, rule, record });
          check(
            "numbers",
            [registerA, registerB, destination].every((index) => index !== 0 && !(index > 63)),
          );
          if (kind === "conditional" || kind === "compare") {
            check("outcome", Number(holds(record)) === (kind === "compare" ? result : Number(taken)));
            check(
              "A",
              registerA === undefined ? valueA === 0 && registerB === undefined : valueA === registers[registerA],
            );
            check("B", registerB === undefined || valueB === registers[registerB]);
            outcomes.add(holds(record));
          }
          if (destination !== undefined) registers[destination] = result;
        }
      }
      expect([wrong.slice(0, 3), outcomes.size]).toEqual([[], 2]);
    });

  test("the run goes on at the target of a taken transfer", () => {
    const arrivals = runs().flatMap(({ label, program, steps }) =>
      steps.flatMap(({ records }, at) => {
        // Of two in one word, the later wins.
        const transfer = records.findLast(({ taken }) => taken);
        const end = transfer && at + 1 + delay(program, transfer.pc);
        if (!steps[end] || diverts(program, steps.slice(at, end), steps[end])) return [];
        return { label, transfer, reached: bytesOf(steps[end].address, program.parameters) };
      }),
    );
    expect(arrivals.length).toBeGreaterThan(100);
    expect(arrivals.filter(({ transfer, reached }) => transfer.target !== reached).slice(0, 3)).toEqual([]);
  });

  test("a direct branch has the same target when it is not taken", () => {
    const pairs = runs()
      .filter(({ label }) => label.endsWith(".s"))
      .flatMap(({ program, steps }) => {
        const records = steps.flatMap((step) => step.records);
        const branches = records.filter(({ kind, pc }) => kind === "conditional" && isDirect(program, pc));
        const targets = new Map(branches.filter(({ taken }) => taken).map(({ pc, target }) => [pc, target]));
        return branches.flatMap(({ pc, taken, target }) =>
          !taken && targets.has(pc) ? [[target, targets.get(pc)]] : [],
        );
      });
    expect(pairs.length).toBeGreaterThan(0);
    expect(pairs.filter(([untaken, taken]) => untaken !== taken)).toEqual([]);
  });

  test("each instruction that takes effect is counted once", () => {
    const miscounted = runs().flatMap(({ steps }) =>
      steps.filter(
        ({ slots, records }) =>
          records.reduce((sum, { instructions }) => sum + instructions, 0) !==
          slots.toString(2).replaceAll("0", "").length,
      ),
    );
    expect(miscounted.slice(0, 3)).toEqual([]);
  });
});

const recordsOf = (processor, text, parameters) =>
  stepsOf(processor, processor.assemble(text.replaceAll(" / ", "\n"), { parameters })).flatMap(
    ({ records }) => records,
  );

test.each([
  ["lui-pipe", luiPipe, "jal f / nop / j end / nop / f: jr $ra / nop / end: break", "call return jump"],
  [
    "hades",
    hades,
    "bsr r9, f, 1 / nop / la r1, end / jr r1, 1 / nop / f: jr r9, 1 / nop / end: trap",
    "call return jump",
  ],
  ["harp-pipe", harpPipe, "BSR R9,f / NOP / MOV PC,#end / NOP / f: MOV PC,R9 / NOP / end: HALT", "call return jump"],
  ["scalp", scalp, "BRL f / LI end -> brc / BRC / f: MVLINK -> brc / BRC / end: HALT", "call return jump"],
  ["etri-harp", etriHarp, "RD R1,PC,8 / JMP f / HALT / f: JMPR R1,R0", "jump jump"],
])("the kinds of jump on %s", (_, processor, text, kinds) => {
  const transfers = recordsOf(processor, text).filter(({ taken }) => taken);
  expect(transfers.map(({ kind }) => kind).join(" ")).toBe(kinds);
});

test("a constant is operand B, even where the zero register is written first", () => {
  expect(recordsOf(luiPipe, "li $t0, 5 / slti $t1, $t0, -1 / sltu $t1, $zero, $t0").slice(1, 3)).toMatchObject([
    { kind: "compare", condition: "lt", registerA: 8, registerB: undefined, valueB: 2 ** 32 - 1, result: 0 },
    { kind: "compare", condition: "gtu", registerA: 8, registerB: undefined, valueB: 0, destination: 9, result: 1 },
  ]);
});

test("a second result has a record that counts no instruction", () => {
  expect(recordsOf(etriHarp, "SUBIU R1,R0,1").slice(0, 2)).toMatchObject([
    { pc: 0, instructions: 1, destination: 1, result: 2 ** 32 - 1 },
    { pc: 0, instructions: 0, destination: 32, result: 1 },
  ]);
});

test("a HARP call's link follows a compare of the same register in its word", () => {
  expect(recordsOf(harpPipe, "NOP; BSR R9,f; EQ B1,R9,#0 / NOP / f: HALT").slice(0, 3)).toMatchObject([
    { pc: 4, kind: "call", destination: undefined },
    { pc: 8, kind: "compare", registerA: 9, valueA: 0, result: 1 },
    { pc: 4, instructions: 0, destination: 9, result: 2 },
  ]);
});

test("HARP claims no values when its words have 64 bits", () => {
  const fieldsAt = (width) => harpPipe.trace(harpPipe.assemble("HALT", { parameters: { width } })).fields;
  expect(fieldsAt(64)).toEqual(["jumps", "targets", "untakenTargets", "counts"]);
  expect(fieldsAt(32)).toContain("writes");
  expect(recordsOf(harpPipe, "MOV R1,#7", { width: 64 })[0]).toMatchObject({ destination: undefined, result: 0 });
});
