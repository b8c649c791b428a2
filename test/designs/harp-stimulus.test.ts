import { Random } from "latchwork";
import { describe, expect, test } from "vitest";
import { HarpCore } from "../../designs/harp-pipe/behaviour/core.js";
import { decode, encode, hasLongLiteral } from "../../designs/harp-pipe/isa/encoding.js";
import * as isa from "../../designs/harp-pipe/isa/instruction.js";
import { machineOf } from "../../designs/harp-pipe/isa/pipelines.js";
import { areExclusive, findBreach } from "../../designs/harp-pipe/isa/rules.js";
import { harpPortModel } from "../../designs/harp-pipe/port-model.js";
import { randomProgram } from "../../designs/harp-pipe/random/program.js";
import { harpStimulus } from "../../designs/harp-pipe/stimulus.js";

const { formOf, HALT, instruction, NOP, OPERATION_NAMES, OPERATIONS, REGISTER_WRITERS, unitOf, WITH_FIRST } = isa;

const IHARP = { storage: "twoPhase", width: 32, slots: 4, writePorts: 2, memoryPorts: 1, codeBits: 10, dataBits: 14 };
const SIZES = [
  {},
  { slots: 1, width: 64, codeBits: 4, dataBits: 5 },
  { slots: 2, width: 16, writePorts: 1, codeBits: 15, dataBits: 16 },
  { slots: 3, width: 64, memoryPorts: 2, codeBits: 6 },
  { slots: 5, writePorts: 5, memoryPorts: 2, dataBits: 8 },
];

/** The inputs and the model's outputs for each cycle. */
function play(parameters, count, examples = []) {
  const [step, stimulus] = [harpPortModel(parameters)(), harpStimulus(parameters, new Random(1), examples)];
  return Array.from({ length: count }, () => {
    const inputs = Object.fromEntries(Object.entries(stimulus.next().value).map(([port, is]) => [port, BigInt(is)]));
    return Object.assign(step(inputs), inputs);
  });
}

describe.each(SIZES)("with %j", (sizes) => {
  const parameters = { ...IHARP, ...sizes };
  const machine = machineOf(parameters);

  test("random words are legal, and decode to what was encoded", () => {
    const random = new Random(2);
    const words = [];
    while (words.length < 250) words.push(...randomProgram(machine, random).code.values());
    expect(words.flatMap((word) => findBreach(word, machine) ?? [])).toEqual([]);
    expect(words.map((word) => decode(encode(word), machine.slots))).toEqual(words);
  });

  test("the stimulus fits the ports, loads only when it may, and soon runs", () => {
    const { codeBits, dataBits, slots, width } = parameters;
    const cycles = play(parameters, 600);
    const widest = (port) => Math.max(...cycles.map((cycle) => cycle[port].toString(2).length));
    expect(widest("loadAddress")).toBe(Math.max(codeBits, dataBits - Math.log2(width / 8)));
    expect(widest("loadValue")).toBe(Math.max(32 * slots, width));
    expect(cycles.filter((now, at) => (now.loadCode || now.loadData) && (now.run || cycles[at - 1]?.run))).toEqual([]);
    expect(cycles.slice(0, 60).some(({ executing }) => executing)).toBe(true);
  });
});

test("a random program takes the path of its trace when it is loaded afresh", () => {
  const machine = machineOf(IHARP);
  for (const seed of [1, 2, 3]) {
    const { code, data, trace } = randomProgram(machine, new Random(seed), { steps: 60 });
    const core = new HarpCore(machine);
    for (const [address, word] of code) core.code.set(address, word);
    for (const [index, value] of data) core.memory.setWord(index, value);
    expect(trace.map(() => core.step())).toEqual(trace);
  }
});

test.each([10, 4])(
  "an example runs as from power-up after random programs, with %d bits of code address",
  (codeBits) => {
    const count = Array.from({ length: 14 }, (_, index) => [
      instruction("OR", { target: 1, first: 1, second: 2 + index }),
      instruction("OR", { target: 31, first: 31, second: 30 - index }),
    ]);
    const load = [instruction("LD", { target: 16, literal: 4 })];
    const store = [instruction("ST", { target: 1, first: 31, literal: 0x44 }), NOP, NOP, HALT];
    const example = { code: [load, ...count, store].map(encode), data: Uint8Array.from([0, 0, 0, 0, 42]) };
    const cycles = play({ ...IHARP, writePorts: 2, codeBits, dataBits: 5 }, 250, [example]);
    expect(cycles).toContainEqual(expect.objectContaining({ write_0_index: 16n, write_0_value: 42n }));
    expect(cycles).toContainEqual(
      expect.objectContaining({ address: 15n, access_0_address: 0x44n, access_0_data: 0n }),
    );
  },
);

test("an example that never stops is cut off within 1,500 cycles", () => {
  const example = { code: [encode([NOP, instruction("BF", { literal: 0 })])], data: new Uint8Array() };
  const levels = play(IHARP, 1700, [example]).map(({ run }) => run);
  const runs = levels.join("").split("0");
  const longest = Math.max(...runs.map(({ length }) => length));
  expect(longest).toBeGreaterThan(1400);
  expect(longest).toBeLessThan(1500);
});

test("random programs reach every mechanism", () => {
  const machine = machineOf(IHARP);
  const [random, core, seen] = [new Random(1), new HarpCore(machine), new Set()];
  const note = (name, happens = true) => happens && seen.add(name);
  const results = [];
  for (let steps = 0; steps < 5000;) {
    const { trace } = randomProgram(machine, random, { core });
    const live = trace.map(({ address, active }) =>
      core.code.get(address).map((each, slot) => ((active >> slot) & 1 ? each : NOP)),
    );
    for (const [at, now] of trace.entries()) {
      const [word, before] = [core.code.get(now.address), trace[at - 1]];
      for (const [slot, each] of live[at].entries()) {
        note(`${each.operation} in ${slot}`);
        note(`shift ${each.shift} in ${slot}`);
        note(`long literal in ${slot}`, hasLongLiteral(each));
        note(`failed guard in ${slot}`, each !== word[slot]);
        note("R0 written", REGISTER_WRITERS.includes(formOf(each)) && each.target === 0);
        note("B0 written", formOf(each) === "compare" && each.target === 0);
        if (each.operation === "MOVFROM") note(`${isa.SPECIALS[each.first]} read`);
        if (!WITH_FIRST.includes(formOf(each)) || each.first === 0) continue;
        for (const gap of [1, 2])
          live[at - gap]?.forEach((maker, from) => {
            if (!REGISTER_WRITERS.includes(formOf(maker)) || maker.target !== each.first) return;
            note(`bypass from ${from} to ${slot} after ${gap}`);
            note(`bypass of R${each.first}`);
            note(`no write-back after ${gap}`, !maker.writeBack);
          });
      }
      const opposed = word.flatMap((a) =>
        word.filter((b) => a !== NOP && b !== NOP && areExclusive(a, b)).map((b) => [a, b]),
      );
      note(
        "shared register",
        opposed.some((pair) => pair.every((each) => formOf(each) === "compute" && each.target === pair[0].target)),
      );
      note(
        "shared port",
        opposed.some((pair) => pair.every((each) => unitOf(each) === "memory")),
      );
      const [stored, access] = [before?.accesses[0], now.accesses[0]];
      if (stored?.stored !== undefined && access && access.stored === undefined)
        note(`load hits store, bytes ${stored.isByte} ${access.isByte}`, (access.address ^ stored.address) < 4n);
      note("two taken", (now.taken & (now.taken - 1)) !== 0);
      note("branch in delay slot", now.destination !== undefined && before?.destination !== undefined);
      note("wraps", now.address === 0 && before?.address === 1023);
      note("carry", now.status & 1);
      if (now.trap === undefined) continue;
      const kind = { 0: "halt", 255: "overflow" }[now.trap] ?? "trap";
      note(`${kind} ${now.trap === 0 || now.status < 2 ? "stops" : "is handled"}`);
      if (before && before.trap === undefined && before.destination !== undefined)
        note("return to a branch's target", trace[at + 5]?.address === before.destination);
    }
    results.push(...trace.flatMap(({ writeBacks }) => writeBacks.map(({ value }) => value)));
    steps += trace.length;
  }

  const wanted = [
    ...machine.pipelines.flatMap(({ units, shifts }, slot) => [
      ...OPERATION_NAMES.filter((name) => units.includes(OPERATIONS[name].unit)).map((name) => `${name} in ${slot}`),
      ...shifts.map((shift) => `shift ${shift} in ${slot}`),
      ...[0, 1, 2, 3].flatMap((from) => [1, 2].map((gap) => `bypass from ${from} to ${slot} after ${gap}`)),
      `failed guard in ${slot}`,
    ]),
    ...Array.from({ length: 31 }, (_, index) => `bypass of R${index + 1}`),
    ...isa.SPECIALS.map((name) => `${name} read`),
    ...["false false", "false true", "true false", "true true"].map((bytes) => `load hits store, bytes ${bytes}`),
    ...["long literal in 0", "long literal in 2", "R0 written", "B0 written", "shared register", "shared port"],
    ...["no write-back after 1", "no write-back after 2", "two taken", "branch in delay slot", "wraps", "carry"],
    ...["halt stops", "trap stops", "overflow stops", "trap is handled", "overflow is handled"],
    "return to a branch's target",
  ];
  expect(wanted.filter((name) => !seen.has(name))).toEqual([]);

  // Data that had decayed would leave some bit nearly constant by the end.
  const late = results.slice(-1000);
  const shares = Array.from(
    { length: 32 },
    (_, bit) => late.filter((value) => (value >> BigInt(bit)) & 1n).length / 1000,
  );
  expect(Math.min(...shares)).toBeGreaterThan(0.3);
  expect(Math.max(...shares)).toBeLessThan(0.7);
});
